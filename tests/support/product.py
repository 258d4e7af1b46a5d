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
from tests.support.servers import close_browsers, running, wait_until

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

    def run(self, *arguments, typed=""):
        command = [self.programs / "bridgeapp", *map(str, arguments)]
        return subprocess.run(command, input=typed, capture_output=True, text=True, **self.options)

    def succeed(self, *arguments, typed=""):
        """Run a command that must succeed, and return what it prints."""
        result = self.run(*arguments, typed=typed)
        assert result.returncode == 0, result.stderr
        return result.stdout

    @property
    def database(self):
        return self.folder / "home" / "bridgeapp.sqlite3"

    def call(self, module, function):
        """Run a function of the tests inside the product; returns what it prints."""
        return self._execute(f"import {module}; {module}.{function}()")

    def evaluate(self, module, function, *arguments):
        """Run a function of the tests inside the product, with JSON values in and out."""
        result = f"{module}.{function}(*json.load(sys.stdin))"
        code = f"import json, {module}; print(json.dumps({result}))"
        return json.loads(self._execute(code, json.dumps(arguments)))

    def _execute(self, code, typed=""):
        # Only `tests` comes from this checkout, so that the product can be another release.
        start = f"import sys; sys.path.insert(0, {str(CHECKOUT)!r}); import tests; del sys.path[0]"
        return self.succeed("shell", "--no-imports", "-c", f"{start}; {code}", typed=typed)

    def json(self, *arguments):
        return json.loads(self.succeed(*arguments, "--json"))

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

            yield child, wait_until(is_ready, program, 300)

    @contextmanager
    def serving(self, command="serve"):
        """Yields the sign-in link."""
        link = r"(http\S+/account/\S+)\n"
        with self.start("bridgeapp", command, "--port", "0", ready=link) as (_, match):
            try:
                yield match[1]
            finally:
                close_browsers()
