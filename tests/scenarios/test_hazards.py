"""Hazards and failing parts in the risk map, in programmes, and in the risk register."""

from datetime import date

import pytest

from scenarios.delivery.services.statuses import change_status
from scenarios.pages.services import approve
from scenarios.risk.rules import save_hazard_rules
from scenarios.risk.schema import SavedHazardRules
from scenarios.risk.services import explanation
from scenarios.risk.services.assessment import current_assessment
from scenarios.risk.services.cartography import Cartography
from scenarios.stock.hazards import flagged, standing_hazards
from tests.support import nbi
from tests.support.programmes import firm, plan
from tests.support.scenarios import exported, paper_text
from tests.support.tables import text_file

NEW = {"090": "726", "058": "9", "059": "9", "060": "9"}
QUIET = {"029": "100"}


@pytest.fixture
def bridges(network):
    file = nbi.coded(
        SOUND=NEW,
        SCOUR=NEW | QUIET | {"113": "2"},
        UNKNOWN=NEW | {"113": "U"},
        POSTED=NEW | {"041": "P"},
        CLOSED=NEW | {"041": "K", "029": "80000", "058": "5"},
        ARCH=NEW | QUIET | {"059": "3", "043B": "11", "113": "3"},
    )
    nbi.load(network, file)
    return network


def risks(network, member, **query):
    current_assessment(network)
    rows = exported(member(network, "viewer"), network.url("risk"), "risk", year=2026, **query)
    return {row["Structure"]: (row["Band"], row["Governed by"], row["Gravity"]) for row in rows}


def test_danger_is_the_worst_of_ageing_and_hazards(bridges, member):
    safety, availability = risks(bridges, member), risks(bridges, member, stake="availability")
    assert safety["SOUND"] == safety["POSTED"] == ("Negligible", "Ageing", "4")
    assert (safety["SCOUR"][:2], safety["UNKNOWN"][:2]) == (
        ("High", "Scour"),
        ("Moderate", "Scour"),
    )
    assert (safety["ARCH"][:2], safety["CLOSED"][2]) == (("High", "Ageing"), "3")
    assert availability["CLOSED"] == ("High", "Posted or closed", "6")
    assert availability["POSTED"][:2] == ("Moderate", "Posted or closed")
    assert set(risks(bridges, member, cause="scour")) == {"SCOUR", "UNKNOWN"}
    assert set(risks(bridges, member, flag="scour_critical")) == {"SCOUR", "ARCH"}


def test_a_failing_structure_is_high_on_any_road_unless_the_owner_lifts_the_rule(network, member):
    rows = ["A;2026-05-04;3U;Arch", "B;2026-05-04;2S;Arch", "C;2026-05-04;2;Arch"]
    nbi.load(network, text_file("id;date;IQOA;family", *rows))
    for structure in network.structures.all():
        structure.overrides.create(stake="safety", value=1, reason="A farm track")
    assert {number: own[0] == "High" for number, own in risks(network, member).items()} == {
        "A": True,
        "B": True,
        "C": False,
    }
    save_hazard_rules(network, SavedHazardRules(failing_is_high=False))
    network.assessments.all().delete()
    assert "High" not in {own[0] for own in risks(network, member).values()}


def test_the_explanation_multiplies_out_and_its_chances_reach_the_structure_s(state):
    cartography = Cartography(current_assessment(state), "safety")
    combined = 0
    for structure in state.structures.all()[:25]:
        rows = explanation.explain_components(cartography, structure, 2035)
        assert all(
            row.is_failing or row.danger == int(row.indicator * row.coefficient + 1e-9)
            for row in rows
        )
        chance = explanation.trajectory(cartography, structure).last.chance_high
        if words := explanation.combination([row.chance_high for row in rows]):
            assert f"chance of High is {explanation.percent(chance)}" in words
            combined += 1
    assert combined > 5


