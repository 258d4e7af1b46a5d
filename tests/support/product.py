"""The installed product, run as a user runs it: in processes of its own."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from tests.support.needs import CHECKOUT
from tests.support.servers import running, wait_until

INHERITED = ("DJANGO_SETTINGS_MODULE", "BRIDGEAPP_HOME", "SECRET_KEY", "PYTHONPATH")


@dataclass
class Product:
    folder: Path
    variables: dict = field(default_factory=dict)
    programs: Path = Path(sys.executable).parent

    @property
    def options(self):
        kept = {name: value for name, value in os.environ.items() if name not in INHERITED}
        home = {"BRIDGEAPP_HOME": str(self.folder / "home")}
        return {"cwd": self.folder, "env": kept | home | self.variables}

    def run(self, *arguments):
        command = [self.programs / "bridgeapp", *map(str, arguments)]
        return subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, **self.options
        )

    @property
    def database(self):
        return self.folder / "home" / "bridgeapp.sqlite3"

    def call(self, module, function):
        """Run a function of the tests inside the product; returns what it prints."""
        code = f"import sys; sys.path.append({str(CHECKOUT)!r}); import {module}"
        result = self.run("shell", "--no-imports", "-c", f"{code}; {module}.{function}()")
        assert result.returncode == 0, result.stderr
        return result.stdout

    def json(self, *arguments):
        result = self.run(*arguments, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    @contextmanager
    def start(self, program, *arguments, ready):
        """Yields the process and the match of `ready` in its output."""
        log = self.folder / f"{program}.log"
        command = [self.programs / program, *arguments]
        with (
            log.open("w") as out,
            running(command, stdout=out, stderr=out, **self.options) as child,
        ):

            def is_ready():
                assert child.poll() is None, log.read_text()
                return re.search(ready, log.read_text())

            yield child, wait_until(is_ready, program)

    @contextmanager
    def serving(self, command="serve"):
        """Yields the sign-in link."""
        with self.start("bridgeapp", command, "--port", "0", ready=r"once: (\S+)\n") as (_, match):
            yield match[1]
