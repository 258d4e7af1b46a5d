"""Programmes of projects, from the form's inputs to the stored result."""

import io
import json

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import silently
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.forms.target_text import read_target
from scenarios.programmes.schema.analyses import Trials
from scenarios.programmes.services.analyses import analyse
from scenarios.risk.services.assessment import current_assessment
from scenarios.risk.services.totals import structure_totals
from tests.support import nbi
from tests.support.programmes import ASKED, POOR, firm, load_bridges, plan, refusal
from tests.support.scenarios import as_posted
from tests.support.tables import text_file


@pytest.fixture
def bridges(network):
    return load_bridges(network)


def command(*arguments):
    out, err = io.StringIO(), io.StringIO()
    call_command(*arguments, "--json", stdout=out, stderr=err)
    return json.loads(out.getvalue()), err.getvalue()


def test_firm_projects_and_the_reserve_make_the_spend_within_each_budget(bridges):
    saved = plan(bridges, inflation_pct=3)
    result, years = saved.outcome.optimised, saved.outcome.years
    listed = [sum(project.cost for project in firm(saved).filter(year=year)) for year in years]
    watched = saved.scenario.projects.filter(standing="watched")
    assert sum(listed) > 0
    assert listed == pytest.approx(result.firm_spend, abs=1)
    assert sum(project.cost for project in watched) == pytest.approx(sum(result.provision), abs=2)
    assert np.sum(list(result.spend_by_work_type.values()), 0) == pytest.approx(result.spend, abs=1)
    assert max(result.provision[:4]) <= 0.15 * ASKED["budget"] + 1
    for method in saved.outcome.methods.values():
        assert max(method.spend) <= ASKED["budget"] + 1
    assert len({project.number for project in firm(saved)}) == len(firm(saved))


@pytest.mark.slow
def test_with_no_target_it_leaves_no_more_poor_deck_than_worst_first(bridges):
    outcome = plan(bridges, budget=700_000).outcome
    assert outcome.optimised.keeps_ceilings
    assert outcome.optimised.shares["poor"][-1] <= outcome.ranking.shares["poor"][-1] + 0.01
    assert outcome.ranking.shares["poor"][-1] < outcome.no_works.shares["poor"][-1]


@pytest.mark.parametrize("basis", ["projects", "components"])
def test_every_basis_and_command_gives_the_same_figures_with_no_works(bridges, basis):
    no_works = plan(bridges, basis=basis, budget=0).outcome.no_works
    overview = structure_totals(current_assessment(bridges), "safety")
    step = overview.years.index(2032)
    printed, _ = command("risk", "--network", bridges.slug, "--year", "2032")
    expected = pytest.approx(overview.high_risk_structures[step], abs=1e-3)
    assert no_works.high_risk_structures[-1] == expected == printed["high_risk_structures"]
    assert no_works.high_risk_structures[-1] > 0
    for key, shares in no_works.shares.items():
        assert shares[-1] == pytest.approx(overview.shares[key][step], abs=1e-3)
        assert shares[-1] == pytest.approx(printed["shares"][key], abs=1e-3)


def test_the_backlog_is_the_same_by_projects_and_by_components(bridges):
    by_projects, by_components = (
        plan(bridges, basis=basis, budget=0, inflation_pct=2).outcome.no_works.backlog
        for basis in ("projects", "components")
    )
    assert by_projects == pytest.approx(by_components, rel=1e-5)
    assert by_projects[0] > 0


def test_a_target_counts_what_the_shares_show_over_its_own_span_and_scope(bridges):
    district = bridges.structures.get(number="B00").centre
    targets = [
        POOR | {"at_most": 6, "year": 2031},
        {"state": "class:good", "unit": "share", "at_least": 20, "year": 2029, "until": 2029},
        POOR | {"at_most": 5, "scope": {"centre": [district]}},
    ]
    saved = plan(bridges, targets=targets)
    result = saved.outcome.optimised
    assert result.meets == [True] * 3
    assert result.targets[0] == pytest.approx(result.shares["poor"], abs=1e-3)
    assert result.targets[1] == pytest.approx(result.shares_by_count["good"], abs=1e-3)
    ids = set(bridges.structures.filter(centre=district).values_list("pk", flat=True))
    within = structure_totals(saved.scenario.assessments.get(method="optimised"), "safety", ids)
    assert result.targets[2] == pytest.approx(within.shares["poor"], abs=1e-3)
    assert saved.outcome.no_works.meets == [False, True, False]


