"""Times `load` on a state of 6,000 bridges, as NBI and as a plain table."""

import tempfile
from pathlib import Path

from tests.benchmarks.timing import timed
from tests.support.needs import public_file
from tests.support.product import Product


def nbi_lines(count):
    header, *rows = public_file("nbi/MD22.txt").read_text(encoding="utf-8").splitlines()
    yield header
    for number in range(count):
        state, _number, rest = rows[number % len(rows)].split(",", 2)
        yield f"{state},B{number},{rest}"


def table_lines(count):
    yield "id;nom;PK;surface;date de visite;IQOA"
    for n in range(count):
        day = f"{n % 28 + 1}/{n % 12 + 1}/2024"
        yield f"B{n};Pont {n};{n % 300}+{n % 1000:03};{100 + n % 977},5;{day};2E"


def main(scale):
    count = 6_000 * scale
    print("Limit: ten times the bridges in 12 times as long")
    for lines in (nbi_lines, table_lines):
        with tempfile.TemporaryDirectory() as folder:
            product, path = Product(Path(folder)), Path(folder) / "state.txt"
            path.write_text("\n".join(lines(count)) + "\n", encoding="utf-8")
            product.run("user", "someone")
            label = f"Load {count:,} bridges, {lines.__name__.removesuffix('_lines')}"
            loaded, _ = timed(label, product.json, "load", path, "--network", "n")
            assert loaded["structures"] == count
