import numpy as np
import pytest

from bridgeapp.errors import UserError
from bridgeapp.networks.services import note_settings_change
from inventory.condition import components_in_service
from inventory.example.components import MEAN_YEARS
from inventory.example.services import example_network
from inventory.models import Component, Grade
from models_engine.markov.published import MARYLAND_DECK_RATES
from scenarios.ageing.schema import FitRequest
from scenarios.ageing.services.versions import fit_model
from scenarios.risk.models import Stake
from scenarios.risk.services.assessment import current_assessment
from scenarios.risk.services.cartography import Cartography
from scenarios.stock.components import read_stock
from scenarios.stock.hazards import standing_hazards
from tests.support.nbi import file, load, row
from tests.support.scenarios import planned
from tests.support.tables import text_file


def test_pairs_that_span_a_rebuilding_or_improve_are_left_out(network):
    load(
        network,
        file(*(row(name, i090=510) for name in "ABCD")),
        file(
            row("A", i090=515, i058=6),
            row("B", i090=515, i058=8),
            row("C", i090=515, i106=2015),
            row("D", i090=515),
        ),
        file(row("A"), row("B", i058=8), row("C", i106=2015), row("D")),
    )
    deck = fit_model(network).chains["deck"]
    assert (deck["pairs"], deck["improved"], deck["spanning_works"]) == (5, 2, 1)


def test_one_inspection_a_bridge_gives_a_plan_on_rates_marked_as_borrowed(network):
    load(network, file(row("A", i058=4), row("B", i049=0)))
    scenario = planned(network, 1e6, 2027, 2030)
    assert scenario.ageing_model.chains["deck"]["rates"] == pytest.approx(MARYLAND_DECK_RATES)
    assert "Deck" in scenario.assumptions["borrowed_kinds"]
    assert scenario.assumptions["assumed_quantity"] == 3
    work = scenario.works.get(method="optimised", number="A", kind="Deck")
    assert (work.action, work.grade, work.price) == ("Replacement", "4", 150_000 + 810 * 305)
    with pytest.raises(UserError, match="back-test needs"):
        fit_model(network, FitRequest(backtest_year=2018))


def test_an_empty_network_says_what_is_missing(network):
    with pytest.raises(UserError, match="no inspection yet"):
        planned(network, 1e6, 2027, 2030)


def test_the_forecast_runs_from_the_last_inspection_to_mid_year(network):
    load(network, file(row("A", i058=6, i059="N", i060="N", i029=60_000)))
    assessment = current_assessment(network)
    years = assessment.last_year + 0.5 - (2021 + 195 / 365)
    chance = Cartography(assessment, Stake.SAFETY).chance_high[-1, 0]
    assert chance == pytest.approx(1 - np.exp(-MARYLAND_DECK_RATES[3] * years), rel=1e-5)


def test_works_after_the_last_inspection_restart_the_ageing(network):
    load(network, file(row("A", i058=3)))
    deck = Component.objects.get(kind__code="deck")
    deck.works.create(structure=deck.structure, year=2024, result_grade=Grade.objects.get(code="9"))
    rows = read_stock(network)[0].rows
    assert (rows["state"].item(), rows["is_urgent"].item()) == (0, False)
    assert rows["known_year"].item() == pytest.approx(2024.5, abs=0.01)


@pytest.mark.parametrize(("rating", "indicator"), [(9, 2.5), (4, 3.4 + 8.966 / 20)])
def test_under_durations_only_a_worse_inspection_overrides_the_age(network, rating, indicator):
    load(network, file(row("A", i058=rating, i027=2000)))
    network.component_kinds.update(law="durations")
    law = read_stock(network)[0].law(fit_model(network), range(2030, 2032))
    assert law.indicators(0)[0, 0] == pytest.approx(indicator, abs=1e-3)
    assert planned(network, 1e6, 2030, 2033).works.exists()


@pytest.mark.parametrize(
    ("grade", "basis", "kind"),
    [
        ("2", "components", "PP"),
        ("2", "overall", "overall"),
        ("3U", "components", "overall"),
        ("2S", "components", "overall"),
    ],
)
def test_a_structure_counts_by_components_or_by_its_overall_grade_never_both(
    network, grade, basis, kind
):
    load(network, text_file("id,date,IQOA,pile", f"A,2024,{grade},1"))
    assert [stock.kind.code for stock in read_stock(network, basis)] == [kind]


def test_results_are_reused_until_the_data_or_the_settings_move_on(state):
    first = current_assessment(state)
    assert current_assessment(state) == first
    note_settings_change(state)
    second = current_assessment(state)
    assert (second != first, second.ageing_model.version) == (True, 1)
    load(state, file(row("B0", i090=523)))
    assert current_assessment(state).ageing_model.version == 2


def test_named_works_and_provision_add_up_to_the_spend(state):
    scenario = planned(state, 3e6, 2027, 2031, stake="availability")
    for method in ("ranking", "optimised"):
        result = scenario.outcome[method]
        for year, spend, provision in zip(
            range(2027, 2032), result["spend"], result["provision"], strict=True
        ):
            named = sum(
                work.price * work.chance for work in scenario.works.filter(method=method, year=year)
            )
            assert named + provision == pytest.approx(spend, abs=0.02)
            assert 0 < spend <= 3e6


def test_the_example_gives_back_its_ageing_and_its_dangers_follow_its_grades(db):
    network = example_network()
    assert network.is_generated
    assert example_network() == network
    assert 790 <= network.structures.exclude(type="wall").count() <= 810
    assessment = current_assessment(network)
    stays_years = -1 / assessment.ageing_model.generator("A").diagonal()[:3]
    assert stays_years == pytest.approx(MEAN_YEARS["A"][:3], rel=0.25)

    overall = components_in_service(network).query("is_overall").set_index("structure")
    risks = assessment.arrays.structure_risks("safety")
    states = overall.loc[risks.structure, "state"].to_numpy()
    has_hazard = [own.structure for own in standing_hazards(network) if own.level != "low"]
    flagged = network.structures.filter(latest_inspection__safety_flag=True).values_list(
        "pk", flat=True
    )
    only_ages = ~np.isin(risks.structure, [*has_hazard, *flagged])
    states, today, at_handback = states[only_ages], *risks.danger[[0, -1]][:, only_ages]
    assert today[states == 0].max() <= 3
    assert today[states == 1].max() <= 4
    for dangers in (today, at_handback):
        assert (
            dangers[states == 0].mean() < dangers[states == 1].mean() < dangers[states > 1].mean()
        )