@pytest.mark.slow
def test_a_target_beyond_the_budget_names_the_nearest_and_every_offer_works(bridges):
    asked = {"budget": 200_000, "targets": [POOR | {"at_most": 6}]}
    message, offers = refusal(bridges, **asked)
    assert "The budget stands in the way" in message
    nearest, enough, sought = (plan(bridges, **asked | offer) for offer in offers)
    assert f"{nearest.inputs.targets[0].at_most:.2f}" in message
    assert nearest.outcome.optimised.meets == enough.outcome.optimised.meets == [True]
    assert enough.outcome.budgets[0] > enough.inputs.budget == 200_000
    assert sought.outcome.optimised.meets == [False]
    assert sought.outcome.optimised.reach[0].obstacle == "budget"


def test_a_target_below_the_floor_says_that_no_budget_helps(bridges):
    message, offers = refusal(bridges, budget=10**9, targets=[POOR | {"at_most": 0}])
    assert "No budget can do better than" in message
    assert not any(offer.get("question") == "least_budget" for offer in offers)


def test_only_the_perimeter_is_planned_counted_and_named(bridges):
    district = bridges.structures.get(number="B00").centre
    saved = plan(bridges, perimeter={"centre": [district]})
    assert {project.centre for project in saved.scenario.projects.all()} == {district}
    assert district in saved.outcome.perimeter_name["fr"]
    assert sum(row[0] for row in saved.outcome.no_works.grades[0].count) == pytest.approx(20, 1e-3)


@pytest.mark.slow
def test_orders_are_kept_and_a_contract_is_paid_at_its_price(bridges):
    orders = [
        {
            "structure": "B07",
            "year": 2029,
            "duty": "contracted",
            "works": "Replacement",
            "price": 9e5,
        },
        {"structure": "B13", "year": 2030, "duty": "imposed"},
        {"structure": "B30", "duty": "forbidden"},
    ]
    saved = plan(bridges, orders=orders)
    contract = firm(saved).get(number="B07")
    assert (contract.year, contract.cost, contract.reason) == (2029, 900_000, "contracted")
    assert {part.after for part in contract.scope.parts} == {"9"}
    assert firm(saved).get(number="B13").year == 2030
    assert saved.scenario.projects.get(number="B30").reason == "forbidden"
    again = ProgrammeForm.checked(bridges, saved.inputs.to_values())
    assert again.to_values() == saved.inputs.to_values()


def test_orders_are_read_from_a_file_by_their_treatment_s_name(bridges):
    text = "Ouvrage;Année;Statut;Traitement;Prix\nb07;2029;Engagé;replacement;900 000 €\n"
    files = {"orders_file": SimpleUploadedFile("orders.csv", text.encode("cp1252"))}
    form = ProgrammeForm(bridges, ASKED, files)
    assert not form.errors
    [order] = form.inputs().orders
    assert (order.works, order.price) == (bridges.treatments.get(name="Replacement").code, 900_000)


CONTRACT = {"structure": "B07", "year": 2029, "duty": "contracted", "works": "Replacement"}


@pytest.mark.parametrize(
    ("inputs", "error"),
    [
        ({"targets": [POOR | {"year": 2030}]}, "either “at most” or “at least”"),
        ({"targets": [POOR | {"at_most": 2, "year": 2031, "until": 2030}]}, "ends before"),
        ({"perimeter": {"centre": ["Nowhere"]}}, "Nowhere"),
        ({"kind": "deck"}, "whole structure"),
        ({"stake": "contract"}, "a target on a class"),
        ({"objective": "cost"}, "needs a target"),
        ({"orders": [CONTRACT | {"works": "Paint it"}]}, "not one of"),
        ({"orders": [CONTRACT, {"structure": "B07", "duty": "forbidden"}]}, "also forbidden"),
        ({"orders": [CONTRACT | {"price": 10**7}]}, "B07 in 2029, your orders go over a budget"),
    ],
)
def test_a_faulty_request_is_refused_in_words(bridges, inputs, error):
    assert error in refusal(bridges, **inputs)[0]


@pytest.mark.slow
def test_the_browser_opens_on_projects_and_a_copy_scales_its_budgets_once(bridges, member):
    client, url = member(bridges, "director"), bridges.url("scenario-create")
    assert client.get(url).context["form"].initial["basis"] == "projects"
    changes = [{"year": 2030, "budget": 2_000_000}]
    saved = plan(bridges, budget_changes=changes)
    copy = client.get(url, {"copy": saved.scenario.pk}).context["form"].initial
    client.post(url, as_posted(copy | {"perimeter": None, "budget_change_pct": -15}))
    asked = saved.inputs.from_stored(bridges.jobs.get().arguments["inputs"])
    assert asked.yearly_budgets().tolist() == [1_275_000] * 3 + [1_700_000] * 3
    assert (
        asked.replace(budget=1_500_000, budget_changes=saved.inputs.budget_changes) == saved.inputs
    )


