"""The pages of a programme of projects: its lists, its exports, and what is done from them."""

import json
from html import unescape

import pytest
from django.utils.html import strip_tags

from scenarios.programmes.schema.inputs import Inputs
from scenarios.risk.services.assessment import current_assessment
from tests.support import nbi
from tests.support.programmes import POOR, firm, load_bridges, plan
from tests.support.scenarios import exported, paper_text, workbook
from tests.support.tables import text_file

CONTRACT = {"structure": "B07", "year": 2029, "duty": "contracted", "works": "Repair", "price": 3e5}


@pytest.fixture
def bridges(network):
    return load_bridges(network, 10)


@pytest.fixture
def client(network, member):
    return member(network, "administrator")


def words(response):
    return " ".join(unescape(strip_tags(response.text)).split())


def asked(network):
    return Inputs.from_stored(network.jobs.filter(kind="scenario").first().arguments["inputs"])


def orders(inputs):
    return {(row.structure, row.year, row.duty, row.works, row.price) for row in inputs.orders}


def test_every_page_gives_the_same_figures_with_no_works(bridges, client):
    worn = (nbi.row(f"W{n}", i090="326", i058=4, i059=3, i060=4, i029=90_000) for n in range(3))
    nbi.load(bridges, nbi.file(*worn))
    bridges.handback_year = 2032
    bridges.save()
    saved, other = (plan(bridges, basis=basis, budget=6e5) for basis in ("projects", "components"))
    no_works, url = saved.outcome.no_works, saved.scenario.get_absolute_url()
    count, poor = no_works.high_risk_structures[-1], no_works.shares["poor"][-1]
    assert count > 1
    current_assessment(bridges)

    overview = client.get(bridges.url("overview"))
    assert overview.context["risk_tiles"][-1].totals.high_risk_structures == pytest.approx(
        count, 1e-3
    )
    assert f"With no works, expect {poor:.1f} % of the deck area in 2032" in words(overview)
    pane = client.get(bridges.url("risk"), {"year": 2032}).context["pane"]
    assert pane.expected == pytest.approx(count, 1e-3)
    for text in (words(client.get(url)), paper_text(client, url)):
        assert f"against {poor:.1f} % with no works" in text
        assert f"against {count:.0f}." in text
    assert f"Structures at high risk, expected: {count:.0f}." in paper_text(client, url)
    both = {"id": [saved.scenario.pk, other.scenario.pk]}
    rows = exported(client, bridges.url("scenario-compare"), "baselines", **both)
    [row] = [row for row in rows if row["Figure"].startswith("No works · Structures at high")]
    assert float(row[saved.scenario.name]) == pytest.approx(count, 1e-3)
    assert float(row["Difference"]) == pytest.approx(0, abs=1e-3)


def test_the_list_the_map_and_the_exports_hold_the_same_projects(bridges, client):
    bridges.structures.filter(number="B00").update(name="<b>=1+1", latitude=None, longitude=None)
    pin = {"structure": "B00", "year": 2028, "duty": "imposed", "works": "rehabilitation"}
    saved = plan(bridges, targets=[POOR | {"at_most": 20}], orders=[pin], futures=100)
    url, pk = saved.scenario.get_absolute_url(), saved.scenario.pk
    expected = {(project.number, project.year) for project in firm(saved)}
    watched = saved.scenario.projects.filter(standing="watched").count()
    assert "B00" in dict(expected)
    assert watched

    rows = exported(client, url, "projects")
    assert {(row["Structure"], int(row["Year"])) for row in rows} == expected
    assert "Deck 4 → 7; Superstructure 6; " in next(
        row["Grades, before and after"] for row in rows if row["Structure"] == "B00"
    )
    book = workbook(client, url)
    assert len(book["Firm projects"]) - 1 == len(expected)
    column = book["Firm projects"][0].index("Cost")
    spent = sum(row[column] for row in book["Firm projects"][1:])
    assert spent == pytest.approx(sum(saved.outcome.optimised.firm_spend))
    assert len(book["Watch list"]) - 1 == watched
    assert any("<b>=1+1" in row for row in book["Firm projects"])
    features = json.loads(client.get(bridges.url("project-layer", pk)).content)["features"]
    fields = [feature["properties"] for feature in features]
    assert {
        (own["structure"], own["year"]) for own in fields if own["standing"] == "firm"
    } == expected
    assert len(features) == len(expected) + watched
    points = client.get(bridges.url("project-points", pk)).json()
    assert len(points["codes"]) == len(features) - 1
    assert client.get(points["ids"][0]).status_code == 200
    page = client.get(url).text
    assert "Unlocated, and not drawn: 1." in page
    assert "<b>=1+1" not in page
    structure = client.get(bridges.structures.get(number="B00").get_absolute_url())
    assert bridges.url("project", firm(saved).get(number="B00").pk) in structure.text


