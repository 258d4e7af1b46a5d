"""Backups, and the databases of every release so far."""

import json
import sqlite3
import stat
import zipfile
from contextlib import closing

import pytest

from tests.releases.archive import FOLDER, installed, releases_with
from tests.support import servers
from tests.support.product import Product

pytestmark = pytest.mark.standalone

RELEASES = releases_with(".zip")
PRODUCTION = {"SECRET_KEY": "only for this test " * 3, "ALLOWED_HOSTS": "localhost"}


def tables_in(path):
    """Each table's rows, by column name."""
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if name.endswith(".jsonl")]
        lines = {name: list(map(json.loads, archive.open(name))) for name in names}
    return {
        name: [dict(zip(header, row, strict=True)) for row in rows]
        for name, (header, *rows) in lines.items()
    }


def backed_up(product):
    product.succeed("backup", "now.zip")
    return tables_in(product.folder / "now.zip")


def schema_of(product):
    """Return each table's columns, indexes and foreign keys, whatever their order and names."""
    with closing(sqlite3.connect(product.database)) as database:

        def rows(query, *names):
            return sorted(database.execute(query, names), key=repr)

        tables = rows("SELECT name FROM sqlite_master WHERE type = 'table'")
        columns = 'SELECT name, type, "notnull", pk FROM pragma_table_info(?)'
        indexes = """SELECT "unique", partial, (SELECT group_concat(name) FROM
            pragma_index_info(list.name)) FROM pragma_index_list(?) AS list"""
        keys = 'SELECT "from", "table", "to" FROM pragma_foreign_key_list(?)'
        found = {
            name: [rows(query, name) for query in (columns, indexes, keys)] for (name,) in tables
        }
        return found, rows("SELECT app, name FROM django_migrations")


def test_a_new_database_has_the_tables_that_the_migrations_would_give(tmp_path_factory):
    new, migrated = (Product(tmp_path_factory.mktemp(name)) for name in ("new", "migrated"))
    new.succeed("user", "someone")
    migrated.succeed("migrate")
    assert schema_of(new) == schema_of(migrated)


@pytest.mark.parametrize("release", RELEASES)
def test_a_release_s_database_upgrades_and_opens_whole(release, tmp_path):
    product = installed(tmp_path, release)
    product.succeed("user", "engineer")
    now = backed_up(product)
    for table, rows in tables_in(FOLDER / f"{release}.zip").items():
        assert len(now[table]) >= len(rows), table
    product.call("tests.releases.contents", "open_everything")


@pytest.mark.long
@pytest.mark.parametrize("release", RELEASES)
def test_a_release_s_backup_moves_to_postgresql_unchanged(release, tmp_path):
    if not servers.postgresql_programs():
        pytest.skip("PostgreSQL is not installed")
    with servers.postgresql() as url:
        embedded, production = (
            installed(tmp_path, release),
            Product(tmp_path, PRODUCTION | {"DATABASE_URL": url}),
        )
        embedded.succeed("user", "engineer")
        production.succeed("user", "someone-to-be-erased")
        production.succeed("restore", FOLDER / f"{release}.zip")
        assert backed_up(production) == backed_up(embedded)
        production.call("tests.releases.contents", "open_everything")


def test_the_embedded_mode_backs_up_before_it_upgrades_and_that_backup_restores(tmp_path):
    product = installed(tmp_path, "0001")
    product.succeed("migrate", "inventory", "0004")
    product.succeed("user", "engineer")
    [saved] = product.database.parent.glob("before-upgrade-*.zip")
    assert stat.S_IMODE(saved.stat().st_mode) == 0o600
    assert "truck_pct" not in tables_in(saved)["inventory_structure.jsonl"][0]
    upgraded = backed_up(product)
    assert "add --replace" in product.run("restore", saved).stderr
    product.succeed("restore", saved, "--replace")
    assert backed_up(product) == upgraded


def test_a_faulty_backup_changes_nothing(tmp_path):
    product = installed(tmp_path, "0001")
    before, whole = backed_up(product), tmp_path / "now.zip"
    (tmp_path / "cut.zip").write_bytes(whole.read_bytes()[:-100])
    faults = {
        "short.zip": ("inventory_rating.jsonl", lambda text: text[: text.rindex(b"\n[")]),
        "later.zip": ("bridgeapp.json", lambda text: text.replace(b"0001_initial", b"0999_later")),
    }
    for name, (member, spoil) in faults.items():
        with zipfile.ZipFile(whole) as source, zipfile.ZipFile(tmp_path / name, "w") as copy:
            for entry in source.namelist():
                copy.writestr(entry, (spoil if entry == member else bytes)(source.read(entry)))
    for name, cause in (
        ("cut.zip", "cut off"),
        ("short.zip", "damaged"),
        ("later.zip", "later release"),
    ):
        assert cause in product.run("restore", name, "--replace").stderr
    assert "is not a backup" in product.run("backup", product.database).stderr
    assert backed_up(product) == before

    with closing(sqlite3.connect(product.database)) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (999, 'jobs', '0999_later', '2040-01-01')"
        )
    assert "A later release" in product.run("user", "engineer").stderr
