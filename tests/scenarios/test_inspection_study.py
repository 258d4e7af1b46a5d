"""Inspection studies, from the form to the papers and the calendar."""

import pytest

from bridgeapp.errors import UserError
from inventory.schedule import months_after, next_inspections
from scenarios.studies.inspection.forms.question import InspectionForm
from scenarios.studies.inspection.services.adoption import adopt
from scenarios.studies.inspection.study import Study
from tests.support.nbi import load
from tests.support.scenarios import as_posted, computed, paper_text, workbook
from tests.support.tables import text_file

FIVE_YEARS = {"shortest_years": 5, "longest_years_of_overall": 5, "threshold_of_overall": "3"}
FIVE_YEARS |= {"ceiling_of_overall": "own", "months_of_overall": 60}


def study(network, case, **changes):
    inputs = InspectionForm.opening(network, {"case": case}) | {"cycles": None}
    return computed(network, "inspection", **inputs | changes)


@pytest.fixture
def roads(network):
    """B0 is due for repair, and B1 is watched every year."""
    rows = [f"B{n},2020-07-01,{'2' if n else '3'},400" for n in range(6)]
    load(network, text_file("id,date,IQOA,deck area", *rows))
    network.structures.filter(number="B1").update(inspection_interval_months=12)
    return network


@pytest.mark.parametrize(
    ("case", "years", "cost"),
    [("a", 3, 1.65), ("b", 6, 1.948), ("c", 7, 1.738), ("grades", 5, 1.8417)],
)
def test_each_example_gives_its_reference_optimum(network, case, years, cost):
    best = Study(study(network, case)).best
    assert (best["years"], best["cost"]) == (years, pytest.approx(cost, rel=0.001))


def test_the_form_as_it_opens_leads_to_a_note_and_a_comparison(network, member, run_jobs):
    client, url = member(network, "engineer"), network.url("study-create") + "?kind=inspection"
    client.post(url, as_posted(client.get(url).context["form"].defaults | {"cycles": 2000}))
    run_jobs()
    first = network.scenarios.get()
    assert "Inspect every 3 years" in paper_text(client, first.get_absolute_url())
    assert len(workbook(client, first.get_absolute_url())["All the policies"]) == 11
    other = study(network, "a", offer="catalogue", searches_threshold=True, discount_pct=4)
    assert len(other.outcome["policies"]) == 2 * 6 * 10
    assert "Present value" in client.get(other.get_absolute_url()).text
    assert (
        "Differences" in client.get(network.url("study-compare"), {"id": [first.pk, other.pk]}).text
    )


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        ({"abruptness": 0.5}, "abruptness", "from 1 to 20"),
        ({"shortest_years": 3, "ceiling_defect": "us"}, "shortest_years", "at most 2"),
        ({"growth_pct": 0.1, "offer": "qualities"}, "longest_years_defect", "140 policies"),
        ({"growth_pct": 0.1, "cycles": 100_000}, "cycles", "cycles can be simulated"),
        ({"subject": "typed", "threshold_typed": 6}, "threshold_typed", "from 2 to 5"),
        ({"subject": "fitted"}, "component", "required"),
    ],
)
def test_faults_are_refused_at_their_field(network, given, field, words):
    assert words in InspectionForm(network, given).errors[field][0]


def test_a_limit_that_nothing_meets_offers_one_that_is_met(network):
    with pytest.raises(UserError, match=r"The safest has 0\.916") as caught:
        study(network, "a", most_failures=0.1)
    assert Study(study(network, "a", **caught.value.offers[0]["changes"])).best["years"] == 1


def test_a_chosen_structure_fills_the_form_under_its_legal_ceiling(roads):
    query = {"structure": str(roads.structures.get(number="B2").pk)}
    scenario = computed(roads, "inspection", **InspectionForm.opening(roads, query), cycles=5000)
    best = Study(scenario).best
    assert scenario.outcome["workload"]["structures"] == 1
    assert max(row["years"] for row in scenario.outcome["policies"] if row["is_allowed"]) == 3
    drawn = best["simulated"]
    assert drawn["cost"] == pytest.approx(best["cost"], abs=2 * drawn["margin"])


def test_adoption_feeds_the_calendar_and_spares_watched_structures(roads, member):
    scenario, client = study(roads, "network", **FIVE_YEARS), member(roads, "engineer")
    workload, url = scenario.outcome["workload"], roads.url("study-adopt", scenario.pk)
    assert workload["today"]["inspection_cost"] == pytest.approx(1500 * (1 + 5 / 3))
    assert workload["proposed"]["inspections"] == pytest.approx(1 + 1 / 3 + 4 / 5)
    assert "Expected failures rise" in paper_text(client, scenario.get_absolute_url())
    roads.structures.filter(number="B2").update(inspection_interval_months=6)
    assert member(roads, "manager").post(url).status_code == 403
    assert "3 structures" in client.get(url).text
    client.post(url)
    months = {"B0": 36, "B1": 12, "B2": 6, "B3": 60, "B4": 60, "B5": 60}
    for row in next_inspections(roads, roads.structures.all()):
        assert row["due"] == months_after(row["last"], months[row["number"]])
    assert roads.changes.filter(cause="edit", user=client.user).count() == 3
    assert adopt(scenario, None) == 0


def test_a_longer_interval_found_with_no_ceiling_is_not_adopted(roads):
    scenario = study(roads, "network", **FIVE_YEARS | {"ceiling_of_overall": "none"})
    with pytest.raises(UserError, match="no ceiling"):
        adopt(scenario, None)
