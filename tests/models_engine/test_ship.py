"""Ship collision: both methods against reference values, other derivations and invariances."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from models_engine.studies import ship
from models_engine.studies.detours import yearly_detour_cost
from models_engine.studies.ship import aashto, closure, feasibility, impacts, options, uncertainty
from models_engine.studies.ship.crossing import present_years

ECONOMY = ship.Economy(50, 0.05, closure.from_investment(200, 50, 0.08, 0.01))
SHIPS = ship.Vessel(False, 1500, 180, 28, 30_000, 5)
BARGES = ship.Vessel(True, 2500, 120, 10.7, 3600, 3)
CROSSING = ship.Crossing(
    ship.Waterway(60, 1, 18, False, 2, 0.5, 1.3, mean_length_m=150),
    [SHIPS, BARGES],
    [
        ship.Pier(100, 12, 40, 30, 2, 0.3),
        ship.Pier(250, 8, 6, 15, 1, 0.4),
        ship.Pier(600, 8, 6, 8, 0.5, 0.2),
    ],
    ECONOMY,
)
BARRIERS = [
    ship.Barrier(ship.Cost(6, 0.06, 1.5), 0, 0.9),
    ship.Barrier(ship.Cost(4, 0.04, 1), 1, 0.8),
    ship.Barrier(ship.Cost(3, 0.03, 0.5), 2, 0.8),
]
FREE = ship.Cost(0)
SEEDS = st.integers(0, 10**6)


def near(expected, last_digit=0):
    return pytest.approx(expected, rel=1e-4, abs=last_digit)


def economy(**changes):
    return replace(CROSSING, economy=replace(ECONOMY, **changes))


def random_case(seed):
    random = np.random.default_rng(seed)

    def cost():
        return ship.Cost(*random.uniform(0, [3, 0.05, 0.5]))

    piers = [
        ship.Pier(*random.uniform([80, 4, 2, 5, 0.3, 0], [500, 15, 60, 90, 3, 1])) for _ in "abc"
    ]
    crossing = economy(repairs_every_strike=seed % 2 == 0, growth=0.02, casualty_cost=20)
    barriers = [ship.Barrier(cost(), pier, random.uniform(0.3, 1)) for pier in (0, 1, 0, 2)]
    others = [
        ship.Dolphin(cost(), 1, 20, 30, 60),
        ship.Strengthening(cost(), 1, 70),
        ship.SpeedLimit(cost(), 3),
        ship.Escort(cost(), 0.5),
    ]
    return replace(crossing, piers=piers), barriers, others


def every_set(offered):
    subsets = (subset for size in range(len(offered) + 1) for subset in combinations(offered, size))
    return [subset for subset in subsets if len(options.rivals(subset)) == len(subset)]


def test_annuity_and_closure_costs():
    assert ECONOMY.annuity == near(18.2559)
    assert ECONOMY.closure_cost == near(18.3486)
    assert present_years(50, 0) == present_years(50, 0.03, 0.03) == 50
    assert yearly_detour_cost(1000, 0.1, 10, 0.5, 2) == near(365 * 10 * (900 * 0.5 + 100 * 2))


@pytest.mark.parametrize(
    ("pier", "chance", "transits"), [(0, 0.238732, 933), (1, 0.095493, 2655), (2, 0.039789, 18513)]
)
def test_1983_geometric_chance_and_break_even(pier, chance, transits):
    assert feasibility.geometric_chance(CROSSING.piers[pier], 150) == near(chance)
    assert feasibility.break_even_transits(CROSSING, [BARRIERS[pier]]) == near(transits, 0.5)


@pytest.mark.parametrize(
    ("piers", "expected"),
    [
        ([0], [7.16197, 2, 0.9, 1.39214, 66.6971, 33.9018, 7.8578, 22.6538, 3.8830]),
        ([1], [3.81972, 1, 0.8, 0.75814, 33.3486, 9.2312, 5.0071, 2.3779, 1.4749]),
        ([2], [0.79577, 0.5, 0.8, 0.15903, 17.1743, 0.9972, 3.5767, -2.7789, 0.2230]),
        ([0, 1], [10.9817, 1.65217, 0.86522, 2.11854, 55.0976, 42.6191, 12.8513, 24.0234, 2.8693]),
        ([0, 1, 2], [11.7775, 1.57432, 0.86081, 2.27028, 52.5353, 43.5475, 16.4262, 21.06, 2.2821]),
    ],
)
def test_1983_reference_sets(piers, expected):
    got = feasibility.appraise(CROSSING, [BARRIERS[pier] for pier in piers])
    figures = [1e6 * got.destruction, got.rebuilding_years, got.stopped, got.losses, got.loss_cost]
    figures += [got.risk, got.cost, got.net, got.benefit / got.cost]
    assert np.ravel(figures) == near(expected, 5e-5)


def test_1983_best_set_and_repairs_after_every_strike():
    assert feasibility.search(CROSSING, BARRIERS, 2) == [(0, 1), (0,)]
    assert feasibility.appraise(economy(repairs_every_strike=True), BARRIERS[:2]).net == near(
        21.7369
    )


def test_1983_risk_is_the_papers_binomial_sum_spread_over_the_years():
    window = stats.binom.sf(0, 4000 * 2, 1e-4 * 0.3 * 150 / (200 * np.pi))
    losses = sum(count * stats.binom.pmf(count, 25, window) for count in range(26))
    risk = sum(losses / 50 * (30 + 2 * ECONOMY.closure_cost) / 1.05**year for year in range(1, 51))
    assert feasibility.unprotected(CROSSING, [0]).risk == pytest.approx(risk)


def test_1983_asks_for_the_geometric_chance_of_a_near_pier_and_accepts_no_exposure():
    pier = replace(CROSSING.piers[0], offset_m=-74)
    with pytest.raises(ValueError, match="geometric chance"):
        feasibility.geometric_chance(pier, 150)
    safe = replace(CROSSING, piers=[replace(pier, geometric_chance=0)])
    assert feasibility.appraise(safe, BARRIERS[:1]).risk == 0
    assert feasibility.break_even_transits(safe, BARRIERS[:1]) is None
    assert feasibility.search(safe, BARRIERS[:1]) == feasibility.search(safe, []) == [()]


def test_method_ii_reference_terms():
    got = impacts.impacts(CROSSING)
    assert 1e4 * got.aberrancy[0] == near([1.6848, 3.3696])
    assert got.geometric[:2].ravel() == near([0.075868, 0.053304, 0.030460, 0.0071212])
    assert got.speed_m_s[:2].ravel() == near([4.6667, 2.7333, 3.4167, 1.7333])
    assert got.force_mn[:2].ravel() == near([96.138, 9.4137, 70.387, 7.5896])
    assert got.collapse()[:2].ravel() == near([0.064881, 0, 0.23281, 0.023271])
    assert 1e3 * got.frequency().ravel() == near([1.2440, 0, 1.7922, 0.1396, 0, 0], 5e-5)
    assert got.frequency().sum() == near(3.1758e-3)
    assert 1 / got.frequency().sum() == near(315, 0.5)


def test_method_ii_needs_two_barriers_although_neither_pays():
    first, second = (aashto.appraise(CROSSING, [barrier]) for barrier in BARRIERS[:2])
    assert np.ravel([first.benefit, second.benefit]) == near([1.3632, 0.9409], 5e-5)
    assert np.ravel([first.cost, second.cost]) == near([7.0954, 4.7302])
    assert aashto.appraise(CROSSING, BARRIERS[:2]).frequency == near(5.1075e-4)
    typical = aashto.search(CROSSING, BARRIERS, aashto.TYPICAL_LIMIT)
    assert typical == aashto.Selection([()], (0, 1), (0, 1))
    assert aashto.search(CROSSING, BARRIERS, aashto.CRITICAL_LIMIT).cheapest_compliant is None


def test_a_dolphin_shields_only_from_what_it_can_absorb():
    dolphin = ship.Dolphin(FREE, 0, 15, 40)
    assert impacts.impacts(CROSSING, [dolphin]).unstopped[0, 0] == near(0.3727, 5e-5)
    ships, barges = impacts.impacts(CROSSING, [replace(dolphin, capacity_mn=50)]).unstopped[0]
    assert barges < ships == 1


def test_each_measure_changes_its_own_term():
    chosen = [ship.SpeedLimit(FREE, 4), ship.Escort(FREE, 0.25), ship.Strengthening(FREE, 1, 50)]
    got = impacts.impacts(CROSSING, chosen)
    assert got.speed_m_s[0] == near([4 - 3 * 40 / 480, 2.7333])
    assert got.aberrancy[0, 0] == near(0.75 * 1.6848e-4)
    assert got.resistance_mn[:, 0].tolist() == [40, 50, 6]


def test_branches_that_the_reference_case_does_not_reach():
    bend = replace(CROSSING.waterway, is_in_bend=True)
    assert impacts.aberrancy(bend, SHIPS) == near(1.6848e-4 * 1.4 / 1.2)
    wide = replace(CROSSING, waterway=replace(bend, edge_m=540))
    assert impacts.impacts(wide).speed_m_s.tolist() == [[5, 3], [5, 3], [1, 1]]
    foot = np.array(impacts.FOOT_M)
    for keel, coefficient in [(0, 1.25), (0.3, 1.15), (2, 1.05)]:
        tonnes = 5672 * (1.01**2 - 1) * 29.2 / coefficient
        barge = replace(BARGES, tonnes=tonnes, keel_clearance=keel)
        assert impacts.force_mn(barge, foot) == near(4112 * 0.102 * 4.448222e-3)
    assert impacts.collapse_chance(np.ones(3), np.array([0, 10, 1e9])) == near([0, 0.1, 1])


def test_geometric_chance_is_the_area_under_the_vessels_paths():
    area, _ = integrate.quad(stats.norm(0, 180).pdf, 100 - 20, 100 + 20)
    assert impacts.impacts(CROSSING).geometric[0, 0] == pytest.approx(area)


def test_growth_and_repairs_are_summed_year_by_year():
    got = aashto.appraise(economy(growth=0.02, repairs_every_strike=True), BARRIERS[:1])
    years = sum((1.02 / 1.05) ** year for year in range(1, 51))
    strikes = 1500 * 1.6848e-4 * 0.075868 + 2500 * 3.3696e-4 * 0.053304
    assert got.benefit == near(0.9 * 1.2440e-3 * 66.6971 * years)
    assert got.cost == near(7.0954 + 1.5 * strikes * years)


@given(SEEDS)
def test_searches_agree_with_appraising_every_set(seed):
    crossing, barriers, others = random_case(seed)
    best = [barriers[place] for place in feasibility.search(crossing, barriers)[0]]
    nets = [feasibility.appraise(crossing, taken).net[0] for taken in every_set(barriers)]
    assert feasibility.appraise(crossing, best).net == pytest.approx(max(nets))

    offered = [*barriers[:3], *others]
    found = aashto.search(crossing, offered, 5e-4)
    every = [aashto.appraise(crossing, taken) for taken in every_set(offered)]
    assert len(every) == options.count_sets(offered)

    def of(chosen):
        return aashto.appraise(crossing, [offered[place] for place in chosen])

    assert of(found.ranked[0]).net == pytest.approx(max(appraisal.net for appraisal in every))
    assert of(found.safest).frequency == pytest.approx(
        min(appraisal.frequency for appraisal in every)
    )
    costs = [appraisal.cost for appraisal in every if appraisal.frequency <= 5e-4]
    assert (found.cheapest_compliant is None) == (not costs)
    assert not costs or of(found.cheapest_compliant).cost == pytest.approx(min(costs))


@given(SEEDS, st.sampled_from([aashto, feasibility]))
def test_break_even_zeroes_the_net_benefit_and_the_bank_does_not_matter(seed, method):
    crossing, barriers, _ = random_case(seed)
    mirrored = replace(crossing, piers=[replace(p, offset_m=-p.offset_m) for p in crossing.piers])
    assert (
        method.appraise(mirrored, barriers[:2]).net == method.appraise(crossing, barriers[:2]).net
    )
    transits = method.break_even_transits(crossing, barriers[:2])
    net = method.appraise(crossing.with_transits(transits or 10_000), barriers[:2]).net
    assert net == pytest.approx(0, abs=1e-7) if transits else net < 0


@given(SEEDS)
def test_a_drawn_case_equals_a_crossing_with_those_inputs(seed):
    ranges = uncertainty.Ranges((0.5, 2), (0.7, 1.3), (0.5, 2))
    cases = uncertainty.drawn(ranges, 3, np.random.default_rng(seed))
    straying, resistance, closing = (factors[2] for factors in vars(cases).values())
    changed = replace(
        economy(closure_cost=ECONOMY.closure_cost * closing),
        waterway=replace(
            CROSSING.waterway, density_factor=1.3 * straying, out_of_control=1e-4 * straying
        ),
        piers=[replace(p, resistance_mn=p.resistance_mn * resistance) for p in CROSSING.piers],
    )
    for method in (aashto, feasibility):
        expected = method.appraise(changed, BARRIERS).net[0]
        assert method.appraise(CROSSING, BARRIERS, cases).net[2] == pytest.approx(expected)
    assert uncertainty.one_at_a_time(ranges).resistance.tolist() == [1, 1, 0.7, 1.3, 1, 1]


def test_rival_options_and_too_many_sets_are_refused():
    with pytest.raises(ValueError, match="exclude each other"):
        aashto.appraise(CROSSING, [BARRIERS[0], ship.Dolphin(FREE, 0, 15, 40)])
    with pytest.raises(ValueError, match="more than"):
        feasibility.search(CROSSING, [ship.Barrier(FREE, pier, 1) for pier in range(20)])