def test_a_project_is_moved_changed_or_forbidden_and_a_contract_is_never_dropped(bridges, client):
    saved = plan(bridges, orders=[CONTRACT])
    contract = ("B07", 2029, "contracted", "repair", 3e5)
    free, let = (bridges.url("project", firm(saved).get(number=own).pk) for own in ("B00", "B07"))
    year, [own] = (project := firm(saved).get(number="B00")).year, project.scope.treatments
    for posted, order in (
        ({"when": 2031}, ("B00", 2031, "imposed", own.code, None)),
        ({"when": 2031, "treatment": "new-deck"}, ("B00", 2031, "imposed", "new-deck", None)),
        ({"when": "not-then"}, ("B00", year, "forbidden", "", None)),
        ({"when": "never"}, ("B00", None, "forbidden", "", None)),
    ):
        assert client.post(free, posted).status_code == 302
        assert orders(asked(bridges)) == {contract, order}
    for posted in (
        {"when": "never"},
        {"when": "not-then"},
        {"when": 2029, "treatment": "new-deck"},
    ):
        assert "are contracted for 2029" in client.post(let, posted).text
    client.post(let, {"when": 2030})
    assert orders(asked(bridges)) == {("B07", 2030, "contracted", "repair", 3e5)}

    bridges.structures.filter(number="B00").update(number="NEW", former_numbers="B00")
    client.post(free, {"when": 2031, "treatment": "new-deck"})
    again = plan(bridges, **asked(bridges).to_values())
    assert firm(again).filter(number="NEW", year=2031, treatment="New deck").exists()


def test_a_project_recorded_as_done_is_not_planned_again(bridges, client):
    imposed = {"year": 2027, "duty": "imposed"}
    pins = [
        imposed | {"structure": number, "works": works}
        for number, works in (
            ("B00", "rehabilitation"),
            ("B01", "replacement"),
            ("B06", "preservation"),
        )
    ]
    saved = plan(bridges, budget=1e9, orders=pins)
    for number in ("B00", "B01", "B06"):
        url = bridges.url("project-record", firm(saved).get(number=number).pk)
        if number != "B06":
            assert "Give the day on which" in client.post(url, {"done_in": 2026}).text
        done = {"done_in": 2026, "done_on": "2026-11-02", "cost": 1000}
        assert client.post(url, done).status_code == 302
        assert "recorded already" in client.post(url, done).text
        costs = bridges.structures.get(number=number).works.values_list("cost", flat=True)
        assert sum(filter(None, costs)) == 1000
    # With no target, the plan would follow a ceiling that simulated futures set.
    later = plan(bridges, budget=1e9, targets=[POOR | {"at_most": 100}]).scenario.projects
    grades = {own.number: [part.before for part in own.scope.parts] for own in later.all()}
    assert (grades["B00"], grades["B01"]) == (["7", "6", "6"], ["9", "9", "9"])
    assert not later.filter(number="B06", treatment="Preservation").exists()
    assert later.filter(number="B08", treatment="Preservation").exists()


def test_on_an_urgent_structure_a_failed_part_of_another_trade_is_urgent_too(network):
    nbi.load(network, text_file("id,date,IQOA,JC,deck area", "U,2026,3U,4,100", "A,2026,2,4,100"))
    saved = plan(network, budget=1e6, basis="projects")
    urgent = firm(saved).get(number="U")
    assert (urgent.year, urgent.reason) == (2027, "urgent")
    assert {part.kind for part in urgent.scope.parts if part.is_treated} == {"overall", "JC"}
    assert not firm(saved).filter(number="A", reason="urgent").exists()


def test_a_project_of_several_trades_gives_the_cause_and_the_type_of_its_own_works(network, client):
    rows = "S,2026,2E,S,2,100", "T,2026,2E,,4,100", "W,2026,2,,3,100"
    nbi.load(network, text_file("id,date,IQOA,mention S,JC,deck area", *rows))
    target = {"state": "class:2E", "unit": "area", "at_most": 15, "force": "sought"}
    saved = plan(network, budget=1e6, basis="projects", targets=[target])
    url = saved.scenario.get_absolute_url()
    why = {row["Structure"]: row["Why"] for row in exported(client, url, "projects")}
    assert why["S"].startswith("Flagged S")
    assert firm(saved).filter(number="S").first().work_type == "maintenance"
    watched = exported(client, url, "watch-list", list="watched")
    assert any(row["When"].startswith("Whole structure: ") for row in watched)
