"""Every route of a network, for every role and for outsiders."""

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.urls import get_resolver

from bridgeapp.accounts.services import first_administrator, sign_in_path
from bridgeapp.errors import UserError
from bridgeapp.jobs.services import submit
from bridgeapp.networks.roles import Role
from bridgeapp.networks.services import create_network, set_role
from scenarios.programmes.services import ProgrammeRequest, plan
from tests.support.scenarios import computed

ALL = set(Role)
DRAFTERS = ALL - {"viewer"}
ENGINEERS = {"engineer", "administrator"}
RECORDERS = ENGINEERS | {"manager"}
ADMINISTRATORS = {"administrator"}
READ_ONLY = ALL, ALL

# Route: who may get it, who may post to it, and the object that it takes.
ROUTES = {
    "overview": (*READ_ONLY, None),
    "risk": (*READ_ONLY, None),
    "ageing": (*READ_ONLY, None),
    "model-create": (ENGINEERS, ENGINEERS, None),
    "matrix-create": (ENGINEERS, ENGINEERS, None),
    "model-publish": (ENGINEERS, ENGINEERS, "model"),
    "chloride": (ALL, DRAFTERS, None),
    "face": (ALL, ENGINEERS, "component"),
    "calculator": (*READ_ONLY, None),
    "chloride-settings": (ALL, ENGINEERS, None),
    "risk-points": (*READ_ONLY, None),
    "risk-save": (*READ_ONLY, None),
    "override": (RECORDERS, RECORDERS, "structure"),
    "scenario-approve": (*[{"director", "administrator"}] * 2, "scenario"),
    **dict.fromkeys(
        ["stakes", "indicators", "criticality", "targets", "roads"], (ALL, ENGINEERS, None)
    ),
    "structures": (*READ_ONLY, None),
    "structure": (*READ_ONLY, "structure"),
    "refresh": (DRAFTERS, DRAFTERS, None),
    "scenarios": (*READ_ONLY, None),
    "scenario": (*READ_ONLY, "scenario"),
    "scenario-create": (DRAFTERS, DRAFTERS, None),
    "scenario-compare": (*READ_ONLY, None),
    "scenario-analyse": (DRAFTERS, DRAFTERS, "scenario"),
    "studies": (*READ_ONLY, None),
    "study": (*READ_ONLY, "study"),
    "study-create": (ENGINEERS, ENGINEERS, None),
    "study-compare": (*READ_ONLY, None),
    "ship-screening": (*READ_ONLY, None),
    "study-adopt": (ALL, ENGINEERS, "study"),
    "line": (ALL, DRAFTERS, "line"),
    "line-record": (RECORDERS, RECORDERS, "line"),
    "orders-template": (*READ_ONLY, None),
    "scenario-delete": (DRAFTERS, DRAFTERS, "scenario"),
    "campaigns": (ALL, ENGINEERS, None),
    "campaign": (*READ_ONLY, "campaign"),
    "campaign-file": (*READ_ONLY, "campaign"),
    "campaign-coverage": (ENGINEERS, ENGINEERS, "campaign"),
    "campaign-withdraw": (ENGINEERS, ENGINEERS, "campaign"),
    "template": (*READ_ONLY, None),
    "upload": (ENGINEERS, ENGINEERS, "upload"),
    "upload-discard": (ENGINEERS, ENGINEERS, "upload"),
    "calendar": (*READ_ONLY, None),
    "changes": (*READ_ONLY, None),
    "structure-create": (ENGINEERS, ENGINEERS, None),
    "structure-edit": (ENGINEERS, ENGINEERS, "structure"),
    "structure-merge": (ENGINEERS, ENGINEERS, "structure"),
    "component-create": (ENGINEERS, ENGINEERS, "structure"),
    "component-edit": (ENGINEERS, ENGINEERS, "structure component"),
    "inspection-create": (ENGINEERS, ENGINEERS, "structure"),
    "inspection-edit": (ENGINEERS, ENGINEERS, "structure inspection"),
    "work-create": (RECORDERS, RECORDERS, "structure"),
    "work-edit": (RECORDERS, RECORDERS, "structure work"),
    "attach": (ENGINEERS, ENGINEERS, "structure"),
    "attachment": (*READ_ONLY, "attachment"),
    "detach": (ENGINEERS, ENGINEERS, "attachment"),
    "families": (ALL, ENGINEERS, None),
    "family-create": (ENGINEERS, ENGINEERS, None),
    "intervals": (ALL, ENGINEERS, None),
    "scales": (ALL, ENGINEERS, None),
    "scale-create": (ENGINEERS, ENGINEERS, None),
    "scale-delete": (ENGINEERS, ENGINEERS, "scale"),
    "costs": (ALL, ENGINEERS, None),
    "laws": (ALL, ENGINEERS, None),
    "settings": (ALL, ADMINISTRATORS, None),
    "members": (ADMINISTRATORS, ADMINISTRATORS, None),
    "member-remove": (ADMINISTRATORS, ADMINISTRATORS, "membership"),
    "job": (*READ_ONLY, "job"),
    "job-progress": (*READ_ONLY, "job"),
    "job-cancel": (DRAFTERS, ADMINISTRATORS, "job"),
}


