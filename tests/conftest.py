import os
from datetime import date

import pytest
from django.contrib.auth.models import User
from django.core.management.color import no_style
from django.db import connection
from django.test import Client
from django.utils import timezone, translation
from hypothesis import settings

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.tasks import run_job
from bridgeapp.networks.services import create_network, set_role
from inventory.models import Component, ComponentKind
from tests.support import nbi

TODAY = date(2026, 12, 25)

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The slowest first, so that parallel workers end together."""
    items.sort(key=lambda test: test.get_closest_marker("standalone") is None)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SKIPS_FAIL"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure here. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def _usual_language():
    """A request leaves its language active in the thread, where the next test would find it."""
    yield
    translation.deactivate()


@pytest.fixture
def network(db, monkeypatch):
    """Plans depend on today's date, and simulations on row ids, so both are always the same."""
    localdate = timezone.localdate
    monkeypatch.setattr(timezone, "localdate", lambda *given: localdate(*given) if given else TODAY)
    empty = [model for model in (Component, ComponentKind) if not model.objects.exists()]
    sequences = [{"table": model._meta.db_table, "column": "id"} for model in empty]
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_by_name_sql(no_style(), sequences):
            cursor.execute(statement)
    return create_network("Test")


@pytest.fixture
def state(network):
    """A network with three years of a small generated state."""
    nbi.load(network, *nbi.state_files())
    return network


@pytest.fixture
def member(db):
    def signed_in(network, role):
        user, _ = User.objects.get_or_create(username=f"{network.slug}-{role}")
        set_role(network, user, role)
        client = Client()
        client.force_login(user)
        client.user = user
        return client

    return signed_in


@pytest.fixture
def run_jobs(transactional_db):
    """Runs the queue. A job's heartbeat has its own connection, so rows must be committed."""

    def run():
        while job := Job.objects.filter(state=Job.State.QUEUED).last():
            run_job.apply(args=(job.pk,), throw=True)

    return run
