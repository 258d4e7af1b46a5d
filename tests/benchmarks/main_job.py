"""Times the main job, from Maryland's files and no database to a stored programme."""

import tempfile
from pathlib import Path

from tests.benchmarks.timing import timed
from tests.support.needs import maryland_files
from tests.support.product import Product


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


def main(scale):
    with tempfile.TemporaryDirectory() as folder:
        product, network = Product(Path(folder)), ("--network", "maryland")
        files = [repeated(path, scale, Path(folder)) for path in maryland_files()]
        loaded, loading = timed("Load", product.json, "load", *files, *network)
        request = "plan", *network, "--budget", scale * 120e6, "--from", 2027
        request += "--target", "poor<=2%"
        plan, planning = timed("Fit, assess and plan", product.json, *request)
    print(f"{loaded['structures']:,} structures, gap {plan['optimised']['gap']:.3%}")
    print(f"In all {loading + planning:.1f} s (limit: {30 * scale} s)")
