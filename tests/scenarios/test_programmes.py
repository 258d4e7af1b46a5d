"""Works programmes, from the form's inputs to the stored result."""

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import silently
from bridgeapp.networks.services import note_settings_change
from bridgeapp.ui.spreadsheets import xlsx_bytes
from inventory.models import Work
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.services.analyses import analyse
from scenarios.programmes.services.changes import with_line_moved
from scenarios.risk.services.cartography import Cartography
from tests.support.nbi import load
from tests.support.scenarios import as_posted, computed, exported, paper_text, workbook
from tests.support.tables import text_file

YEARS = {"first_year": 2027, "last_year": 2031}
TARGET = {"at_most": 10, "unit": "area", "state": "iqoa:2", "year": None, "force": "required"}


@pytest.fixture
def roads(network):
    """Forty bridges of one size; in each of two centres, four are in 2E and two in 3."""
    grades = ["3", "2E", "2E", "2", "2", "2", "2", "1", "1", "1"]
    rows = [
        f"B{n:02},2026,{grades[n % 10]},{'North' if n < 20 else 'South'},100,{5000 + 900 * n}"
        for n in range(40)
    ]
    load(network, text_file("id,date,IQOA,centre,deck area,traffic", *rows))
    return network


def plan(network, **inputs):
    return computed(network, **{"budget": 150_000, **YEARS} | inputs)


def refusal(network, **inputs):
    with pytest.raises(UserError) as caught:
        plan(network, **inputs)
    return str(caught.value), [offer["changes"] for offer in caught.value.offers]


def order(structure, year, duty, **terms):
    return {"structure": structure, "year": year, "duty": duty} | terms


def test_each_year_and_envelope_keeps_its_budget(roads):
    changes = [{"year": 2029, "budget": 300_000, "preventive_pct": 50}]
    outcome = plan(roads, preventive_pct=30, budget_changes=changes, setup_cost=1000).outcome
    assert outcome["budgets"] == [150_000] * 2 + [300_000] * 3
    preventive = np.array([45_000] * 2 + [150_000] * 3)
    for method in ("ranking", "optimised"):
        result = {name: np.array(outcome[method][name]) for name in ("spend", "preventive")}
        assert result["preventive"].min() > 0
        assert (result["preventive"] <= preventive + 0.01).all()
        assert (result["spend"] - result["preventive"] <= outcome["budgets"] - preventive + 1).all()


def test_a_centre_with_no_share_gets_nothing(roads):
    scenario = plan(roads, centre_shares=[{"centre": "South", "share_pct": 100}])
    assert {line.structure.centre for line in scenario.works} == {"South"}
    assert scenario.lines.get(is_funded=False, number="B00").reason == "too_dear"


def test_outside_the_perimeter_structures_age_with_no_works(roads):
    scenario = plan(roads, centre="North", budget=10**6)
    assert scenario.assumptions["components"] == 20
    none, planned = (
        Cartography(scenario.assessments.get(method=method), "safety").danger[-1]
        for method in ("no_works", "optimised")
    )
    assert (planned[20:] == none[20:]).all()
    assert planned[:20].sum() < none[:20].sum()


def test_faster_ageing_starts_from_the_same_state_and_costs_scale(roads):
    usual, changed = plan(roads), plan(roads, ageing_change_pct=50, cost_change_pct=20)
    before, after = (scenario.outcome["no_works"] for scenario in (usual, changed))
    assert after["exposure_by_year"][0] == pytest.approx(before["exposure_by_year"][0])
    assert after["exposure_by_year"][2] == pytest.approx(before["exposure_by_year"][3], rel=1e-6)
    assert after["backlog"][0] == pytest.approx(1.2 * before["backlog"][0])


def test_a_target_by_grade_counts_what_the_grade_chart_shows(roads):
    result = plan(roads, budget=250_000, targets=[TARGET]).outcome["optimised"]
    area = np.array(result["grades"][0]["area"])
    assert result["targets"][0] == pytest.approx(100 * area[2:].sum(axis=0) / 4000, abs=1e-3)
    assert result["targets"][0][-1] <= 10


