"""Every operation of the API, for every role, for outsiders and for dead tokens."""

import re

import pytest
from django.contrib.auth.models import User
from django.core import serializers
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.http import HttpResponse
from django.test import Client
from django.urls import get_resolver

from bridgeapp.api.models import Token
from bridgeapp.networks.roles import Role
from bridgeapp.networks.services import create_network
from scenarios.pages.services import approve
from tests.support.api import SCHEMA, Caller, bearing, furnish, token_of
from tests.support.scenarios import computed, planned

ALL = set(Role)
DRAFTERS = ALL - {"viewer"}
ENGINEERS = {"engineer", "administrator"}

# Operation: who may call it, and what they get.
OPERATIONS = {
    "list_networks": (ALL, 200),
    "read_network": (ALL, 200),
    "read_catalogue": (ALL, 200),
    "list_structures": (ALL, 200),
    "read_structure": (ALL, 200),
    "list_inspections": (ALL, 200),
    "list_uploads": (ENGINEERS, 200),
    "send_files": (ENGINEERS, 202),
    "read_upload": (ENGINEERS, 200),
    "list_faults": (ENGINEERS, 200),
    "list_warnings": (ENGINEERS, 200),
    "list_replaced": (ENGINEERS, 200),
    **dict.fromkeys(["list_hazards", "list_elements", "list_health_indices"], (ALL, 200)),
    "list_register": (ALL, 200),
    "read_delivery": (ALL, 200),
    "list_statuses": (ALL, 200),
    "record_status": (ENGINEERS | {"manager"}, 200),
    "send_statuses": (ENGINEERS | {"manager"}, 200),
    "roll_forward": (DRAFTERS, 202),
    "read_named_paper": (ALL, 200),
    "store_upload": (ENGINEERS, 202),
    "discard_upload": (ENGINEERS, 204),
    "list_models": (ALL, 200),
    "fit_model": (ENGINEERS, 202),
    "read_model": (ALL, 200),
    "publish_model": (ENGINEERS, 202),
    "list_risk": (ALL, 200),
    "read_risk_layer": (ALL, 200),
    "refresh_risk": (DRAFTERS, 202),
    "list_kinds": (ALL, 200),
    "read_kind": (ALL, 200),
    "list_scenarios": (ALL, 200),
    "ask_scenario": (DRAFTERS, 202),
    "read_scenario": (ALL, 200),
    "read_scenario_table": (ALL, 200),
    "read_scenario_paper": (ALL, 200),
    "list_projects": (ALL, 200),
    "read_projects_layer": (ALL, 200),
    "read_scenario_workbook": (ALL, 200),
    "approve_scenario": ({"director", "administrator"}, 200),
    "delete_scenario": (DRAFTERS, 204),
    "list_studies": (ALL, 200),
    "ask_study": (ENGINEERS, 202),
    "read_study": (ALL, 200),
    "read_study_table": (ALL, 200),
    "read_study_paper": (ALL, 200),
    "read_study_workbook": (ALL, 200),
    "delete_study": (ENGINEERS, 204),
    "list_jobs": (ALL, 200),
    "read_job": (ALL, 200),
    "cancel_job": ({"administrator"}, 200),
}
BODIES = {
    "ask_scenario": {"kind": "programme", "inputs": {"budget": 1}},
    "ask_study": {"kind": "ship"},
}


def described():
    paths = Client().get(SCHEMA).json()["paths"]
    return {
        operation["operationId"]: (method, path)
        for path, methods in paths.items()
        for method, operation in methods.items()
    }


def statuses(client, network, ids, operations):
    """Each call is undone, so that none depends on another."""
    found = {}
    for name, (method, path) in operations.items():
        own = ids.get("".join(path.split("/")[5:6]))
        url = path.format(network=network.slug, id=own, version=own, kind="ship", name="inputs")
        url = url.replace("papers/inputs", "papers/paper")
        options = {"data": BODIES.get(name, {}), "content_type": "application/json"}
        if name == "send_files":
            options = {"data": {"files": SimpleUploadedFile("a.csv", b"a")}}
        if name == "send_statuses":
            rows = f"structure,year,status\n{ids['project']},planned".encode()
            options = {"data": {"file": SimpleUploadedFile("a.csv", rows)}}
        with transaction.atomic():
            found[name] = getattr(client, method)(url, **options).status_code
            transaction.set_rollback(True)
    return found


