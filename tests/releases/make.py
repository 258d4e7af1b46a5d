"""Records a release: `python -m tests.releases.make NAME [--programs FOLDER]`.

It writes a generated database, its backup, the figures shown from it, and the public surface.
"""

import argparse
import lzma
import sqlite3
import tempfile
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from tests.releases.archive import FOLDER, installed, write_snapshot
from tests.releases.questions import SUBJECTS
from tests.support.product import Product


def make_database(name, product):
    for network, paths in product.evaluate("tests.releases.files", "saved_by_network").items():
        product.json("load", *paths, "--network", network)
    product.call("tests.releases.filling", "fill")
    product.succeed("backup", FOLDER / f"{name}.zip")
    with closing(sqlite3.connect(product.database)) as database:
        database.execute("VACUUM")
    (FOLDER / f"{name}.sqlite3.xz").write_bytes(lzma.compress(product.database.read_bytes()))


def record_figures(product):
    moment = datetime.now(UTC).isoformat()
    found = {name: product.evaluate("tests.releases.reading", "record", name) for name in SUBJECTS}
    return {"moment": moment, "subjects": found}


def record_surface(product):
    return product.evaluate("tests.releases.surface", "record")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="such as 0003; the files that it has already are kept")
    parser.add_argument(
        "--programs", type=Path, default=Product.programs, help="where its `bridgeapp` command is"
    )
    options = parser.parse_args()
    name, programs = options.name, options.programs.resolve()
    with tempfile.TemporaryDirectory() as folder:
        if not (FOLDER / f"{name}.sqlite3.xz").exists():
            make_database(name, Product(Path(folder), programs=programs))
        for snapshot, record in (("figures", record_figures), ("surface", record_surface)):
            if not (FOLDER / f"{name}.{snapshot}.json.xz").exists():
                product = installed(Path(folder, snapshot), name, programs=programs)
                write_snapshot(name, snapshot, record(product))


if __name__ == "__main__":
    main()