@pytest.mark.parametrize(
    ("given", "basis"),
    [
        ({}, "components"),
        ({"targets": [{"at_most": 2, "unit": "area", "state": "nbi:5"}]}, "components"),
        ({"objective": "risk"}, "projects"),
        ({"targets": [POOR | {"at_most": 2}]}, "projects"),
    ],
)
def test_a_call_keeps_the_released_basis_unless_it_asks_what_only_projects_do(
    bridges, given, basis
):
    assert ProgrammeForm.checked(bridges, {"budget": 1} | given).basis == basis


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("poor<=2%", {"state": "class:poor", "at_most": 2, "unit": "area", "year": None}),
        (" Good >= 30,5 % @2030", {"at_least": 30.5, "year": 2030, "until": 2030}),
        ("fair<=60%count@2029-2031", {"unit": "share", "year": 2029, "until": 2031}),
        ("high<=3structures:nhs=yes", {"state": "high", "unit": "count", "scope": "nhs=yes"}),
    ],
)
def test_a_target_is_read_from_text(bridges, text, row):
    assert row.items() <= read_target(bridges, text).items()


@pytest.mark.parametrize("text", ["poor<2%", "poor<=2", "2E<=15%", "poor<=2%@30"])
def test_a_faulty_target_is_quoted(bridges, text):
    with pytest.raises(UserError, match=text):
        read_target(bridges, text)


def test_the_command_prints_the_released_keys_and_the_projects(bridges):
    arguments = ["plan", "--network", bridges.slug, "--budget", "1500000", "--to", "2030"]
    released, advice = command(*arguments, "--budget", "0")
    printed, notes = command(*arguments, "--target", "poor<=12%")
    assert "--basis projects" in advice
    assert "--basis projects" not in notes
    assert printed.keys() >= {*released, "benefit_cost"}
    for method in ("no_works", "ranking", "optimised"):
        assert printed[method].keys() >= released[method].keys()
    assert printed["optimised"]["shares"]["poor"][-1] <= 12
    parts = {project["structure"]: project["parts"] for project in printed["optimised"]["projects"]}
    assert [(part["kind"], part["before"]) for part in parts["B30"]] == [
        ("deck", "4"),
        ("superstructure", "6"),
        ("substructure", "6"),
    ]
    assert all(int(part["after"]) > 4 for own in parts.values() for part in own)


@pytest.mark.slow
def test_years_past_the_window_follow_the_rule_and_keep_their_budget(bridges):
    outcome = plan(bridges, last_year=2046, budget=600_000).outcome
    assert (outcome.window_years, len(outcome.optimised.shares["poor"])) == (15, 20)
    assert outcome.optimised.firm_spend[15:] == [0] * 5
    assert 0 < max(outcome.optimised.spend[15:]) <= 600_001
    assert outcome.optimised.shares["poor"][-1] < outcome.no_works.shares["poor"][-1]


def test_on_iqoa_one_project_gathers_a_structure_s_trades(network):
    rows = [
        f"P{n},2026,{grade},{pier},{joint},400,30000"
        for n, (grade, pier, joint) in enumerate(
            [("3", 3, 4), ("2E", 1, 1), ("2", 3, 1), ("1", 1, 1)]
        )
    ]
    nbi.load(network, text_file("id,date,IQOA,PP,JC,deck area,traffic", *rows))
    saved = plan(network, targets=[{"state": "class:2E", "unit": "area", "at_most": 25}])
    project = firm(saved).get(number="P0")
    treated = {part.kind for part in project.scope.parts if part.is_treated}
    assert treated >= {"overall", "PP"}
    assert len(project.scope.treatments) >= 2
    assert not firm(saved).filter(number="P3").exists()


@pytest.mark.slow
@pytest.mark.slow
def test_the_curve_passes_through_the_scenario_s_own_figures(bridges):
    saved = plan(bridges, budget=600_000, targets=[POOR | {"at_most": 12}], futures=100)
    trials = Trials.from_stored(analyse(saved.scenario, "curve", silently).trials).trials
    [own] = [trial.optimised for trial in trials if trial.factor == 1]
    assert own.high_risks == pytest.approx(
        saved.outcome.optimised.high_risk_structures[-1], abs=1e-3
    )
    assert own.chance == saved.outcome.optimised.chance
    assert trials[0].optimised.exposure > trials[-1].optimised.exposure