def test_the_table_lists_every_operation():
    routes = get_resolver().namespace_dict["api"][1].url_patterns
    others = {"openapi-json", "openapi-view", "api-root", "unknown"}
    assert {route.name for route in routes} - others == set(described()) == set(OPERATIONS)


def test_each_caller_reaches_just_what_it_may(state, member, monkeypatch, subtests):
    monkeypatch.setattr("scenarios.pages.api.results.scenario_download", lambda *_: HttpResponse())
    plan = planned(state, 1e7, 2027, 2029, basis="projects")
    approve(plan, None)
    project = plan.projects.filter(standing="firm").first()
    followed = {"delivery": project.pk, "project": f"{project.number},{project.year}"}
    ids, operations = furnish(state) | followed, described()
    for role in Role:
        with subtests.test(role.value):
            assert statuses(bearing(token_of(state, role)), state, ids, operations) == {
                name: status if role in roles else 403
                for name, (roles, status) in OPERATIONS.items()
            }

    own = create_network("Other")
    outsider = bearing(token_of(own, Role.ADMINISTRATOR))
    with subtests.test("outsider"):
        expected = dict.fromkeys(OPERATIONS, 404) | {"list_networks": 200}
        assert statuses(outsider, state, ids, operations) == expected
        listed = outsider.get("/api/v1/networks").json()["items"]
        assert [listing["slug"] for listing in listed] == ["other"]
    with subtests.test("outsider, through their own network"):
        by_id = {
            key: operation
            for key, operation in operations.items()
            if re.search("{(id|v)", operation[1])
        }
        assert statuses(outsider, own, ids, by_id) == dict.fromkeys(by_id, 404)

    revoked = bearing(token_of(state, Role.ADMINISTRATOR))
    Token.objects.first().delete()
    inactive = bearing(token_of(state, Role.ENGINEER))
    User.objects.filter(username="test-engineer").update(is_active=False)
    session = member(state, Role.ADMINISTRATOR)
    refused = {"none": Client(), "revoked": revoked, "inactive": inactive, "session": session}
    for label, client in refused.items():
        with subtests.test(label):
            assert statuses(client, state, ids, operations) == dict.fromkeys(OPERATIONS, 401)


def test_ids_of_another_network_are_refused(state):
    outsider, structure = Caller(create_network("Other")), state.structures.first().pk
    study, programme = computed(state, "deck"), planned(state, 0, 2027, 2028)
    outsider.get("structures", 422, grade=state.scales.first().grades.first().pk)
    outsider.get("structures", 422, family=state.families.first().pk)
    outsider.get("inspections", 404, structure=structure)
    outsider.get("risk", 404, scenario=programme.pk)
    question = {"kind": "ship", "inputs": {"structure": structure}}
    assert "no such structure" in outsider.post("studies", question, 422)["message"]
    Caller(state).post("studies", question)
    Caller(state, Role.MANAGER).post("scenarios", {"kind": "ship"}, 422)
    Caller(state, Role.MANAGER).send("delete", f"scenarios/{study.pk}", 404)


@pytest.mark.parametrize(("role", "status"), [("manager", 200), ("engineer", 403)])
def test_a_job_is_cancelled_by_its_own_user(network, role, status):
    job = Caller(network, "manager").post("risk/refresh")
    Caller(network, role).post(f"{job['url']}/cancel", status=status)
    assert network.jobs.get().is_active == (status == 403)


def test_a_token_is_shown_once_kept_hashed_and_revoked_by_its_user_alone(network, member):
    client = member(network, Role.VIEWER)
    page = client.post("/account/tokens/", {"name": "<QGIS>"})
    secret = re.search(r"bridgeapp_[\w-]{43}", page.text)[0]
    assert "no-store" in page["Cache-Control"]
    assert secret[-20:] not in serializers.serialize("json", Token.objects.all())
    again = client.get("/account/tokens/").text
    assert secret not in again
    assert "&lt;QGIS&gt;" in again
    assert "Never" in again

    revoke = f"/account/tokens/{Token.objects.get().pk}/revoke/"
    other = member(network, Role.ADMINISTRATOR)
    assert revoke not in other.get("/account/tokens/").text
    assert other.post(revoke).status_code == 404
    assert bearing(secret).get("/api/v1/networks").status_code == 200
    assert "Never" not in client.get("/account/tokens/").text
    client.post(revoke)
    assert bearing(secret).get("/api/v1/networks").status_code == 401