@pytest.mark.slow
def test_an_impossible_target_names_its_year_and_every_offer_works(roads):
    asked = {"budget": 90_000, "targets": [TARGET | {"at_most": 5, "year": 2030}]}
    message, offers = refusal(roads, **asked)
    assert "of deck area in 2E or worse, every year from 2030” cannot be met in 2030" in message
    nearest, enough, measured = (plan(roads, **asked | offer).outcome for offer in offers)
    assert nearest["optimised"]["meets"] == enough["optimised"]["meets"] == [True]
    assert enough["search"]["floor"] <= enough["budgets"][0] > 90_000
    assert measured["optimised"]["meets"] == [False]
    copied = SavedProgramme(roads.scenarios.first()).values_to_copy()
    assert computed(roads, **copied).inputs["basis"] == "components"


@pytest.mark.parametrize("terms", [{}, {"preventive_pct": 40}, {"carry_over": True}])
def test_orders_beyond_the_budget_name_the_year_and_the_offer_pays_for_them(roads, terms):
    contract = order("B00", 2028, "contracted", works="structural repair", price=400_000)
    message, [offer] = refusal(roads, orders=[contract], **terms)
    assert "2028, the works that you order need €400,000" in message
    scenario = plan(roads, orders=[contract], **terms | offer)
    assert scenario.outcome["budgets"][0] == scenario.outcome["budgets"][2] == 150_000
    line = scenario.works.get(method="optimised", number="B00", year=2028)
    assert (line.price, line.reason) == (400_000, "contracted")


@pytest.mark.slow
def test_the_budget_for_a_confidence_is_confirmed_on_fresh_draws(roads):
    asked = {"question": "least_budget", "targets": [TARGET], "futures": 400}
    outcome = plan(roads, confidence_pct=70, **asked).outcome
    assert outcome["budgets"][0] > outcome["search"]["on_average"]
    assert 0.7 <= outcome["optimised"]["simulation"]["chance"]["value"] < 0.85


def test_a_search_keeps_its_inputs_and_its_copy_opens_on_the_budget_found(roads):
    saved = SavedProgramme(plan(roads, question="least_budget", budget=None, targets=[TARGET]))
    assert saved.inputs.budget == 0
    assert saved.values_to_copy()["budget"] == saved.outcome.budgets[0] > 0


def test_a_line_is_moved_or_forbidden_and_a_need_is_pinned(roads):
    scenario = plan(roads, budget=90_000)
    line = scenario.works.get(method="optimised", number="B30")

    def years_of(number, inputs):
        works = computed(roads, **inputs.to_values()).works.filter(
            method="optimised", number=number
        )
        return [(work.year, work.reason) for work in works]

    assert years_of("B30", with_line_moved(line, line.year + 1)) == [(line.year + 1, "imposed")]
    assert line.year not in dict(years_of("B30", with_line_moved(line, None)))
    need = scenario.lines.filter(is_funded=False).first()
    assert years_of(need.number, with_line_moved(need, 2027)) == [(2027, "imposed")]


def test_finished_works_are_recorded_once_and_leave_the_next_programme(roads, member):
    client, line = member(roads, "manager"), plan(roads).works.filter(number="B30").first()
    assert "Funded in 2027" in client.get(roads.url("line", line.pk)).text
    url = roads.url("line-record", line.pk)
    assert "in the future" in client.post(url, {"done_in": 2199}).text
    assert client.post(url, {"done_in": 2026, "cost": "81,000"}).status_code == 302
    assert "recorded already" in client.post(url, {"done_in": 2026, "done_on": "2026-01-01"}).text
    work = Work.objects.get()
    assert (work.structure.number, work.cost, work.result_grade.code) == ("B30", 81_000, "2")
    assert not plan(roads).works.filter(number="B30").exists()


def test_works_in_the_year_of_an_inspection_need_their_day(roads, member):
    load(roads, text_file("id,date,IQOA", "B30,2026-01-02,3"))
    client, line = member(roads, "manager"), plan(roads).works.filter(number="B30").first()
    url = roads.url("line-record", line.pk)
    assert "done_on" in client.post(url, {"done_in": 2026}).context["done_form"].errors
    assert not Work.objects.exists()
    client.post(url, {"done_in": 2026, "done_on": "2026-01-03"})
    assert str(Work.objects.get().done_on) == "2026-01-03"


