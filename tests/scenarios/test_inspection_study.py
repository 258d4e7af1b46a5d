"""Inspection studies, from the form to the papers and the calendar."""

import pytest

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import silently
from inventory.schedule import months_after, next_inspections
from scenarios.studies.inspection.forms.question import InspectionPolicyForm
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.schema.inputs import Inputs
from scenarios.studies.inspection.schema.outcome import Placeholder
from scenarios.studies.inspection.services.adoption import adopt
from scenarios.studies.inspection.services.compute import compute
from tests.support.nbi import load
from tests.support.scenarios import as_posted, computed, paper_text, workbook
from tests.support.tables import text_file

FIVE_YEARS = {"shortest_years": 5, "longest_years_of_overall": 5, "threshold_of_overall": "3"}
FIVE_YEARS |= {"ceiling_of_overall": "own", "months_of_overall": 60}


def study(network, case, **changes):
    inputs = InspectionPolicyForm.opening(network, {"case": case}) | {"cycles": None}
    return SavedInspectionStudy(computed(network, "inspection", **inputs | changes))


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
    best = study(network, case).best
    assert (best.years, best.cost) == (years, pytest.approx(cost, rel=0.001))


def test_the_form_as_it_opens_leads_to_a_note_and_a_comparison(network, member, run_jobs):
    client, url = member(network, "engineer"), network.url("study-create") + "?kind=inspection"
    client.post(url, as_posted(client.get(url).context["form"].defaults | {"cycles": 2000}))
    run_jobs()
    first = network.scenarios.get()
    assert "Inspect every 3 years" in paper_text(client, first.get_absolute_url())
    assert len(workbook(client, first.get_absolute_url())["All the policies"]) == 11
    other = study(network, "a", offer="catalogue", searches_threshold=True, discount_pct=4)
    assert len(other.outcome.policies) == 2 * 6 * 10
    assert "Present value" in client.get(other.scenario.get_absolute_url()).text
    assert (
        "Differences"
        in client.get(network.url("study-compare"), {"id": [first.pk, other.scenario.pk]}).text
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
    assert words in InspectionPolicyForm(network, given).errors[field][0]


def test_a_limit_that_nothing_meets_offers_one_that_is_met(network):
    with pytest.raises(UserError, match=r"The safest has 0\.916") as caught:
        study(network, "a", most_failures=0.1)
    assert study(network, "a", **caught.value.offers[0]["changes"]).best.years == 1


def test_a_chosen_structure_fills_the_form_under_its_legal_ceiling(roads):
    query = {"structure": str(roads.structures.get(number="B2").pk)}
    scenario = computed(
        roads, "inspection", **InspectionPolicyForm.opening(roads, query), cycles=5000
    )
    saved = SavedInspectionStudy(scenario)
    assert saved.outcome.workload.structures == 1
    assert max(policy.years for policy in saved.outcome.policies if policy.is_allowed) == 3
    drawn = saved.best.simulated
    assert drawn.cost == pytest.approx(saved.best.cost, abs=2 * drawn.margin)


def test_adoption_feeds_the_calendar_and_spares_watched_structures(roads, member):
    saved, client = study(roads, "network", **FIVE_YEARS), member(roads, "engineer")
    workload, url = saved.outcome.workload, roads.url("study-adopt", saved.scenario.pk)
    assert workload.today.inspection_cost == pytest.approx(1500 * (1 + 5 / 3))
    assert workload.proposed.inspections == pytest.approx(1 + 1 / 3 + 4 / 5)
    assert "Expected failures rise" in paper_text(client, saved.scenario.get_absolute_url())
    roads.structures.filter(number="B2").update(inspection_interval_months=6)
    assert member(roads, "manager").post(url).status_code == 403
    assert "3 structures" in client.get(url).text
    client.post(url)
    months = {"B0": 36, "B1": 12, "B2": 6, "B3": 60, "B4": 60, "B5": 60}
    for row in next_inspections(roads, roads.structures.all()).to_dict("records"):
        assert row["due"] == months_after(row["last"], months[row["number"]])
    assert roads.changes.filter(cause="edit", user=client.user).count() == 3
    assert adopt(saved, None) == 0


def test_a_longer_interval_found_with_no_ceiling_is_not_adopted(roads):
    saved = study(roads, "network", **FIVE_YEARS | {"ceiling_of_overall": "none"})
    with pytest.raises(UserError, match="no ceiling"):
        adopt(saved, None)


@pytest.mark.parametrize(
    "given",
    [
        {"offer": "catalogue", "ceiling_defect": "own", "months_defect": 50},
        {"subject": "typed", "threshold_typed": 4},
        {"subject": "fitted"},
        {"subject": "fitted", "restored_of_overall": "1", **FIVE_YEARS},
    ],
)
def test_inputs_stored_flat_or_nested_give_back_the_values_of_the_form(roads, given):
    form = InspectionPolicyForm(roads, given)
    assert form.is_valid()
    flat = form.cleaned_values()
    for stored in (flat, form.inputs().to_stored()):
        assert Inputs.from_stored(stored).to_values() == flat


def test_a_placeholder_is_reported_until_it_is_changed(roads):
    assert len(study(roads, "network").assumptions.placeholders) == 5
    technique = {"name": "Drone", "price": 900, "too_good_pct": 10, "too_bad_pct": 10}
    changes = {"techniques_of_overall": [technique], "failure_multiple_of_overall": 5}
    assert study(roads, "network", **changes).assumptions.placeholders == [
        Placeholder.MISRATING,
        Placeholder.FAILURE_PROBABILITIES,
        Placeholder.REPAIR_COSTS,
    ]


def test_a_structure_retired_while_the_study_waits_is_named(roads):
    inputs = InspectionPolicyForm.checked(roads, {"subject": "fitted", "numbers": "B2\nB3"})
    roads.structures.filter(number="B3").update(is_retired=True)
    with pytest.raises(UserError, match="outside the filters: B3"):
        compute(roads, inputs, None, silently)
    assert not roads.scenarios.exists()


def test_an_adoption_can_be_replaced_and_undone_and_keeps_its_study_current(roads, member):
    def months():
        return dict(roads.structures.values_list("number", "inspection_interval_months"))

    before, client = months(), member(roads, "engineer")
    yearly = study(
        roads, "network", **FIVE_YEARS | {"shortest_years": 1, "longest_years_of_overall": 1}
    )
    assert adopt(yearly, None) == 5
    assert not roads.scenarios.get().is_stale
    adopted = months()
    corrected = study(roads, "network", **FIVE_YEARS)
    assert adopt(corrected, None) == 4
    assert (months()["B1"], months()["B5"]) == (12, 60)
    for saved, expected in (corrected, adopted), (yearly, before):
        client.post(roads.url("study-adopt", saved.scenario.pk), {"undo": ""})
        assert months() == expected