def test_a_mitigation_is_planned_from_the_budget_and_clears_its_hazard_once_done(bridges, member):
    saved = plan(bridges, futures=100, budget=3e6)
    project = firm(saved).get(number="SCOUR", treatment="Scour countermeasures")
    assert project.cost >= 150_000 + 150 * 305
    assert not firm(saved).filter(number="UNKNOWN", treatment="Scour countermeasures").exists()
    outcome = saved.outcome
    assert outcome.optimised.high_risks[-1] < outcome.no_works.high_risks[-1] - 1.5
    simulated = outcome.no_works.simulation.means["high_risks"][0]
    assert simulated == pytest.approx(outcome.no_works.high_risks[0], abs=0.3)
    assert all(own.scope.is_closed for own in saved.scenario.projects.filter(number="CLOSED"))

    approve(saved.scenario, None)
    replaced = firm(saved).get(
        number="ARCH", work_type__in=["replacement", "rehabilitation"], reason="urgent"
    )
    for own in (project, replaced):
        change_status(own, {"status": "done", "done_on": date(2026, 12, 1)}, None)
    still = flagged(standing_hazards(bridges), "scour_critical")
    is_cleared = any(own.is_cleared for own in replaced.scope.hazards)
    assert still == (set() if is_cleared else {replaced.structure_id})
    assert not firm(plan(bridges)).filter(number="SCOUR", treatment=project.treatment).exists()


def test_a_replacement_clears_scour_but_not_the_owner_s_own_hazard(bridges):
    nbi.load(bridges, text_file("id,hazard,level,date", "SCOUR,Rockfall,critical,2025"))
    order = {"structure": "SCOUR", "year": 2028, "duty": "imposed", "works": "replacement"}
    project = firm(plan(bridges, orders=[order], budget=5e6)).get(number="SCOUR")
    assert {own.hazard: own.is_cleared for own in project.scope.hazards} == {
        "scour": True,
        "Rockfall": False,
    }
    change_status(project, {"status": "done", "done_on": date(2026, 12, 1)}, None)
    own = standing_hazards(bridges, bridges.structures.filter(number="SCOUR"))
    assert {found.hazard: found.level for found in own} == {"scour": "low", "Rockfall": "critical"}


def test_a_project_lists_the_quantities_in_the_two_worst_states(bridges, member):
    rows = ["ARCH,2026-07-01,144,100,10,20,30,40", "ARCH,2026-07-01,330,50,50,0,0,0"]
    nbi.load(bridges, text_file("id,date,element,quantity,CS1,CS2,CS3,CS4", *rows))
    project = firm(plan(bridges, budget=3e6)).filter(number="ARCH").first()
    page = member(bridges, "viewer").get(bridges.url("project", project.pk)).text
    assert [(own.element, own.state_3, own.state_4) for own in project.scope.elements] == [
        ("144", 30, 40)
    ]
    assert "144 Reinforced concrete arch" in page


def test_the_register_takes_an_entry_once_and_shows_it_overdue(bridges, member):
    client = member(bridges, "manager")
    entry = {
        "hazard": "scour",
        "mitigation": "Riprap",
        "responsible": "District 3",
        "status": "open",
    }
    entry |= {"due_on": "2026-06-30", "version": 0}
    for _ in range(2):
        client.post(bridges.url("register-create"), entry)
    (row,) = exported(client, bridges.url("register"), "register")
    assert (set(row["Structures"].split(", ")), row["Status"]) == ({"SCOUR", "ARCH"}, "Overdue")
    assert "risk register: 1." in client.get(bridges.url("overview")).text
    url = bridges.url("register-edit", bridges.register.get().pk)
    assert "Someone has changed" in client.post(url, entry | {"status": "done"}).text
    assert "these numbers: X9" in client.post(url, entry | {"structures": "arch, X9"}).text
    assert "Riprap" in paper_text(
        client, plan(bridges).scenario.get_absolute_url(), export="chapter.pdf"
    )


def test_a_sheet_shows_the_whole_structure_whatever_the_filter_and_its_notes_whole(bridges, member):
    note = "The arch ring has opened along a third of its length, " * 3 + "near the east springing."
    bridges.structures.get(number="ARCH").inspections.update(notes=note)
    current_assessment(bridges)
    deck = bridges.component_kinds.get(code="deck")
    query = {
        "export": "sheets.pdf",
        "kind": deck.pk,
        "structure": bridges.structures.get(number="ARCH").pk,
    }
    text = paper_text(member(bridges, "viewer"), bridges.url("risk"), **query)
    for words in ("2026 High", "2035 High", "east springing", "Component: Deck", "NBI item 113: 3"):
        assert words in text


def test_a_mitigation_counts_however_its_title_is_spelt(bridges):
    rows = "id,works,year,works date", "SCOUR,scour COUNTERMEASURES,2026,2026-10-01"
    nbi.load(bridges, text_file(*rows))
    critical = flagged(standing_hazards(bridges), "scour_critical")
    assert [bridges.structures.get(pk=pk).number for pk in critical] == ["ARCH"]
