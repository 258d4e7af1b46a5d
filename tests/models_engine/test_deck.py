"""Deck economics against Llanos's tables, plain value iteration and enumeration."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models_engine.studies import deck
from models_engine.studies.deck import NEW_YORK, Action, Decks, Lines, Overlay, Rule
from models_engine.studies.deck.lines import Life, classes_of

LINES = Lines()
CASES = [(0.05, 75), (0.09, 105), (0.12, 125)]
REFERENCES = {
    "floor": ((75, 105, 125), (72.59, 103.45, 127.46), 3),
    "return at 5": ((320, 210, 135), (321.6, 211.9, 133.0), 10),
    "return at 4": ((1140, 1020, 860), (1148.4, 1013.4, 852.8), 10),
    "return at 3": ((660, 710, 690), (661.8, 717.4, 696.9), 10),
    "return at 2": ((600, 750, 790), (590.9, 743.4, 781.5), 10),
    "full sequence": ((185, 55, 30), (183.22, 54.59, 29.38), 5),
    "bare benefits": ((1170, 1150, 1110), (1167.56, 1146.93, 1108.23), 5),
    "bare upkeep": ((285, 95, 45), (286.04, 93.55, 42.17), 5),
    "bare balance": ((-30, 140, 150), (-33.48, 138.38, 151.06), 5),
    "overlaid benefits": ((1415, 1250, 1160), (1413.52, 1246.91, 1159.60), 5),
    "overlaid costs": ((260, 95, 55), (259.82, 90.42, 52.25), 5),
    "overlaid balance": ((225, 225, 175), (223.70, 226.49, 177.35), 5),
    "gain A": ((255, 85, 25), (257.18, 88.12, 26.29), 5),
    "reconstruction": ((205, 55, 20), (204.86, 55.35, 21.40), 5),
    "rebuilt benefits": ((1345, 1200, 1130), (1345.48, 1198.10, 1128.03), 5),
    "rebuilt balance": ((-61, 135, 150), (-61.61, 134.03, 149.42), 5),
    "gain B": ((286, 90, 25), (285.31, 92.46, 27.93), 5),
}
"""Published, recomputed, and the tolerance on the published."""
seeds = st.integers(0, 10**6)


def full_sequence(terms, benefit):
    return max(deck.sequences(terms, LINES, benefit), key=lambda sequence: len(sequence.repairs))


def figures(rate, benefit):
    terms = NEW_YORK.at_rate(rate)
    returns, full = deck.line_gains(terms, LINES, benefit).returns, full_sequence(terms, benefit)
    worth = deck.overlay(terms, LINES, Overlay(), benefit)
    return {
        "floor": deck.line_floor(terms, LINES),
        **{f"return at {rating}": 100 * returns[7 - rating] for rating in (5, 4, 3, 2)},
        "full sequence": full.life.works + full.life.upkeep,
        "bare benefits": worth.bare.benefits,
        "bare upkeep": worth.bare.upkeep,
        "bare balance": worth.bare.balance,
        "overlaid benefits": worth.overlaid.benefits,
        "overlaid costs": worth.overlaid.upkeep + worth.overlaid.works,
        "overlaid balance": worth.overlaid.balance,
        "gain A": worth.gain_if_closed,
        "reconstruction": worth.rebuilt.works,
        "rebuilt benefits": worth.rebuilt.benefits,
        "rebuilt balance": worth.rebuilt.balance,
        "gain B": worth.gain_if_rebuilt,
    }


@pytest.mark.parametrize("name", REFERENCES)
def test_the_papers_tables_are_reproduced(name):
    published, recomputed, tolerance = REFERENCES[name]
    found = [figures(*case)[name] for case in CASES]
    assert found == pytest.approx(recomputed, abs=0.1)
    assert found == pytest.approx(published, abs=tolerance)


def test_years_in_each_class():
    assert np.bincount(classes_of(LINES.ratings_from(7))).tolist() == [5] * 7
    assert np.bincount(classes_of(Overlay().ratings(LINES))).tolist() == [13, 12, 7, 6, 6, 6, 5]
    full = full_sequence(NEW_YORK, 75)
    blocks = [7, 6, 6, 5, 5, 4, 4, 3, 3, 2, 1]
    assert (7 - classes_of(full.life.ratings)).tolist() == np.repeat(blocks, 5).tolist()
    assert full.years == (10, 20, 30, 40)


def test_priority_at_nine_percent():
    gains = deck.line_gains(NEW_YORK.at_rate(0.09), LINES, 105)
    assert (7 - deck.by_return(gains.net, gains.cost)).tolist() == [4, 2, 3, 5]


def test_the_exact_floor_does_not_give_the_published_return():
    returns = deck.line_gains(NEW_YORK, LINES, deck.line_floor(NEW_YORK, LINES)).returns
    assert 100 * returns[5] == pytest.approx(578.7, abs=0.1)


def test_the_full_sequence_is_best_except_at_twelve_percent():
    found = [deck.sequences(NEW_YORK.at_rate(rate), LINES, benefit) for rate, benefit in CASES]
    assert [len(sequences) for sequences in found] == [16] * 3
    assert [sequences[0].repairs for sequences in found] == [(2, 3, 4, 5), (2, 3, 4, 5), (3, 4, 5)]
    assert found[2][0].life.balance == pytest.approx(1132.91, abs=0.1)
    assert full_sequence(NEW_YORK.at_rate(0.12), 125).life.balance == pytest.approx(
        1128.84, abs=0.1
    )


def test_renewals_cost_more_than_the_first_overlay():
    usual = deck.overlay(NEW_YORK, LINES, Overlay(), 75).overlaid
    cheap = deck.overlay(NEW_YORK, LINES, Overlay(renewal_cost=15), 75).overlaid
    assert usual.works == pytest.approx(145.14, abs=0.1)
    assert cheap.works + cheap.upkeep == pytest.approx(136, abs=0.5)
    assert usual.works + usual.upkeep - 100 / 1.05**50 == pytest.approx(251, abs=0.5)


@pytest.mark.parametrize("variant", ["gain_if_closed", "gain_if_rebuilt"])
def test_at_the_floor_the_overlay_stops_paying_between_14_and_15_percent(variant):
    def gain_at(rate):
        terms = NEW_YORK.at_rate(rate)
        return getattr(
            deck.overlay(terms, LINES, Overlay(), deck.line_floor(terms, LINES)), variant
        )

    assert 0.14 < deck.break_even_rate(gain_at, np.linspace(0.01, 0.3, 8)) < 0.15
    assert deck.break_even_rate(gain_at, np.linspace(0.01, 0.1, 8)) is None


def test_a_chain_with_no_chance_in_it_gives_the_gains_of_the_lines():
    lines = Lines(pace=1, closing_years=1)
    matrix = deck.paper_matrix(lines)
    on_chain = deck.chain_gains(NEW_YORK, Decks.one_in_each_state(matrix, 75))
    np.testing.assert_allclose(on_chain.net[0], deck.line_gains(NEW_YORK, lines, 75).net)
    assert deck.chain_floor(NEW_YORK, matrix) == pytest.approx(deck.line_floor(NEW_YORK, lines))


@given(st.floats(0.03, 1), st.floats(0.01, 0.3))
def test_a_sequence_of_one_repair_gains_what_the_repair_does(pace, rate):
    lines, terms = Lines(1 / round(1 / pace)), NEW_YORK.at_rate(rate)
    gains, none = deck.line_gains(terms, lines, 75), Life.along(lines.ratings_from(7), terms, 75)
    for sequence in deck.sequences(terms, lines, 75):
        if len(sequence.repairs) == 1:
            expected = gains.net[sequence.repairs[0]] * terms.discount ** sequence.years[0]
            assert sequence.life.balance - none.balance == pytest.approx(expected, abs=1e-8)


def iterated(terms, matrix, benefit, once_only=True):
    """Plain value iteration: by (repairs used, state)."""
    rewards = np.append(benefit * terms.benefit_shares - terms.upkeep, 0)
    sets = np.arange(2 ** len(terms.repairs))
    values = np.zeros((len(sets), len(matrix)))
    while True:
        waiting = rewards + terms.discount * values @ matrix.T
        best = np.maximum(waiting, waiting[0, 0] - terms.rebuild_cost)
        for place, state in enumerate(terms.repairs):
            bit = once_only << place
            free = sets[sets & bit == 0]
            repaired = waiting[free | bit, terms.repair_results[state]] - terms.repair_costs[state]
            best[free, state] = np.maximum(best[free, state], repaired)
        if np.abs(best - values).max() < 1e-8:
            return best
        values = best


def test_the_optimal_policy_of_the_reference_case():
    matrix = deck.paper_matrix(LINES)
    decks = Decks.one_in_each_state(matrix, 75)
    values = deck.optimal_policy(NEW_YORK, decks).values(decks.classes, 0 * decks.classes)
    expected = [1261.81, 1183.51, 1085.64, 955.70, 756.55, 553.57, 131.81, 131.81]
    assert values.max(axis=0) == pytest.approx(expected, abs=0.05)
    actions = [Action.WAIT] * 2 + [Action.REPAIR] * 4 + [Action.REBUILD] * 2
    assert values.argmax(axis=0).tolist() == actions
    assert iterated(NEW_YORK, matrix, 75, once_only=False)[0, 0] == pytest.approx(1511, abs=0.05)


def random_case(seed, count):
    random = np.random.default_rng(seed)
    matrices = np.triu(random.random((2, 8, 8)) ** 3) + 4 * np.eye(8)
    terms = replace(
        NEW_YORK,
        repair_costs=np.where(random.random(7) < 0.6, random.uniform(5, 400, 7), np.nan)
        * [np.nan, *[1] * 6],
        repair_results=(random.random(7) * np.arange(7)).astype(int),
        rate=random.uniform(0.03, 0.2),
    )
    decks = Decks(
        matrices / matrices.sum(axis=2, keepdims=True),
        random.integers(2, size=count),
        10 ** random.uniform(0, 4, count),
        random.uniform(50, 2000, count),
        random.integers(8, size=count),
    )
    return terms, decks


@given(seeds)
def test_the_sweep_agrees_with_value_iteration_in_every_state(seed):
    terms, decks = random_case(seed, 1)
    policy = deck.optimal_policy(terms, decks)
    expected = iterated(terms, decks.matrices[decks.family[0]], decks.benefits[0])
    for (used, state), value in np.ndenumerate(expected):
        found = policy.values(np.array([state]), np.array([used])).max()
        assert found == pytest.approx(value, abs=1e-5)


@given(seeds, st.floats(0, 1.1))
def test_the_knapsack_agrees_with_enumeration(seed, share):
    random = np.random.default_rng(seed)
    costs = random.uniform(1e3, 1e6, 11)
    gains, budget = costs * random.choice([-1, 2, 2.1, 3], 11), share * costs.sum()
    choices = np.array(list(product([0, 1], repeat=11)))
    funding = deck.knapsack(gains, costs, budget)
    assert costs[funding.funded].sum() <= budget
    best = (choices @ gains)[choices @ costs <= budget].max()
    assert gains[funding.funded].sum() == pytest.approx(best, rel=1e-5)
    assert funding.gap < 1e-5


def test_equal_decks_are_funded_in_their_order_unless_a_change_gains_something():
    costs = np.array([1.0, 5, 4, 5.5])
    gains = costs * (1 + 1e-12 * np.arange(4))
    assert costs[deck.knapsack(gains, costs, 10.5).funded].sum() == 10.5
    gains[0] = 1e6
    assert deck.knapsack(gains, costs, 10.5).funded.tolist() == [True, True, True, False]


def test_funding_in_order_passes_over_what_does_not_fit():
    funded = deck.fund_in_order(np.arange(4), np.array([4.0, 7, 5, 2]), 10)
    assert funded.tolist() == [True, False, True, False]


def net_values(policy, rule, budget, futures):
    simulated = deck.simulate(policy, rule, budget, 4, futures, np.random.default_rng(1))
    return simulated.present_values()["net"]


def test_with_no_budget_the_futures_average_to_the_policys_value():
    terms, decks = random_case(3, 40)
    policy = deck.optimal_policy(terms, replace(decks, benefits=np.full(40, 150.0)))
    expected = policy.values(decks.classes, 0 * decks.classes).max(axis=0) @ decks.areas_m2
    found, idle = (net_values(policy, rule, np.inf, 300) for rule in (Rule.POLICY, Rule.NO_WORKS))
    error = found.std() / np.sqrt(len(found))
    assert abs(found.mean() - expected) < 3 * error
    assert idle.mean() < expected - 10 * error


@given(seeds, st.sampled_from(Rule))
def test_every_future_keeps_its_budget_and_its_area(seed, rule):
    terms, decks = random_case(seed, 30)
    policy = deck.optimal_policy(terms, decks)
    futures = deck.simulate(policy, rule, 4e5, 5, 2, np.random.default_rng(seed))
    assert futures.works.max() <= 4e5 + 1e-6
    np.testing.assert_allclose(futures.areas_m2.sum(axis=2), decks.areas_m2.sum())


def test_a_deck_too_dear_to_rebuild_is_repaired_instead():
    terms = replace(NEW_YORK, benefit_shares=np.array([1, 1, 1, 1, 0.5, 0.1, 0]))
    one = np.ones(1, int)
    decks = Decks(deck.paper_matrix(LINES)[None], 0 * one, 1e4 * one, 100.0 * one, 5 * one)
    policy = deck.optimal_policy(terms, decks)
    assert deck.first_year(policy, np.inf)[0].actions == [Action.REBUILD]
    offered, funding = deck.first_year(policy, 10_000)
    assert (offered.actions[0], offered.costs[0], funding.funded[0]) == (Action.REPAIR, 5000, True)


def test_each_variation_changes_one_input():
    terms, decks = random_case(5, 20)
    runs = deck.variations(deck.optimal_policy(terms, decks), np.inf)
    assert set(runs) == set(product(["rate", "benefits", "costs"], [0.75, 1.25]))
    # Dearer works are worth what lower benefits are, in a smaller unit of money.
    poorer = deck.optimal_policy(terms, replace(decks, benefits=decks.benefits / 1.25))
    expected = 1.25 * deck.first_year(poorer, np.inf)[0].gains
    np.testing.assert_allclose(runs["costs", 1.25][0].gains, expected, atol=1e-3)


@pytest.mark.parametrize(
    "changes", [{"rate": 0}, {"rebuild_cost": 0}, {"repair_results": np.arange(7)}]
)
def test_terms_that_make_no_sense_are_refused(changes):
    with pytest.raises(ValueError, match="must"):
        replace(NEW_YORK, **changes)
