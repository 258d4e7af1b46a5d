"""The embedded mode, while another process holds SQLite's one write lock or the disk is full."""

import sqlite3
import subprocess
from contextlib import closing

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import connection

from bridgeapp import environment
from bridgeapp.networks.services import create_network
from tests.support.api import Caller
from tests.support.product import Product


def call_while_locked():
    program = Caller(create_network("Busy"))
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as writer:
        writer.execute("BEGIN IMMEDIATE")
        program.client.defaults["HTTP_HOST"] = "localhost"
        count = program.get("structures")["count"]
        connection.cursor().execute("PRAGMA busy_timeout = 10")
        return count, program.post("models", {}, 503)["message"]


@pytest.mark.standalone
def test_reads_go_on_a_write_says_why_it_waits_and_a_full_disk_is_named(tmp_path):
    product = Product(tmp_path)
    product.succeed("user", "admin")
    count, message = product.evaluate(__name__, "call_while_locked")
    assert (count, "database is busy" in message) == (0, True)
    with open("/dev/full", "wb") as full:
        command = [product.programs / "bridgeapp", "backup", "-"]
        ended = subprocess.run(
            command, stdout=full, stderr=subprocess.PIPE, text=True, **product.options
        )
    assert ended.returncode == 1
    assert ended.stderr.strip().endswith("cannot be written: No space left on device.")
    assert "Traceback" not in ended.stderr


def test_an_old_sqlite_is_refused_at_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(ImproperlyConfigured, match="35 or later"):
        environment.embedded_database(tmp_path)
