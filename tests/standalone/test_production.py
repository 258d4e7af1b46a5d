"""What production refuses, and how it behaves behind a TLS proxy."""

import http.client
import os
import re
import secrets
import subprocess

import pytest
import yaml

from tests.support.compose import compose_services
from tests.support.needs import CHECKOUT, program
from tests.support.product import Product
from tests.support.servers import free_port

pytestmark = pytest.mark.standalone

OPTIONAL = ["EMAIL_URL", "EMAIL_FROM", "OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"]


@pytest.fixture
def production(tmp_path):
    """With a database that nothing here may need."""
    variables = compose_services(BEHIND_TLS_PROXY="1")["web"]["environment"]
    nowhere = f"127.0.0.1:{free_port()}"
    addresses = {"DATABASE_URL": f"postgresql://{nowhere}/none", "REDIS_URL": f"redis://{nowhere}"}
    return Product(tmp_path, variables | addresses)


def test_the_compose_file_publishes_only_the_web_server_and_checks_every_service():
    given = {name: secrets.token_hex(4) for name in [*OPTIONAL, "OIDC_NAME"]}
    services = compose_services(**given)
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
    assert {name for name in services if "volumes" in services[name]} == {"postgres", "redis"}
    for service in services.values():
        assert "healthcheck" in service
        assert "container_name" not in service
    assert given.items() <= services["web"]["environment"].items()
    for name in ("worker", "sweeper"):
        assert services[name]["environment"] == services["web"]["environment"]
        assert services[name]["depends_on"]["web"]["condition"] == "service_healthy"


@pytest.mark.long
def test_compose_accepts_the_file_and_reads_it_as_these_tests_do(tmp_path):
    given = {"SECRET_KEY": "a", "POSTGRES_PASSWORD": "b", "LOG_LEVEL": "info", "ALLOWED_HOSTS": ""}
    (tmp_path / ".env").touch()
    command = [program("docker-compose"), "--env-file", tmp_path / ".env", "config"]
    variables = given | {"PATH": os.defpath}
    result = subprocess.run(command, cwd=CHECKOUT, env=variables, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    theirs, ours = yaml.safe_load(result.stdout.replace("$$", "$")), compose_services(**given)
    assert theirs["services"].keys() == ours.keys()
    for name, service in theirs["services"].items():
        assert service["command"] == ours[name]["command"]
        assert service.get("environment") == ours[name].get("environment")
        assert service["healthcheck"]["test"] == ours[name]["healthcheck"]["test"]


@pytest.mark.parametrize(
    ("command", "change", "sentence"),
    [
        ("bridgeapp serve --port 0", {"SECRET_KEY": ""}, "set SECRET_KEY and ALLOWED_HOSTS"),
        ("bridgeapp sweep", {"ALLOWED_HOSTS": ""}, "set SECRET_KEY and ALLOWED_HOSTS"),
        ("celery -A bridgeapp worker", {"SECRET_KEY": ""}, "set SECRET_KEY and ALLOWED_HOSTS"),
        ("bridgeapp sweep", {"SWEEP_SECONDS": "often"}, "SWEEP_SECONDS must be a number"),
        ("bridgeapp sweep", {"BEHIND_TLS_PROXY": "yes"}, "must be one of: 0, 1"),
    ],
)
def test_production_refuses_to_start_with_a_faulty_setting(production, command, change, sentence):
    production.variables |= change
    program, *arguments = command.split()
    result = subprocess.run(
        [production.programs / program, *arguments],
        capture_output=True,
        text=True,
        timeout=60,
        **production.options,
    )
    assert result.returncode == 1
    assert sentence in result.stderr.splitlines()[-1]


def test_the_deployment_check_is_clean(production):
    result = production.run("check", "--deploy", "--fail-level", "WARNING")
    assert result.returncode == 0, result.stderr


def test_behind_a_tls_proxy(tmp_path):
    host = "bridges.example.org"
    product = Product(tmp_path, {"BEHIND_TLS_PROXY": "1", "ALLOWED_HOSTS": host})
    product.variables |= {"LOG_FORMAT": "json", "LOG_LEVEL": "info"}
    ready = rf"(?s)on http://(\S+)/ .*once: https://{host}(\S+)\n"
    with product.start("bridgeapp", "serve", "--port", "0", ready=ready) as (_, found):

        def ask(path, headers, body=None):
            server = http.client.HTTPConnection(found[1])
            server.request("POST" if body else "GET", path, body, {"Host": host} | headers)
            with server.getresponse() as response:
                return response

        assert ask("/readyz", {"Host": "probe"}).status == 200
        assert ask("/", {}).headers["Location"] == f"https://{host}/"
        proxied = {"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1, 192.0.2.7"}
        assert ask("/", proxied | {"Host": "other.example.org"}).status == 400
        signed_in = ask(found[2], proxied)
        assert "max-age" in signed_in.headers["Strict-Transport-Security"]
        cookies = signed_in.headers.get_all("Set-Cookie")
        assert all("Secure" in cookie for cookie in cookies)
        proxied["Cookie"] = "; ".join(cookie.partition(";")[0] for cookie in cookies)
        proxied["X-CSRFToken"] = re.search(r"csrftoken=(\w+)", proxied["Cookie"])[1]
        for origin, status in ((f"http://{host}", 403), (f"https://{host}", 302)):
            assert ask("/account/sign-out/", proxied | {"Origin": origin}, "a=1").status == status
    assert '"client": "192.0.2.7"' in (tmp_path / "bridgeapp.log").read_text()
