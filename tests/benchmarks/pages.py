"""Server time of the pages that managers browse, on Maryland and on 50,000 structures."""

import tempfile
import time
import urllib.request
from pathlib import Path
from statistics import median

from tests.benchmarks.imports import nbi_lines
from tests.support.needs import maryland_files
from tests.support.product import Product

PAGES = [
    "",
    "risk/?year=2035",
    "risk/?year=2030&band=3&compare=on",
    "risk/points/",
    "structures/",
    "structures/1/",
    "structures/calendar/",
]


def measure(label, files, folder):
    product = Product(folder)
    product.json("load", *files, "--network", "n")
    product.json("risk", "--network", "n")
    with product.serving() as link:
        opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        opener.open(link)
        for page in PAGES:
            times = []
            for _ in range(6):
                start = time.perf_counter()
                opener.open(f"{link.split('/account/')[0]}/networks/n/{page}").read()
                times.append(1000 * (time.perf_counter() - start))
            print(
                f"{label}, /{page}: first {times[0]:.0f} ms, then {median(times[1:]):.0f} ms",
            )


def main(scale):
    with tempfile.TemporaryDirectory() as folder:
        if scale == 1:
            measure("Maryland (limit: 300 ms)", maryland_files(), Path(folder))
            return
        path = Path(folder) / "state.txt"
        path.write_text("\n".join(nbi_lines(5_000 * scale)) + "\n", encoding="utf-8")
        measure(f"{5_000 * scale:,} (limit: 1,000 ms)", [path], Path(folder))
