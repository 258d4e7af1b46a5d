"""Makes a release's generated database and backup: `python -m tests.releases.make NAME`."""

import lzma
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tests.support.product import Product

FOLDER = Path(__file__).parent


def main(name):
    with tempfile.TemporaryDirectory() as folder:
        product = Product(Path(folder))
        product.run("user", "engineer").check_returncode()
        product.call("tests.releases.contents", "fill")
        product.run("backup", FOLDER / f"{name}.zip").check_returncode()
        with closing(sqlite3.connect(product.database)) as database:
            database.execute("VACUUM")
        (FOLDER / f"{name}.sqlite3.xz").write_bytes(lzma.compress(product.database.read_bytes()))


if __name__ == "__main__":
    main(sys.argv[1])
