"""Calling the API as a member, and a network that holds one of everything."""

from django.contrib.auth.models import User
from django.test import Client

from bridgeapp.api.services import issue
from bridgeapp.jobs.services import submit
from bridgeapp.networks.services import set_role
from scenarios.risk.services.assessment import current_assessment
from tests.support.scenarios import computed, planned

SCHEMA = "/api/v1/openapi.json"


def token_of(network, role):
    user, _ = User.objects.get_or_create(username=f"{network.slug}-{role}")
    set_role(network, user, role)
    return issue(user, f"Tests {user.api_tokens.count()}")


def bearing(token):
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {token}"})


class Caller:
    """Paths are under the network unless they start with a slash. Returns the JSON."""

    def __init__(self, network, role="administrator"):
        self.client = bearing(token_of(network, role))
        self.root = f"/api/v1/networks/{network.slug}/"

    def send(self, method, path, status, *args, **options):
        path = path if path.startswith("/") else self.root + path
        response = getattr(self.client, method)(path, *args, **options)
        assert response.status_code == status, response.content
        is_json = status != 204 and "json" in response["Content-Type"]
        return response.json() if is_json else response.content

    def get(self, path, status=200, /, **query):
        return self.send("get", path, status, query)

    def post(self, path, body="", status=202):
        return self.send("post", path, status, body, content_type="application/json")


def furnish(network):
    """By the name of its collection, the id of one of each thing."""
    current_assessment(network)
    return {
        "structures": network.structures.first().pk,
        "uploads": network.uploads.create(is_previewed=True).pk,
        "scenarios": planned(network, 0, 2027, 2028).pk,
        "studies": computed(network, "deck").pk,
        "models": network.ageingmodels.first().version,
        "jobs": submit(network, None, "assess", "A job", "/").pk,
    }