def test_forbidding_a_line_never_deletes_its_contract(roads):
    works = plan(roads).works.filter(number="B30").first().action
    contract = order("b30", 2028, "contracted", works=works, price=50_000)
    line = plan(roads, orders=[contract]).works.get(method="optimised", reason="contracted")
    with pytest.raises(UserError, match="contracted for 2028"):
        with_line_moved(line, None)
    [moved] = with_line_moved(line, 2029).orders
    assert (moved.year, moved.duty, moved.price) == (2029, "contracted", 50_000)


def read(network, content, name="orders.csv"):
    file = SimpleUploadedFile(
        name, content.encode("cp1252") if isinstance(content, str) else content
    )
    return ProgrammeForm(network, {"budget": 1, **YEARS}, {"orders_file": file})


@pytest.mark.parametrize(
    "content",
    [
        'Structure,Year,Order,Works,Price\nB00,2028,contracted,Structural repair,"250,000"\n',
        "Marchés\r\r Ouvrage ;Année;Statut;Travaux;Prix (€)\rb00;2028,0;Engagé;structural "
        "repair;250 000,00 €\rTotal;;;;250 000",
        xlsx_bytes(
            {
                "a": [
                    ["Order", "Structure", "Works", "Year", "Price"],
                    ["Contracted", "B00", "Structural repair", 2028, 250000.0],
                ]
            }
        ),
    ],
    ids=["plain", "french", "xlsx"],
)
def test_orders_are_read_however_they_were_saved(roads, content):
    form = read(roads, content)
    assert not form.errors
    [row] = form.inputs().orders
    assert (row.structure.upper(), row.year, row.duty) == ("B00", 2028, "contracted")
    assert row.price == 250_000


def test_every_faulty_order_is_named_by_file_row_and_column(roads):
    rows = "X9,2028,imposed,\nB01,2050,imposed,\nB02,2028,maybe,\nB03,2028,contracted,Paint\n"
    first, *faults = read(roads, f"Structure,Year,Order,Works\n{rows}").errors["orders_file"]
    assert first.startswith("orders.csv")
    assert [fault.split(", value")[0] for fault in faults] == [
        "Row 2, column “Structure”",
        "Row 3, column “Year”",
        "Row 4, column “Order”",
        "Row 5, column “Works, if contracted”",
    ]


@pytest.mark.parametrize(
    ("inputs", "error"),
    [
        ({"question": "least_cost"}, "needs a target"),
        ({"targets": [TARGET | {"at_most": 120}]}, "at most the whole"),
        ({"targets": [TARGET | {"year": 2040}]}, "from 2027 to 2031"),
        ({"targets": [TARGET | {"at_most": "x"}]}, "Row 1, “At most”"),
        ({"futures": 10**6}, "from 0 to 100,000"),
        ({"centre": "North", "orders": [order("B30", 2027, "imposed")]}, "cannot be followed"),
        ({"bugdet": 1}, "Unknown input"),
    ],
)
def test_a_faulty_request_is_refused_in_words(roads, inputs, error):
    assert error in refusal(roads, **inputs)[0]


def test_a_copy_posts_back_the_same_inputs(roads, member):
    inputs = {"targets": [TARGET], "orders": [order("B01", None, "forbidden")], "budget": 300_000}
    scenario, client = plan(roads, carry_over=True, **inputs), member(roads, "director")
    form = client.get(roads.url("scenario-create"), {"copy": scenario.pk}).context["form"]
    client.post(roads.url("scenario-create"), as_posted(form.initial))
    assert roads.jobs.get().arguments["inputs"] == scenario.inputs