@pytest.fixture
def objects(state):
    set_role(state, User.objects.create(username="someone"), Role.VIEWER)
    structure = state.structures.first()
    scenario = plan(state, ProgrammeRequest(0, 2027, 2028))
    return {
        "structure": structure,
        "component": structure.components.first(),
        "inspection": structure.inspections.first(),
        "work": structure.works.create(year=2020),
        "attachment": structure.attachments.create(file_name="a", size=0),
        "upload": state.uploads.create(),
        "scale": state.scales.first(),
        "scenario": scenario,
        "study": computed(state, "inspection"),
        "line": scenario.lines.first(),
        "model": state.ageingmodels.first(),
        "campaign": state.campaigns.first(),
        "membership": state.memberships.first(),
        "job": submit(state, None, "assess", "A job", "/"),
    }


def address(network, route, objects):
    return network.url(route, *(objects[name].pk for name in (ROUTES[route][2] or "").split()))


def test_the_table_lists_every_route_of_a_network():
    names = get_resolver().reverse_dict
    routes = {name for name in names if isinstance(name, str) and "network" in names[name][0][0][1]}
    assert routes == set(ROUTES)


@pytest.mark.parametrize("role", Role)
def test_each_role_reaches_just_what_it_may(state, objects, member, role):
    client = member(state, role)
    for position, send in enumerate([client.get, client.post]):
        for route in sorted(
            ROUTES, key=lambda name: name.endswith(("delete", "discard", "detach"))
        ):
            status = send(address(state, route, objects)).status_code
            assert status in ((200, 302, 405) if role in ROUTES[route][position] else (403,)), route


def test_outsiders_find_nothing_even_through_their_own_network(state, objects, member):
    own = create_network("Other")
    outsider = member(own, Role.ADMINISTRATOR)
    for route, (*_, taken) in ROUTES.items():
        assert Client().get(address(state, route, objects)).url.startswith("/account/sign-in/")
        for network in (state, own) if taken else (state,):
            assert outsider.post(address(network, route, objects)).status_code == 404, route
    assert state.name not in outsider.get("/").text


def test_a_sign_in_link_works_once_and_there_is_no_default_password(db):
    administrator = first_administrator()
    link, first, second = sign_in_path(administrator), Client(), Client()
    assert not administrator.has_usable_password()
    assert "Choose a password" in first.get(link, follow=True).text
    assert "used already" in second.get(link, follow=True).text
    assert second.get("/").status_code == 302

    first.post(
        "/account/password/", dict.fromkeys(["new_password1", "new_password2"], "eight spans")
    )
    assert second.login(username="admin", password="eight spans")
    assert "old_password" in second.get("/account/password/").text


def test_only_a_new_member_gets_a_link(network, member):
    client = member(network, Role.ADMINISTRATOR)
    first_administrator()
    for name, has_link in (("newcomer", True), ("admin", False)):
        page = client.post(
            network.url("members"), {"username": name, "role": "viewer"}, follow=True
        )
        assert ("/account/sign-in/" in page.text) == has_link
    assert network.memberships.count() == 3


def test_the_last_administrator_stays(network, member):
    with pytest.raises(UserError, match="needs an administrator"):
        set_role(network, member(network, Role.ADMINISTRATOR).user, Role.VIEWER)


def test_only_administrators_create_networks(network, member):
    form = {"name": "Réseau Nord", "handback_year": network.handback_year}
    assert member(network, Role.ENGINEER).post("/new-network/", form).status_code == 403
    client = member(network, Role.ADMINISTRATOR)
    assert client.post("/new-network/", form).url == "/networks/reseau-nord/campaigns/"
    assert "is taken" in client.post("/new-network/", form).text
