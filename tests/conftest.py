import os

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import translation
from hypothesis import settings

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.tasks import run_job
from bridgeapp.networks.services import set_role
from tests.support import nbi
from tests.support.networks import empty_network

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
    return empty_network("Test", monkeypatch)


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
