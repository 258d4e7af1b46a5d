"""Treatments are added, edited and removed under Settings, and programmes follow them."""

import pytest

from inventory.models import Treatment
from tests.support import nbi
from tests.support.programmes import firm, load_bridges, plan, refusal
from tests.support.tables import text_file
from tests.support.visitor import Page


@pytest.fixture
def bridges(network):
    return load_bridges(network, 4)


@pytest.fixture
def client(network, member):
    return member(network, "engineer")


def send(client, url, **changes):
    """Post a form as it opens, with some fields changed. An underscore pair stands for a hyphen."""
    typed = Page(200, "", client.get(url).text).fields | {
        name.replace("__", "-"): value for name, value in changes.items()
    }
    return client.post(url, {name: value for name, value in typed.items() if value is not None})


def pinned(network, works):
    order = {"structure": "B03", "year": 2027, "duty": "imposed", "works": works}
    return firm(plan(network, budget=1e8, last_year=2027, orders=[order])).get(number="B03")


def test_saving_each_default_as_it_opens_changes_nothing(bridges, client):
    nbi.load(bridges, text_file("id,date,IQOA,PP,JC", "P,2026,2,2,2"))
    client.cookies["django_language"] = "fr"

    def stored():
        return [
            (row, list(Treatment.objects.get(pk=row["id"]).parts.exclude(effect="none").values()))
            for row in bridges.treatments.values()
        ]

    before = stored()
    for treatment in bridges.treatments.all():
        assert send(client, bridges.url("treatment-edit", treatment.pk)).status_code == 302
    assert stored() == before


def test_prices_mark_ups_and_a_family_s_costs_reach_the_project(bridges, client):
    usual, url = (
        pinned(bridges, "repair"),
        bridges.url("treatment-edit", bridges.treatments.get(code="repair").pk),
    )
    family = list(bridges.families.all()).index(bridges.structures.get(number="B03").family)
    changes = {"fixed_sum": "40,000", "design_pct": 10, "traffic_pct": 15, "is_confirmed": "on"}
    send(client, url, **changes | {f"families__{family}__cost_pct": 200})
    bridges.refresh_from_db()
    assert bridges.scenarios.get().is_stale
    assert pinned(bridges, "repair").cost == pytest.approx(1.25 * (40_000 + 2 * (usual.cost - 1e5)))


def test_a_new_treatment_is_planned_and_a_removed_one_is_refused_by_name(bridges, client):
    url = bridges.url("treatment-create")
    overlay = {"name": "Overlay", "first_trigger": 3, "effects__0__effect": "restored"}
    overlay |= {"effects__0__result_grade": 1, "effects__0__unit_cost": 10, "lead_years": 1}
    assert send(client, url, **overlay).status_code == 302
    assert "This name is taken" in send(client, url, **overlay).text
    project = pinned(bridges, "Overlay")
    assert [part.after for part in project.scope.parts] == ["8", "6", "6"]
    assert project.cost == pytest.approx(10 * project.deck_area_m2)

    added = bridges.treatments.get(name="Overlay")
    for _twice in range(2):
        assert client.post(bridges.url("treatment-remove", added.pk)).status_code == 302
    assert "Overlay" in client.get(project.scenario.get_absolute_url()).text
    order = {"structure": "B03", "year": 2027, "duty": "imposed", "works": added.code}
    send(client, url, **overlay)
    assert bridges.treatments.get(name="Overlay").code != added.code
    bridges.treatments.filter(name="Overlay").update(name="Thin overlay")
    assert "not one of" in refusal(bridges, orders=[order])[0]


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"first_trigger": 4, "last_trigger": 3}, "no better than the first"),
        ({"ranges__0__best_seen": 5}, "Deck: no grade lies between"),
        ({"effects__1__result_grade": ""}, "Superstructure: say which grade"),
        ({"effects__0__effect": "protected"}, "Deck: protection needs"),
        ({"replaces_structure": "on"}, "a replacement makes every part new"),
        ({"lead_years": 11}, "from 0 to 10"),
        ({"layout": "1/2"}, "have changed since"),
    ],
)
def test_a_faulty_treatment_is_refused_and_nothing_is_stored(bridges, client, changes, error):
    before, repair = list(bridges.treatments.values()), bridges.treatments.get(code="repair")
    page = send(client, bridges.url("treatment-edit", repair.pk), fixed_sum=1, **changes)
    assert error in page.text
    assert list(bridges.treatments.values()) == before


def test_a_protection_cannot_be_made_to_repeat(bridges, client):
    url = bridges.url("treatment-edit", bridges.treatments.get(code="preservation").pk)
    assert "cannot be repeated" in send(client, url, may_stand="on").text
    assert not bridges.treatments.filter(may_stand=True).exists()
