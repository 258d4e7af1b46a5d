from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import expm

from bridgeapp.networks.services import note_settings_change
from models_engine.markov.internal import maryland_deck_generator
from scenarios.risk.services.assessment import (
    JointForecast,
    assess,
    current_assessment,
    latest_assessment,
    require_stock,
)
from scenarios.risk.services.totals import observed_shares, structure_totals
from tests.support.nbi import file, load, row
from tests.support.networks import TODAY
from tests.support.tables import text_file

THIS_YEAR = TODAY.year


def ids_of(network, *numbers):
    return [network.structures.get(number=number).pk for number in numbers]


def test_a_structure_gives_its_whole_area_to_the_class_of_its_worst_part(network):
    ratings = {"A": (7, 6, 8), "B": (9, 9, 4)}
    rows = [
        row(number, i058=deck, i059=girders, i060=piers, i049=length)
        for (number, (deck, girders, piers)), length in zip(ratings.items(), (30, 10), strict=True)
    ]
    load(network, file(*rows))
    observed = observed_shares(network)
    assert observed.by_area == {"good": [0], "fair": [75], "poor": [25]}
    assert observed.by_count == {"good": [0], "fair": [50], "poor": [50]}

    assessment = current_assessment(network)
    moves = expm(maryland_deck_generator() * (assessment.last_year + 0.5 - (2021 + 195 / 365)))
    not_poor = np.prod([moves[9 - rating, :5].sum() for rating in ratings["A"]])
    totals = structure_totals(assessment, "safety")
    assert totals.shares["poor"][-1] == pytest.approx(100 - 75 * not_poor, abs=1e-3)
    assert totals.shares_by_count["poor"][-1] == pytest.approx(100 - 50 * not_poor, abs=1e-3)
    alone = structure_totals(assessment, "safety", ids_of(network, "B"))
    assert (alone.assessed, alone.shares["poor"][0]) == (1, 100)
    assert structure_totals(assessment, "safety", []).shares == {}
    assert observed_shares(network, []).years == []


def test_the_overall_grade_sets_the_class_and_counts_for_risk_beside_the_indices(network):
    header = "id,date,IQOA,pile,traffic,deck area"
    rows = [f"{start},40000,100" for start in ("A,2024,3,1", "B,2024,1,4", "C,2024,,1")]
    load(network, text_file(header, *rows))
    assessment = current_assessment(network)
    for number in "AB":
        totals = structure_totals(assessment, "safety", ids_of(network, number))
        assert totals.high_risk_structures[0] == 1
    shares = structure_totals(assessment, "safety").shares
    assert shares["3"][0] + shares["3U"][0] == pytest.approx(50, abs=1)
    assert observed_shares(network).by_area["3"] == [50]


def test_history_leaves_out_the_years_in_which_few_structures_had_been_seen(network):
    rows = ["A,2010,1,1990", "A,2015,2,1990", "B,2015,1,1990", "B,2020,3,1990", "C,2020,1,2019"]
    load(network, text_file("id,date,IQOA,year built", *rows))
    observed = observed_shares(network)
    assert observed.years == [2015, 2020]
    assert observed.by_count["2"] == pytest.approx([50, 100 / 3], abs=1e-3)
    assert observed.by_area == {}


@pytest.mark.parametrize("law", ["markov", "durations"])
def test_a_forecast_does_not_depend_on_the_first_year_of_its_horizon(network, law):
    load(network, text_file("id,date,IQOA,traffic", f"A,{THIS_YEAR}-01-01,2,40000"))
    network.structures.get().inspections.update(inspected_on=date(THIS_YEAR, 12, 1))
    network.component_kinds.update(law=law)
    model, stocks = current_assessment(network).ageing_model, require_stock(network)
    now, later = (
        assess(stocks, model, range(first, THIS_YEAR + 6)) for first in (THIS_YEAR, THIS_YEAR + 2)
    )
    assert now.arrays.indicator_quantiles[:, 2:] == pytest.approx(later.arrays.indicator_quantiles)
    assert now.arrays.conditions.class_chances[:, 2:] == pytest.approx(
        later.arrays.conditions.class_chances
    )


def test_a_joint_forecast_replaces_the_product_for_its_structures_and_stake(network):
    load(network, file(row("A", i058=5, i029=60_000), row("B", i058=5, i029=60_000)))
    before, (first, second) = current_assessment(network), ids_of(network, "A", "B")
    ones = np.ones((len(before.years), 1))
    forecast = SimpleNamespace(
        class_chances=np.array([ones, 0 * ones, 0 * ones]),
        is_assessed=np.array([True]),
        chance_high=ones / 4,
        danger=ones,
        gravity=6 * ones,
    )
    joint = JointForecast([second], "safety", forecast)
    after = assess(require_stock(network), before.ageing_model, before.years, joint=joint)
    planned = structure_totals(after, "safety", [second])
    assert (planned.high_risk_structures[-1], planned.shares["good"][-1]) == (0.25, 100)
    assert structure_totals(after, "safety", [first]) == structure_totals(before, "safety", [first])
    other, unplanned = (structure_totals(own, "availability") for own in (after, before))
    assert other.high_risk_structures == unplanned.high_risk_structures


def test_an_assessment_with_no_classes_is_computed_again(state):
    released = current_assessment(state)
    del released.assumptions["classes"]
    released.save()
    assert current_assessment(state).rests_on.classes


def test_a_page_can_finish_with_an_assessment_that_has_just_been_replaced(state):
    first = current_assessment(state)
    found = latest_assessment(state)
    note_settings_change(state)
    second = current_assessment(state)
    assert len(found.arrays.components.component) == len(first.arrays.components.component)
    assert latest_assessment(state) == second != first
    note_settings_change(state)
    current_assessment(state)
    assert state.assessments.count() == 2
