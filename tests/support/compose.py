"""The services of docker-compose.yml, read without Compose."""

import re
import secrets

import yaml

from tests.support.needs import CHECKOUT

VARIABLE = re.compile(r"\$\$|\$\{(?P<name>\w+):(?:-(?P<default>[^}]*)|\?[^}]*)\}")
"""The three forms that the file uses: `$$`, `${NAME:-default}` and `${NAME:?message}`."""


def compose_services(**variables):
    """`variables` are those that an owner would put in `.env`; the two secrets are made up."""
    given = {name: secrets.token_hex(32) for name in ("SECRET_KEY", "POSTGRES_PASSWORD")}
    given |= variables

    def value_of(match):
        if match["name"] is None:
            return "$"
        if match["default"] is None:
            return given[match["name"]]
        return given.get(match["name"]) or match["default"]

    def filled(node):
        if isinstance(node, dict):
            return {key: filled(value) for key, value in node.items()}
        if isinstance(node, list):
            return [filled(value) for value in node]
        return VARIABLE.sub(value_of, node) if isinstance(node, str) else node

    return filled(yaml.safe_load((CHECKOUT / "docker-compose.yml").read_text())["services"])
