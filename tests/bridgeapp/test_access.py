"""Every route of the URL configuration, for every role, for outsiders and for strangers."""

import pytest
from django.contrib.auth.models import User
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, path, reverse

from bridgeapp.accounts.services import first_administrator
from bridgeapp.api.models import Token
from bridgeapp.jobs.services import submit
from bridgeapp.networks.invitations import invite
from bridgeapp.networks.roles import Role
from bridgeapp.networks.services import create_network, set_role
from scenarios.pages.services import approve
from tests.support import nbi
from tests.support.scenarios import computed, planned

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
    "project": (ALL, DRAFTERS, "project"),
    "project-record": (RECORDERS, RECORDERS, "project"),
    "project-points": (*READ_ONLY, "scenario"),
    "project-layer": (*READ_ONLY, "scenario"),
    "scenario-variant": (DRAFTERS, DRAFTERS, "scenario"),
    "hindcast": (ALL, DRAFTERS, None),
    "treatments": (*READ_ONLY, None),
    "treatment-create": (ENGINEERS, ENGINEERS, None),
    "treatment-edit": (ENGINEERS, ENGINEERS, "treatment"),
    "treatment-remove": (ENGINEERS, ENGINEERS, "treatment"),
    "trades": (ALL, ENGINEERS, None),
    "orders-template": (*READ_ONLY, None),
    "scenario-delete": (DRAFTERS, DRAFTERS, "scenario"),
    "campaigns": (ALL, ENGINEERS, None),
    "campaign": (*READ_ONLY, "campaign"),
    "campaign-file": (*READ_ONLY, "campaign"),
    "campaign-coverage": (ENGINEERS, ENGINEERS, "campaign"),
    "campaign-renumber": (ENGINEERS, ENGINEERS, "campaign"),
    "delivery": (ALL, DRAFTERS, None),
    "delivery-status": (ALL, RECORDERS, "project"),
    "delivery-upload": (RECORDERS, RECORDERS, None),
    "delivery-roll": (DRAFTERS, DRAFTERS, None),
    "delivery-costs": (ALL, ENGINEERS, None),
    "scenario-brief": (*[{"director", "administrator"}] * 2, "plan"),
    "scenario-later": (*READ_ONLY, "scenario"),
    "export": (*READ_ONLY, None),
    "job-file": (*READ_ONLY, "job"),
    **dict.fromkeys(["hazards", "elements"], (ALL, ENGINEERS, None)),
    **dict.fromkeys(["hazard-create", "element-create"], (ENGINEERS, ENGINEERS, "structure")),
    "hazard-edit": (ENGINEERS, ENGINEERS, "structure hazard"),
    "element-edit": (ENGINEERS, ENGINEERS, "structure element"),
    "register": (*READ_ONLY, None),
    "register-create": (RECORDERS, RECORDERS, None),
    "register-edit": (RECORDERS, RECORDERS, "entry"),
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
    "fields": (ALL, ENGINEERS, None),
    "field-edit": (ENGINEERS, ENGINEERS, "field"),
    "field-remove": (ENGINEERS, ENGINEERS, "field"),
    "intervals": (ALL, ENGINEERS, None),
    "scales": (ALL, ENGINEERS, None),
    "scale-create": (ENGINEERS, ENGINEERS, None),
    "scale-delete": (ENGINEERS, ENGINEERS, "scale"),
    "costs": (ALL, ENGINEERS, None),
    "laws": (ALL, ENGINEERS, None),
    "settings": (ALL, ADMINISTRATORS, None),
    "members": (ADMINISTRATORS, ADMINISTRATORS, None),
    "member-role": (ADMINISTRATORS, ADMINISTRATORS, "membership"),
    "invitation-revoke": (ADMINISTRATORS, ADMINISTRATORS, "invitation"),
    "member-remove": (ADMINISTRATORS, ADMINISTRATORS, "membership"),
    "job": (*READ_ONLY, "job"),
    "job-progress": (*READ_ONLY, "job"),
    "job-cancel": (READ_ONLY[0], ADMINISTRATORS, "job"),
}

