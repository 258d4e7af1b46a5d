"""Ids and names from another network, given in a query or a form, reach nothing of it."""

import pytest

from bridgeapp.errors import UserError
from bridgeapp.jobs.services import submit
from bridgeapp.networks.services import create_network
from inventory.models import Family, Structure
from scenarios.pages.kinds import KINDS
from scenarios.risk.services.assessment import current_assessment
from tests.support import nbi
from tests.support.scenarios import planned

SECRET = "CONFIDENTIAL"


@pytest.fixture
def theirs(network):
    """Another network, whose first structure and its family bear the secret."""
    other = create_network("Other")
    for owner, number in ((network, "OURS"), (other, SECRET)):
        nbi.load(owner, nbi.file(nbi.row(number, i058=4, i029=31_337 if owner is other else 900)))
    other.structures.update(centre=SECRET, road=SECRET)
    Family.objects.filter(pk=other.structures.get().family_id).update(name=SECRET)
    return other


@pytest.fixture
def client(network, member):
    return member(network, "administrator")


def test_queries(network, theirs, client):
    structure, programme = theirs.structures.get(), planned(theirs, 0, 2027, 2027)
    strategy = theirs.scenarios.get()
    strategy.pk, strategy.kind, strategy.name = None, "strategy", SECRET
    strategy.save()
    arguments = {"kind": "programme", "inputs": {"name": SECRET}}
    job = submit(theirs, None, "scenario", SECRET, "/", arguments)
    for route, query in (
        ("scenario-create", {"copy": programme.pk}),
        ("scenario-create", {"from": strategy.pk}),
        ("scenario-create", {"job": job.pk}),
        ("scenario-compare", {"id": [programme.pk, strategy.pk]}),
    ):
        for send in (client.get, client.post):
            assert send(network.url(route), query_params=query).status_code == 404, query

    for kind in ("inspection", "deck", "ship"):
        page = client.get(network.url("study-create"), {"kind": kind, "structure": structure.pk})
        assert "This structure " in str(*page.context["messages"]), kind
        assert SECRET not in page.text
        assert "31,337" not in page.text

    trial = submit(theirs, None, "trial", SECRET, "/", {"sheet": "costs", "data": {}})
    assert not client.get(network.url("costs"), {"trial": trial.pk}).context["form"].is_bound

    grade = structure.latest_inspection.grade_id
    page = client.get(network.url("structures"), {"family": structure.family_id, "grade": grade})
    assert set(page.context["filter"].errors) == {"family", "grade"}

    current_assessment(network)
    theirs_planned = theirs.assessments.exclude(scenario=None).last().pk
    query = {
        "programme": theirs_planned,
        "programme_2": theirs_planned,
        "family": structure.family_id,
    }
    query["kind"] = structure.components.first().kind_id
    page = client.get(network.url("risk"), query | {"compare": "on", "structure": structure.pk})
    assert not any(page.context["chosen"].get(name) for name in query)
    assert SECRET not in page.text


def test_forms(network, theirs, client):
    ours, structure = network.structures.get(), theirs.structures.get()
    before = list(Structure.objects.values()), list(theirs.families.values())
    page = client.post(network.url("structure-merge", ours.pk), {"number": SECRET})
    assert "number" in page.context["form"].errors
    component = structure.components.first()
    for route, name, value in (
        ("structure-edit", "family", structure.family_id),
        ("structure-edit", "family", SECRET),
        ("component-create", "kind", component.kind_id),
        ("work-create", "component", component.pk),
    ):
        page = client.post(network.url(route, ours.pk), {name: value})
        assert name in page.context["form"].errors, (route, name)
    work = structure.works.create(year=2020)
    for part, row in (
        ("component", component),
        ("inspection", structure.latest_inspection),
        ("work", work),
    ):
        client.post(network.url(f"{part}-edit", ours.pk, row.pk), {"delete": "on"})
        assert type(row).objects.filter(pk=row.pk).exists()

    form = client.get(network.url("families")).context["form"]
    data = {field.name: field.value() for field in form if field.value() is not None}
    own = next(name for name in data if name.endswith("-coefficient"))
    data |= {own: "1.25", f"{structure.family_id}-coefficient": "1.25"}
    assert client.post(network.url("families"), data).status_code == 302
    assert network.families.get(pk=own.split("-")[0]).coefficient == 1.25
    assert (list(Structure.objects.values()), list(theirs.families.values())) == before

    order = {"structure": SECRET, "duty": "forbidden"}
    for kind, inputs in (
        ("programme", {"family": SECRET}),
        ("programme", {"centre": SECRET}),
        ("programme", {"road": SECRET}),
        ("programme", {"centre_shares": [{"centre": SECRET, "share_pct": 10}]}),
        ("programme", {"budget": 0, "orders": [order]}),
        ("strategy", {"families": [SECRET]}),
        ("inspection", {"subject": "fitted", "family": SECRET}),
        ("inspection", {"subject": "fitted", "numbers": SECRET}),
        ("deck", {"source": "inventory", "structures": [{"number": SECRET}]}),
    ):
        assert list(KINDS[kind].form(network, inputs).errors) == [list(inputs)[-1]], inputs
    with pytest.raises(UserError, match="no such structure"):
        KINDS["ship"].form.checked(network, {"structure": structure.pk})
