"""Times the main job, from Maryland's files and no database to a stored programme."""

import compileall
import io
import subprocess
import tarfile
import tempfile
from pathlib import Path

from tests.benchmarks.timing import timed
from tests.support.needs import CHECKOUT, maryland_files
from tests.support.product import Product

FIRST_RELEASE = "6807137"


def repeated(path, times, folder):
    """The file with each bridge that many times, under other numbers."""
    header, *rows = path.read_bytes().splitlines()
    cells = [row.split(b",", 2) for row in rows]
    copies = [
        b"%s,%d-%s,%s" % (state, copy, number.strip(), rest)
        for copy in range(1, times)
        for state, number, rest in cells
    ]
    (folder / path.name).write_bytes(b"\n".join([header, *rows, *copies, b""]))
    return folder / path.name


def first_release(folder):
    """Return the first release, to be run from a copy of its source on today's libraries."""
    source = subprocess.run(
        ["git", "archive", FIRST_RELEASE], cwd=CHECKOUT, capture_output=True, check=True
    )
    with tarfile.open(fileobj=io.BytesIO(source.stdout)) as archive:
        archive.extractall(folder / "source", filter="data")
    compileall.compile_dir(folder / "source", quiet=1)
    return Product(folder, {"PYTHONPATH": str(folder / "source")})


def seconds_for(product, files, *request):
    network = "--network", "maryland"
    loaded, loading = timed("  Load", product.json, "load", *files, *network)
    plan, planning = timed("  Fit, assess and plan", product.json, "plan", *network, *request)
    print(f"  {loaded['structures']:,} structures, gap {plan['optimised']['gap']:.3%}")
    return loading + planning


def main(scale):
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as other:
        files = [repeated(path, scale, Path(folder)) for path in maryland_files()]
        request = "--budget", scale * 120e6, "--target", "poor<=2%"
        print("Projects")
        seconds = seconds_for(Product(Path(folder)), files, *request)
        print(f"  In all {seconds:.1f} s")
        if scale == 1:
            print("The first release, by components")
            first = seconds_for(first_release(Path(other)), files, "--budget", 150e6)
            print(f"  In all {first:.1f} s: {first / seconds:.2f} times as long (target: 1.5)")
