"""One line for one timed piece of work."""

import time


def timed(label, work, *arguments, **options):
    """Returns the work's result and its seconds."""
    start = time.perf_counter()
    result = work(*arguments, **options)
    seconds = time.perf_counter() - start
    print(f"{label:<60}{seconds:7.2f} s")
    return result, seconds
