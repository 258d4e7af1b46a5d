"""Runs inside the product: a signed-in user of its pages and its API, on a chosen day."""

from contextlib import contextmanager
from datetime import datetime
from unittest import mock

from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from bridgeapp.api.services import issue
from bridgeapp.jobs.tasks import run_job

API = "/api/v1/networks"


class Session(Client):
    def __init__(self, username="director"):
        self.user = User.objects.get(username=username)
        token = issue(self.user, f"Generated {self.user.api_tokens.count()}")
        super().__init__(HTTP_HOST="localhost", HTTP_AUTHORIZATION=f"Bearer {token}")
        self.force_login(self.user, "django.contrib.auth.backends.ModelBackend")

    def answer(self, address, **query):
        response = self.get(address, query)
        assert response.status_code == 200, (address, response.content)
        return response.json()

    def rows(self, address):
        return self.answer(address, page_size=1000)["items"]

    def send(self, address, body=""):
        response = self.post(address, body, content_type="application/json")
        assert response.status_code in (200, 202), (address, body, response.json())
        return response.json()

    def submit(self, address, fields):
        """Post a page's form, and return the address to which it leads."""
        response = self.post(address, fields)
        assert response.status_code == 302, (address, response.text)
        return response.url

    def finish(self, job):
        """Run a queued job, and return it as the API then gives it."""
        run_job.apply(args=(job["id"],), throw=True)
        return self.answer(job["url"])


@contextmanager
def clock_set_to(moment):
    """Run the product's clock from a past moment, so that the calendar changes no figure."""
    true_now = timezone.now
    delay = true_now() - datetime.fromisoformat(moment)

    def now():
        return true_now() - delay

    with mock.patch.object(timezone, "now", now):
        yield
