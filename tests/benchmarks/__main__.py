"""Runs benchmarks, each in a process of its own; those in `LARGE` also at ten times the size."""

import argparse
import importlib
import multiprocessing
import os
import resource
import sys
import time

NAMES = [
    *("main_job", "demo", "imports", "ageing", "programmes", "full_model", "simulation"),
    *("workers", "strategies", "projects", "job_start", "cancelling", "pages", "load"),
]
LARGE = ["imports", "ageing", "full_model", "projects", "pages"]
"""The others take minutes at ten times the size, and run there only with `--scale 10`."""
SCALES = [1, 10]
BYTES_A_UNIT = 1 if sys.platform == "darwin" else 1024


def run(name, scale):
    sys.stdout.reconfigure(line_buffering=True)
    print(f"\n{name}, {'usual size' if scale == 1 else f'{scale} times the usual size'}")
    importlib.import_module(f"tests.benchmarks.{name}").main(scale)
    own, started = (
        resource.getrusage(whom).ru_maxrss * BYTES_A_UNIT / 2**30
        for whom in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    print(f"Peak memory: {own:.2f} GB here, {started:.2f} GB in the largest process started")


def main():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the product's settings do
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}")
    parser.add_argument("--scale", type=int, choices=SCALES)
    options, failed = parser.parse_args(), []
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no benchmark is named {', '.join(unknown)}")
    started = time.monotonic()
    for name in options.names or NAMES:
        usual = SCALES if name in LARGE else [1]
        for scale in [options.scale] if options.scale else usual:
            # A function of this module cannot be sent to a fresh interpreter, so it forks.
            process = multiprocessing.get_context("fork").Process(target=run, args=(name, scale))
            process.start()
            process.join()
            failed += [f"{name} at {scale}"] if process.exitcode else []
    print(f"\nIn all {(time.monotonic() - started) / 60:.1f} minutes")
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
