"""The compose file's services, run natively with its own commands and environment.

Only addresses change: each service's name and port become a free port on loopback.
"""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.support import servers
from tests.support.compose import compose_services
from tests.support.needs import program
from tests.support.product import Product


class Deployment:
    def __init__(self, folder, services, postgres_url):
        self.folder, self.services, self.processes = folder, services, {}
        self.redis_port, web_port = servers.free_port(), servers.free_port()
        self.address = f"http://127.0.0.1:{web_port}"
        self._moved = {
            "postgres:5432": f"127.0.0.1:{urlsplit(postgres_url).port}",
            "redis:6379": f"127.0.0.1:{self.redis_port}",
            "127.0.0.1:8000": f"127.0.0.1:{web_port}",
        }
        self._arguments = {"0.0.0.0": "127.0.0.1", "8000": str(web_port)}
        self.product = Product(folder, self.environment("web"))
        self.database_url = self.product.variables["DATABASE_URL"]
        self.postgres_url = postgres_url

    def _native(self, text):
        for address, moved in self._moved.items():
            text = text.replace(address, moved)
        return self._arguments.get(text, text)

    def environment(self, name):
        own = self.services[name].get("environment", {})
        machine = {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        }
        return machine | {key: self._native(value) for key, value in own.items()}

    def start(self, name):
        command = [self._native(word) for word in self.services[name]["command"]]
        if name == "redis":
            command += ["--bind", "127.0.0.1", "--port", str(self.redis_port)]
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                command,
                cwd=self.folder,
                env=self.environment(name),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        if name == "redis":
            servers.wait_until(lambda: servers.is_listening(self.redis_port), "Redis")

    def signal(self, name, number):
        """To the service and all that it started, as to a container."""
        os.killpg(self.processes[name].pid, number)

    def kill(self, name):
        with suppress(ProcessLookupError):
            self.signal(name, signal.SIGKILL)
        self.processes.pop(name).wait()

    def kill_all(self):
        for name in list(self.processes):
            self.kill(name)

    @contextmanager
    def without(self, name):
        self.kill(name)
        try:
            yield
        finally:
            self.start(name)

    def is_healthy(self, name):
        assert self.processes[name].poll() is None, self.log(name)
        kind, *command = map(self._native, self.services[name]["healthcheck"]["test"])
        if kind == "CMD-SHELL":
            command = ["sh", "-c", command[0]]
        options = {"cwd": self.folder, "env": self.environment(name), "capture_output": True}
        return subprocess.run(command, **options).returncode == 0

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def sign_in_link(self):
        result = self.product.run("user", "admin", "--address", self.address)
        assert result.returncode == 0, result.stderr
        return result.stdout.strip()


@contextmanager
def deployed(folder, **variables):
    """`variables` are those that an owner would put in `.env`."""
    program("redis-server")
    if not servers.postgresql_programs():
        pytest.skip("PostgreSQL is not installed")
    services = compose_services(**variables)
    with ExitStack() as cleanup:
        url = cleanup.enter_context(servers.postgresql())
        with psycopg.connect(url, autocommit=True) as database:
            user = services["postgres"]["environment"]["POSTGRES_USER"]
            database.execute(f"CREATE ROLE {user} LOGIN")
            database.execute(f"CREATE DATABASE {user} OWNER {user}")
        deployment = Deployment(folder, services, url)
        cleanup.callback(deployment.kill_all)
        deployment.start("redis")
        deployment.start("web")
        servers.wait_until(
            lambda: "Serving on" in deployment.log("web") or deployment.processes["web"].poll(),
            "the web server",
        )
        assert deployment.is_healthy("web")
        deployment.start("worker")
        deployment.start("sweeper")
        cleanup.callback(servers.close_browsers)
        yield deployment
