"""Schemathesis against the API, in process: no crash, and no answer that the schema denies."""

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from scenarios.pages.services import approve
from tests.support.api import SCHEMA, furnish, token_of
from tests.support.scenarios import planned

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
EXAMPLES = 3
"""For each operation, of valid requests and of invalid ones."""


@pytest.fixture
def application(db):
    """Like Django's test client, it keeps the test's connection open between requests."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def test_generated_requests_get_answers_that_the_schema_describes(state, application):
    ids = furnish(state)
    approve(planned(state, 1e6, 2027, 2028, basis="projects"), None)
    token = token_of(state, "administrator")
    headers = {"Authorization": f"Bearer {token}", "Accept-Encoding": "identity"}
    reached = set()

    def exercise(operation, mode):
        own = ids.get("".join(operation.path.split("/")[5:6]))
        real = {"network": state.slug, "id": own, "version": own, "kind": "deck", "name": "inputs"}
        real = {name: value for name, value in real.items() if f"{{{name}}}" in operation.path}
        has_values = bool(operation.query or operation.body)
        if mode == GenerationMode.NEGATIVE and not has_values:
            return

        @seed(1)
        @settings(
            max_examples=EXAMPLES if has_values else 1,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(operation.as_strategy(generation_mode=mode, path_parameters=real))
        def call(case):
            with transaction.atomic():
                response = case.call(headers=headers)
                transaction.set_rollback(True)
            case.validate_response(response, checks=CHECKS)
            if response.status_code < 300:
                reached.add(operation.label)

        call()

    schema = schemathesis.openapi.from_wsgi(SCHEMA, application)
    schema.config.generation.update(with_security_parameters=False)
    # Typesetting is slow, and takes no value that could be generated.
    operations = [
        result.ok() for result in schema.exclude(path_regex=r"\.pdf$|/papers/").get_all_operations()
    ]
    for operation in operations:
        for mode in GenerationMode:
            exercise(operation, mode)
    assert {operation.label for operation in operations if operation.method == "get"} <= reached