@pytest.mark.parametrize(("richer", "is_explained"), [(90, False), (120, True)])
def test_a_curve_says_why_more_money_leaves_more_exposure(roads, member, richer, is_explained):
    scenario = plan(roads, budget=130_000)
    others = {"high_risks": 1, "backlog": 1, "present_cost": 1}
    trials = [
        {"factor": factor, "budget": factor * 130_000, "is_reachable": True, "changes": {}}
        | {method: others | {"exposure": exposure} for method in ("ranking", "optimised")}
        for factor, exposure in ((1, 100), (2, richer))
    ]
    scenario.analyses.create(name="curve", trials=trials)
    page = member(roads, "viewer").get(scenario.get_absolute_url(), {"outcome": "exposure"}).text
    assert ("can leave more risk" in page) == is_explained


@pytest.mark.slow
@pytest.mark.slow
def test_the_analyses_start_from_the_scenario_s_own_figures(roads, member):
    scenario = plan(roads, budget=130_000, targets=[TARGET], futures=100)
    own = scenario.outcome["optimised"]
    trials = analyse(scenario, "curve", silently).trials["trials"]
    curve = {trial["factor"]: trial for trial in trials}
    assert curve[1]["optimised"]["exposure"] == pytest.approx(own["exposure"])
    assert curve[1]["optimised"]["chance"] == own["simulation"]["chance"]
    assert not curve[0.5]["is_reachable"]
    assert curve[0.5]["optimised"]["chance"]["value"] < curve[2]["optimised"]["chance"]["value"]
    assert "Budget against outcome" in member(roads, "viewer").get(scenario.get_absolute_url()).text
    note_settings_change(roads)
    roads.refresh_from_db()
    with pytest.raises(UserError, match="data has changed"):
        analyse(scenario, "sensitivity", silently)


def test_compared_scenarios_share_their_draws_and_list_the_works_that_moved(roads, member):
    asked = {"targets": [TARGET | {"force": "measured"}], "futures": 200}
    first, same = plan(roads, name="A", **asked), plan(roads, name="B", **asked)
    cut = plan(roads, name="C", budget=90_000, **asked)
    client, url = member(roads, "viewer"), roads.url("scenario-compare")
    assert "0.0 ± 0.0 points" in client.get(url, {"id": [first.pk, same.pk]}).text
    assert exported(client, url, "moved", id=[first.pk, same.pk]) == []
    named = [
        set(scenario.works.filter(method="optimised").values_list("number", "year", "action"))
        for scenario in (first, cut)
    ]
    moved = exported(client, url, "moved", id=[first.pk, cut.pk])
    assert moved
    assert {row["Structure"] for row in moved} == {line[0] for line in named[0] ^ named[1]}
    assert all(row["A"] != row["C"] for row in moved)
    rows = {
        row["Figure"]: row for row in exported(client, url, "differences", id=[first.pk, cut.pk])
    }
    assert rows["Yearly budget"]["Difference"] == "-60000"
    assert "from two to six" in client.get(url, {"id": first.pk}, follow=True).text


def test_an_approved_scenario_is_frozen(roads, member):
    scenario, client = plan(roads), member(roads, "director")
    client.post(roads.url("scenario-approve", scenario.pk))
    member(roads, "administrator").post(roads.url("scenario-approve", scenario.pk))
    page = client.post(roads.url("scenario-delete", scenario.pk), follow=True).text
    assert "cannot be deleted" in page
    assert roads.scenarios.get().approved_by == str(client.user)


def test_the_paper_and_the_workbook_hold_the_result_and_keep_text_as_text(roads, member):
    name = '=1+1 <b>#panic("x")</b> $a$ *b*'
    scenario = plan(roads, name=name, budget=250_000, targets=[TARGET], futures=100)
    client, url = member(roads, "viewer"), scenario.get_absolute_url()
    paper = paper_text(client, url)
    for words in (name, "the optimised programme leaves", "placeholder costs", "Limits", "Draft"):
        assert words in paper
    sheets = workbook(client, url)
    assert sheets["Answer"][0][0] == name
    assert len(sheets["Named works Optimised"]) - 1 == scenario.outcome["optimised"]["named_works"]
    assert [row[2] for row in sheets["Year by year"][1:]] == scenario.outcome["optimised"]["spend"]
    assert len(sheets["Indicator history"]) == 41
    assert {"Unfunded needs", "Inputs", "Costs used"} < set(sheets)
