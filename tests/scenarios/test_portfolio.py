"""The portfolio that a network's stock and treatments give the engine."""

import numpy as np
import pytest

from inventory.models import Action, InspectionIntervals
from models_engine.projects.internal import WorkType, is_eligible, plan_projects
from scenarios.stock.portfolio.building import describe_treatments
from scenarios.stock.portfolio.calendars import inspection_years
from scenarios.stock.portfolio.tables import treatments_table
from tests.support import nbi
from tests.support.tables import text_file
from tests.support.treatments import load_bridges, portfolio_of, treatment_named


def eligible(planned):
    """The codes of the treatments that each structure may receive today."""
    portfolio = planned.portfolio
    marks = [is_eligible(portfolio, one, portfolio.known_grades(0)) for one in portfolio.treatments]
    return [
        {row.code for row, is_marked in zip(planned.treatments, own, strict=True) if is_marked}
        for own in np.transpose(marks)
    ]


def test_each_bridge_is_offered_the_treatments_that_suit_its_ratings(network):
    offers = {
        "877N": {"preservation"},
        "677N": {"preservation", "repair"},
        "577N": {"rehabilitation", "new-deck"},
        "647N": {"rehabilitation", "new-superstructure", "replacement"},
        "377N": {"new-deck", "replacement"},
        "727N": {"new-superstructure", "replacement"},
        "453N": {"replacement"},
        "N37N": {"new-superstructure", "replacement"},
        "NNN4": {"rehabilitation", "replacement"},
        "NNN3": {"replacement"},
    }
    load_bridges(network, offers)
    assert eligible(portfolio_of(network)) == list(offers.values())


def test_a_price_takes_the_network_s_costs_its_mark_ups_and_its_family_s_share(network):
    load_bridges(network, ["457N", "457N"])
    timber = network.families.get(name="Timber")
    network.structures.filter(number="B01").update(family=timber)
    Action.objects.filter(kind__code="deck", name="Replacement").update(unit_cost=1000)
    network.treatments.filter(code="new-deck").update(
        design_pct=12, traffic_pct=8, family_cost_pct={timber.pk: 50}
    )
    planned = portfolio_of(network, cost_factor=2, setup_cost=7)
    new_deck, area = treatment_named(planned, "new-deck"), 305
    assert new_deck.fixed_sum.tolist() == pytest.approx([2 * 1.2 * 300_000 + 7] * 2)
    assert new_deck.effects[0].prices[5] == pytest.approx(2.4 * 1000 * area * np.array([1, 0.5]))
    assert new_deck.effects[1].leaves == [None] * 4 + [2] * 3
    assert new_deck.effects[1].prices[:, 0] == pytest.approx([0] * 4 + [2.4 * 734 * area] * 3)


def test_a_treatment_may_be_kept_for_some_families_and_types(network):
    load_bridges(network, ["777N"] * 3)
    timber = network.families.get(name="Timber")
    network.structures.exclude(number="B00").update(family=timber)
    network.structures.filter(number="B02").update(type="viaduct")
    network.treatments.update(family_ids=[timber.pk], types=["bridge"])
    assert eligible(portfolio_of(network)) == [set(), {"preservation"}, set()]


def test_inspections_follow_each_structure_s_own_cycle():
    last, months = (
        np.array([2026.0, 2025.5, 2021.5, 2022.5, np.nan]),
        np.array([24, 36, 24, 24, 36]),
    )
    years = inspection_years(last, months, range(2027, 2033))
    assert [(2027 + np.flatnonzero(own)).tolist() for own in years.T] == [
        [2028, 2030, 2032],
        [2028, 2031],
        [2027, 2029, 2031],
        [2027, 2028, 2030, 2032],
        [2027, 2030],
    ]


@pytest.fixture
def motorway(network):
    rows = ["P0,2026,3,3,4,400,30000", "P1,2025,2ES,1,3,,30000", "P2,2026,3U,4,1,200,30000"]
    nbi.load(network, text_file("id,date,IQOA,PP,JC,deck area,traffic", *rows))
    return network


def test_iqoa_has_three_trades_and_rates_its_indices_at_detailed_inspections(motorway):
    InspectionIntervals.objects.update(routine_months=24, detailed_months=48)
    planned = portfolio_of(motorway)
    calendars = [np.flatnonzero(trade.inspections[:, 0]) for trade in planned.portfolio.trades]
    assert [(2027 + steps).tolist() for steps in calendars] == [[2028, 2030, 2032], [2030], [2030]]
    assert eligible(planned)[0] == {"iqoa-works", "concrete-repair", "equipment-repair"}
    assert treatment_named(planned, "iqoa-works").effects[0].work_types[2:] == [
        WorkType.MAINTENANCE,
        *[WorkType.REHABILITATION] * 2,
    ]
    assert planned.assumed_areas == 1


def test_the_flag_s_is_put_down_to_the_worst_part(motorway):
    flags = [cohort.flagged[1] for cohort in portfolio_of(motorway).portfolio.cohorts]
    assert flags == [False, False, True]


def test_a_replacement_on_iqoa_costs_the_structure_s_value(motorway):
    motorway.structures.filter(number="P2").update(replacement_value=1e6)
    prices = treatment_named(portfolio_of(motorway), "iqoa-replacement").effects[0].prices
    assert prices[4].tolist() == [400 * 2750, (400 * 2750 + 1e6) / 2, 1e6]


def test_a_law_of_durations_follows_any_grade_that_a_treatment_leaves(network):
    load_bridges(network, ["566N"])
    network.component_kinds.update(law="durations")
    network.structures.update(year_built=2020)
    part = network.treatments.get(code="rehabilitation").parts.get(kind__code="deck")
    part.result_grade, part.unit_cost = part.kind.scale.grades.get(code="8"), 1
    part.save()
    network.treatments.exclude(code="rehabilitation").update(is_removed=True)
    programme = plan_projects(portfolio_of(network).portfolio, np.full(6, 1e7))
    [project] = programme.projects
    assert project.parts[0].after == 1


def test_a_structure_graded_on_two_scales_gets_one_plan(network):
    load_bridges(network, ["566N"])
    nbi.load(network, text_file("id,date,IQOA", "B00,2026,3"))
    planned = portfolio_of(network)
    assert len(planned.stocks) == 4
    assert len(plan_projects(planned.portfolio, np.full(6, 1e7)).plans) == 1
    assert len({row.name for row in planned.treatments}) == len(planned.treatments)


def test_a_result_describes_its_treatments_in_words(network):
    load_bridges(network, ["566N"])
    described = describe_treatments(portfolio_of(network))
    assert not any(terms.is_confirmed for terms in described)
    rows = list(treatments_table(described, network, network.currency, network.units).as_values())
    assert ["Deck", "9–6", "6 → 7: 162 USD/m² of deck · 5–0 → 7: 551 USD/m² of deck"] in [
        row[1:4] for row in rows
    ]
