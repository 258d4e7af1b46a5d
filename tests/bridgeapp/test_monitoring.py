import json
import logging

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from bridgeapp.accounts.services import first_administrator, sign_in_path
from bridgeapp.logs import JsonLines, PlainLines


@pytest.mark.parametrize("formatter", [JsonLines(), PlainLines()])
def test_no_line_holds_a_sign_in_token(db, client, caplog, formatter):
    path = sign_in_path(first_administrator())
    token = path.split("/")[-2]
    with caplog.at_level(logging.INFO, "bridgeapp"):
        for address in (
            path + "mistyped",
            f"/elsewhere/{token}/",
            f"/absent?code={token[8:]}",
            path,
        ):
            client.get(address)
    assert token in caplog.text
    assert token[8:] not in "".join(map(formatter.format, caplog.records))


def test_a_request_is_logged_with_its_user(network, member, caplog):
    client = member(network, "viewer")
    with caplog.at_level(logging.INFO, "bridgeapp"):
        client.get("/?private=1")
    line = json.loads(JsonLines().format(caplog.records[-1]))
    assert (line["level"], line["path"], line["user"]) == ("INFO", "/", client.user.pk)


def test_a_database_that_awaits_a_migration_is_not_ready(db, client):
    assert client.get("/readyz", headers={"host": "10.1.2.3"}).json() == {"database": "ok"}
    MigrationRecorder(connection).migration_qs.filter(app="jobs").delete()
    response = client.get("/readyz")
    assert (response.status_code, response.json()) == (503, {"database": "not migrated"})
