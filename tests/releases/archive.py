"""The files kept from each release: its database, its backup, its figures and its surface."""

import json
import lzma
from pathlib import Path

from tests.support.product import Product

FOLDER = Path(__file__).parent


def releases_with(suffix):
    return sorted(path.name.removesuffix(suffix) for path in FOLDER.glob(f"*{suffix}"))


def installed(folder, release, **options):
    """Return a product whose database is that of the release, not yet upgraded."""
    product = Product(folder, **options)
    product.database.parent.mkdir(parents=True)
    product.database.write_bytes(lzma.decompress((FOLDER / f"{release}.sqlite3.xz").read_bytes()))
    return product


def read_snapshot(release, name):
    return json.loads(lzma.decompress((FOLDER / f"{release}.{name}.json.xz").read_bytes()))


def write_snapshot(release, name, snapshot):
    text = json.dumps(snapshot, ensure_ascii=False)
    (FOLDER / f"{release}.{name}.json.xz").write_bytes(lzma.compress(text.encode()))
