"""The best chance, the least budget for a confidence, and what may help where money cannot."""

import pytest

from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.outcome import Method
from scenarios.risk.services.totals import structure_totals
from tests.support import nbi
from tests.support.programmes import POOR, firm, load_bridges, plan
from tests.support.tables import text_file

RULES = Method.RANKING, Method.BENEFIT_COST


@pytest.fixture
def bridges(network):
    return load_bridges(network, 20)


@pytest.fixture
def motorway(network):
    rows = [f"P{n},2026,{'2E' if n % 6 == 0 else '2'},{300 + 7 * n},30000" for n in range(60)]
    nbi.load(network, text_file("id,date,IQOA,deck area,traffic", *rows))
    return network


@pytest.mark.slow
def test_the_best_chance_is_likelier_than_the_least_risk_and_than_both_rules(network):
    rows = [f"P{n},2026,{'2E' if n % 3 else '2'},3,{300 + 7 * n},30000" for n in range(60)]
    nbi.load(network, text_file("id,date,IQOA,JC,deck area,traffic", *rows))
    target = {"state": "class:2E", "unit": "area", "at_most": 50}
    asked = {"budget": 1.2e6, "targets": [target], "futures": 400}
    usual, best = (plan(network, objective=aim, **asked).outcome for aim in ("risk", "chance"))
    assert best.optimised.chance.value > usual.optimised.chance.value + 0.05
    assert best.optimised.chance.value >= max(best.methods[rule].chance.value for rule in RULES)


@pytest.mark.slow
def test_a_target_out_of_reach_on_average_still_gets_its_best_chance(motorway):
    target = {"state": "class:2E", "unit": "area", "at_most": 1}
    outcome = plan(motorway, objective="chance", targets=[target], futures=200).outcome
    assert outcome.optimised.meets == [False]
    assert outcome.optimised.chance.value > 0.05


def test_a_rule_that_does_better_is_the_programme_recommended(network, member):
    """Each fall calls for a repair, which a rule may repeat where a plan of three parts may not."""
    load_bridges(network, 10).treatments.filter(code__in=["repair", "rehabilitation"]).update(
        may_stand=True
    )
    asked = {"ageing_change_pct": 300, "last_year": 2036, "targets": [POOR | {"at_most": 100}]}
    saved = plan(network, budget=1e9, futures=100, **asked)
    outcome, result = saved.outcome, saved.outcome.optimised
    rule = outcome.methods[result.rule]
    assert result.objective == min(own.objective for own in outcome.methods.values())
    for name in ("spend", "shares", "high_risk_structures", "backlog", "simulation"):
        assert getattr(result, name) == getattr(rule, name)
    on_the_map = structure_totals(saved.scenario.assessments.get(method="optimised"), "safety")
    assert on_the_map.shares == result.shares
    assert sum(project.cost for project in firm(saved)) == pytest.approx(sum(result.firm_spend))
    listed = saved.scenario.projects.exclude(standing="unfunded")
    assert sum(project.cost for project in listed) == pytest.approx(sum(result.spend))
    page = member(network, "viewer").get(saved.scenario.get_absolute_url()).text
    assert "did better here than any fixed plan" in page
    assert "Proven gap" not in page


@pytest.mark.slow
def test_asking_forwards_reaches_the_confidence_that_a_budget_was_found_for(motorway):
    target = {"state": "class:2E", "unit": "area", "at_most": 20}
    asked = {"targets": [target], "futures": 500, "confidence_pct": 85}
    found = plan(motorway, question="least_budget", **asked).outcome
    assert found.budgets[0] > found.search.on_average
    for seed in (1, 2):
        forwards = plan(
            motorway, question="best_chance", budget=found.budgets[0], seed=seed, **asked
        )
        assert forwards.outcome.optimised.chance.value >= 0.85


def test_below_the_floor_closer_inspections_are_priced_and_open_as_a_scenario(motorway, member):
    target = {"state": "class:2E", "unit": "area", "at_most": 2, "force": "sought"}
    saved = plan(motorway, budget=1e7, targets=[target])
    own, closer, sooner, both = saved.outcome.variants
    assert own.floors[0] > 2 > closer.floors[0] > both.floors[0]
    assert sooner.floors[0] < own.floors[0]
    assert closer.extra_cost == 1500 * closer.extra_inspections > 0

    client, url = member(motorway, "director"), motorway.url("scenario-variant", saved.scenario.pk)
    assert f"{url}?number=1" in client.get(saved.scenario.get_absolute_url()).text
    client.post(f"{url}?number=1")
    variant = plan(
        motorway, **Inputs.from_stored(motorway.jobs.get().arguments["inputs"]).to_values()
    )
    assert variant.outcome.optimised.meets == [True]
    assert variant.outcome.optimised.reach[0].floor == pytest.approx(closer.floors[0], abs=1e-4)
    assert variant.outcome.extra_inspections == closer.extra_inspections