# What a route of that table sends in place of its page, by query.
DOWNLOADS = {
    "structures": ["export=structures.csv", "export=structures.xlsx"],
    "structure": ["export=sheet.pdf"],
    "risk": ["export=risk.csv", "export=risk.geojson", "export=sheets.pdf"],
    "scenario": ["export=workbook.xlsx"],
    "study": ["export=paper.pdf"],
    "scenarios": ["export=scenarios.xlsx"],
    "campaign": ["rejected"],
    "project-layer": [""],
    **{name: [""] for name in ("attachment", "campaign-file", "template", "orders-template")},
}

INSTALLATION = {"the installation's administrator"}
SIGNED_IN = ALL | INSTALLATION
ANYONE = SIGNED_IN | {"stranger"}

# Outside any network. Route: who may reach it, and its arguments.
SITE_ROUTES = {
    "networks": (SIGNED_IN, []),
    "network-create": (ADMINISTRATORS | INSTALLATION, []),
    "password": (SIGNED_IN, []),
    "tokens": (SIGNED_IN, []),
    "token-revoke": (SIGNED_IN, ["own_token"]),
    "accounts": (INSTALLATION, []),
    "account": (INSTALLATION, ["user"]),
    "account-link": (INSTALLATION, ["user"]),
    "language": (ANYONE, []),
    "sign-in": (ANYONE, []),
    "sign-in-link": (ANYONE, ["user", "token"]),
    "single-sign-on": (ANYONE, []),
    "single-sign-on-return": (ANYONE, []),
    "join": (ANYONE, ["token"]),
    "password-reset": (ANYONE, []),
    "password-reset-link": (ANYONE, ["token", "token"]),
    "plotly-script": (ANYONE, ["token"]),
    "sign-out": (SIGNED_IN, []),
}
OFF_BY_DEFAULT = {"single-sign-on", "single-sign-on-return"}


def every_route(patterns, prefix=""):
    for route in patterns:
        if isinstance(route, URLResolver):
            yield from every_route(route.url_patterns, f"{prefix}{route.pattern}")
        else:
            yield f"{prefix}{route.pattern}", route.name


def unlisted(patterns):
    """A route with no name, or with another's, cannot be walked. The API has its own table."""
    left = {True: set(ROUTES), False: set(SITE_ROUTES)}
    faults = []
    for route, name in every_route(patterns):
        if route.startswith("api/"):
            continue
        names = left["<slug:network>" in route]
        faults += [] if name in names else [route]
        names.discard(name)
    return [*faults, *left[True], *left[False]]


def test_the_tables_list_every_route_and_no_other():
    patterns = get_resolver().url_patterns
    assert unlisted(patterns) == []
    forgotten = [path("a/", print), path("b/", print, name="new"), path("c/", print, name="join")]
    assert unlisted([*patterns, *forgotten]) == ["a/", "b/", "c/"]


@pytest.fixture
def objects(network):
    nbi.load(network, *nbi.state_files(bridges=4))
    someone = User.objects.create(username="someone")
    set_role(network, someone, Role.VIEWER)
    invite(network, someone, str, name="Invited", email="", role=Role.VIEWER)
    structure = network.structures.first()
    plan = planned(network, 1e7, 2027, 2028, basis="projects")
    approve(plan, None)
    scenario = planned(network, 0, 2027, 2028)
    return {
        "structure": structure,
        "component": structure.components.first(),
        "inspection": structure.inspections.first(),
        "work": structure.works.create(year=2020),
        "hazard": structure.hazards.create(hazard="scour", level="low", assessed_on="2020-01-01"),
        "element": structure.elements.create(
            inspected_on="2020-01-01",
            element="12",
            total=1,
            state_1=1,
            state_2=0,
            state_3=0,
            state_4=0,
        ),
        "entry": network.register.create(hazard="scour", due_on="2030-01-01"),
        "attachment": structure.attachments.create(file_name="a", size=0),
        "upload": network.uploads.create(),
        "scale": network.scales.first(),
        "field": network.own_fields.create(key="field_lot", name="Lot"),
        "scenario": scenario,
        "study": computed(network, "inspection", cycles=None),
        "line": scenario.lines.first(),
        "plan": plan,
        "project": plan.projects.filter(standing="firm").first(),
        "treatment": network.treatments.first(),
        "model": network.ageingmodels.first(),
        "campaign": network.campaigns.first(),
        "membership": network.memberships.first(),
        "invitation": network.invitations.get(),
        "job": submit(network, None, "assess", "A job", "/"),
    }


