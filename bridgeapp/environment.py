"""These functions read the settings' values from the environment and from the data folder."""

import math
import os
import secrets
import sqlite3
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import dj_database_url
import platformdirs
from django.core.exceptions import ImproperlyConfigured

OLDEST_SQLITE = (3, 35)
"""This version brought `RETURNING`, which bulk inserts use."""
GIVING_UP = {
    "connect_timeout": 5,
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
}
"""Without these options, libpq waits for hours on a server that has vanished."""


def listed(name: str) -> list[str]:
    return [entry.strip() for entry in os.environ.get(name, "").split(",") if entry.strip()]


def number(name: str, default: float, least: float = 0) -> float:
    """Read a number from an environment variable. An empty one counts as unset."""
    with suppress(ValueError):
        if least <= (value := float(os.environ.get(name) or default)) < math.inf:
            return value
    raise ImproperlyConfigured(f"{name} must be a number, {least} or more.")


def choice(name: str, choices: Sequence[str], default: str) -> str:
    value = (os.environ.get(name) or default).lower()
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of: {', '.join(choices)}.")
    return value


def broker_url() -> str:
    url = os.environ.get("REDIS_URL", "")
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured("REDIS_URL must look like redis://host:6379/0.")
    return url


def require_production_secrets(secret_key: str, allowed_hosts: Sequence[str]) -> None:
    if not (secret_key.strip() and allowed_hosts):
        raise ImproperlyConfigured("With DATABASE_URL, set SECRET_KEY and ALLOWED_HOSTS too.")


def data_folder() -> Path:
    folder = Path(os.environ.get("BRIDGEAPP_HOME") or platformdirs.user_data_dir("bridgeapp"))
    folder = folder.expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be used ({error.strerror}); set BRIDGEAPP_HOME."
        ) from error
    return folder


def own_secret_key(folder: Path) -> str:
    """Return this installation's key, made on first use and readable by its owner alone."""
    path = folder / "secret-key"
    if not path.exists():
        descriptor, draft = tempfile.mkstemp(dir=folder)
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(50))
        # Linked into place, so that processes starting together all read the same whole key.
        with suppress(FileExistsError):
            os.link(draft, path)
        os.unlink(draft)
    return path.read_text().strip()


def embedded_database(folder: Path) -> dict[str, Any]:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise ImproperlyConfigured(
            f"This Python has SQLite {sqlite3.sqlite_version}, and 3.35 or later is needed. "
            "Install a later Python, or set DATABASE_URL."
        )
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "bridgeapp.sqlite3",
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;",
            # A deferred transaction that later writes fails at once instead of waiting its turn.
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
        },
    }


def production_database(url: str) -> dict[str, Any]:
    problem = "DATABASE_URL must look like postgresql://user:password@host/name."
    if not url.startswith(("postgres://", "postgresql://")):
        raise ImproperlyConfigured(problem)
    try:
        database = dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True)
    except ValueError as error:
        raise ImproperlyConfigured(problem) from error
    return {**database, "OPTIONS": GIVING_UP | (database.get("OPTIONS") or {})}
