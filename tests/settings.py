"""The product's settings, on a throwaway SQLite file or, if asked, a throwaway PostgreSQL."""

import atexit
import os
import tempfile
from contextlib import ExitStack

from tests.support import servers

_cleanup = ExitStack()
atexit.register(_cleanup.close)
for _name in (
    "DATABASE_URL",
    "REDIS_URL",
    "ALLOWED_HOSTS",
    "BEHIND_TLS_PROXY",
    "BRIDGEAPP_LANGUAGE",
):
    os.environ.pop(_name, None)
for _name in [name for name in os.environ if name.startswith(("EMAIL_", "OIDC_"))]:
    del os.environ[_name]
os.environ["BRIDGEAPP_HOME"] = _cleanup.enter_context(tempfile.TemporaryDirectory())

from bridgeapp import environment  # noqa: E402
from bridgeapp.settings import *  # noqa: E402, F403
from bridgeapp.settings import DATABASES, HOME  # noqa: E402

if os.environ.get("TEST_DATABASE") == "postgresql":
    _url = _cleanup.enter_context(servers.postgresql())
    DATABASES["default"] = environment.production_database(_url)
else:
    DATABASES["default"]["TEST"] = {"NAME": str(HOME / "test.sqlite3")}

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