def address(network, route, objects):
    return network.url(route, *(objects[name].pk for name in (ROUTES[route][2] or "").split()))


def outcome(send, url):
    """Each request meets the same data, whatever the one before it deleted."""
    with transaction.atomic():
        response = send(url)
        transaction.set_rollback(True)
    if response.get("Location", "").startswith(f"{reverse('sign-in')}?next="):
        return "sign in"
    if "attachment" in response.get("Content-Disposition", ""):
        return "file"
    return "in" if response.status_code in (200, 302, 405) else response.status_code


def test_each_role_reaches_just_what_it_may_and_nobody_else_anything(network, objects, member):
    own = create_network("Other")
    clients = {role: member(network, role) for role in Role}
    outsider, stranger = member(own, Role.ADMINISTRATOR), Client()
    for route, (getters, posters, taken) in ROUTES.items():
        url, through_own = address(network, route, objects), address(own, route, objects)
        requests = [("get", getters, "", ("in", "file")), ("post", posters, "", ("in", "file"))]
        requests += [("get", getters, f"?{query}", ("file",)) for query in DOWNLOADS.get(route, [])]
        for method, allowed, query, success in requests:
            case = method, route, query
            # The role with fewest rights stands for all where the answer is slow, or a repeat.
            is_costly = method == "post" or query.endswith((".pdf", "workbook.xlsx"))
            for role in [Role.VIEWER] if is_costly and allowed == ALL else Role:
                found = outcome(getattr(clients[role], method), url + query)
                assert found in (success if role in allowed else (403,)), (role, *case)
            assert outcome(getattr(stranger, method), url + query) == "sign in", case
            assert outcome(getattr(outsider, method), url + query) == 404, case
        if taken:
            assert outcome(outsider.post, through_own) == 404, route
            assert outsider.get(through_own).status_code in (404, 405), route
    assert network.name not in outsider.get("/").text


def test_routes_outside_networks_admit_just_whom_they_should(network, member):
    clients = {role: member(network, role) for role in Role} | {"stranger": Client()}
    for name in INSTALLATION:
        clients[name] = Client()
        clients[name].force_login(first_administrator())
    values = {"user": clients["viewer"].user.pk, "token": "unknown"}
    owners = {who: client.session.get("_auth_user_id") for who, client in clients.items()}
    tokens = {
        who: Token.objects.create(user_id=pk, sha256=who).pk for who, pk in owners.items() if pk
    }
    for route, (allowed, arguments) in sorted(
        SITE_ROUTES.items(), key=lambda row: row[0] == "sign-out"
    ):
        for who, client in clients.items():
            values["own_token"] = tokens.get(who, 0)
            url = reverse(route, args=[values[name] for name in arguments])
            refusal = "sign in" if who == "stranger" else 403
            expected = 404 if route in OFF_BY_DEFAULT else "in" if who in allowed else refusal
            for send in (client.get, client.post):
                assert outcome(send, url) == expected, (who, route)


def test_only_administrators_create_networks(network, member):
    form = {"name": "Réseau Nord", "handback_year": network.handback_year}
    assert member(network, Role.ENGINEER).post("/new-network/", form).status_code == 403
    client = member(network, Role.ADMINISTRATOR)
    assert client.post("/new-network/", form).url == "/networks/reseau-nord/campaigns/"
    assert "is taken" in client.post("/new-network/", form).text
