"""Portfolios on the NBI scale: the reference case on Maryland, default rules, generated bridges."""

import csv
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from models_engine.markov import MarkovLaw
from models_engine.markov.published import maryland_deck_generator
from models_engine.projects.internal import (
    PartCohort,
    PartEffect,
    Portfolio,
    ProjectTerms,
    ShareMeasure,
    Trade,
    Treatment,
    WorkType,
)
from models_engine.risk import GravityTables, safety_gravity
from tests.support.maryland import RATINGS
from tests.support.needs import public_file

YEARS = 9
DECK, SUPERSTRUCTURE, SUBSTRUCTURE, CULVERT = KINDS = range(4)
SHARES = (0.3, 0.4, 0.3, 1)
PRICE_M2 = 2_700
GOOD, POOR = ShareMeasure([0]), ShareMeasure([2])
CLASSES = (0, 0, 0, 1, 1, 2, 2)
REFERENCE_INDICATORS = (1, 1.1, 1.3, 1.9, 2.6, 3.4, 4)
PRESET_INDICATORS = (1, 1.3, 1.7, 2.2, 2.8, 3.4, 4)
REFERENCE_TERMS = ProjectTerms(notice_years=2, reserve_years=0, urgent_first=False)

# By rating found: the rating left, and the share of the part's price new.
REPAIR = {6: (7, 0.15), 5: (6, 0.25), 4: (5, 0.35), 3: (5, 0.5)}
REHABILITATE = {5: (7, 0.5), 4: (7, 0.68), 3: (7, 0.68)}
NEW = dict.fromkeys(range(3, 10), (9, 1))


def grade(rating):
    return 9 - rating


@cache
def maryland():
    """The area, the gravity and the grades by (kind, bridge), -1 where there is no such part."""
    rows = pd.read_csv(public_file("nbi/MD22.txt"), dtype=str, quoting=csv.QUOTE_NONE)
    rows = rows.query("RECORD_TYPE_005A == '1'")
    grades = (
        (9 - rows[RATINGS].apply(pd.to_numeric, errors="coerce").clip(lower=3))
        .to_numpy(copy=True)
        .T
    )
    is_bridge = ~np.isnan(grades[:CULVERT]).any(axis=0)
    grades[CULVERT, is_bridge] = grades[:CULVERT, ~is_bridge] = np.nan
    is_kept = ~np.isnan(grades).all(axis=0)
    traffic = rows["ADT_029"].astype(float).to_numpy()[is_kept] / 2
    gravity = safety_gravity(traffic, np.nan * traffic, np.nan * traffic, GravityTables()).value
    area = rows["DECK_AREA"].astype(float).to_numpy()[is_kept]
    return area, gravity, np.nan_to_num(grades[:, is_kept], nan=-1).astype(int)


def generated(count, seed):
    """Made-up bridges, as `maryland` gives them; a quarter are culverts."""
    random = np.random.default_rng(seed)
    overall = random.choice(7, count, p=[0.02, 0.08, 0.33, 0.36, 0.16, 0.04, 0.01])
    grades = np.clip(overall - random.choice(3, (4, count), p=[0.6, 0.3, 0.1]), 0, 6)
    is_culvert = random.random(count) < 0.25
    grades[CULVERT, ~is_culvert] = grades[:CULVERT, is_culvert] = -1
    return random.lognormal(6.2, 1.1, count), random.integers(3, 7, count), grades


def cohorts_of(gravity, grades, indicators, seed=None):
    """With a seed, each part has rates of its own, and others once its bridge is replaced."""
    random = np.random.default_rng(seed)
    for own in grades:
        structure = np.flatnonzero(own >= 0)
        ones = np.ones(len(structure))
        law = MarkovLaw(maryland_deck_generator(), np.array(indicators), own[structure], ones)
        renewed = None
        if seed is not None:
            factors = random.lognormal(0, 0.4, (6, len(structure)))
            law, renewed = (replace(law, rate_factors=factors * pace) for pace in (1, 0.7))
        yield PartCohort(
            structure,
            law,
            indicators,
            own[structure],
            1.5 * ones,
            gravity[structure],
            grade_classes=CLASSES,
            urgent_grade=grade(3),
            renewed_law=renewed,
        )


def effects_of(area, cohorts, actions, **protection):
    """`actions` are the deck's, the superstructure's and the substructure's, also a culvert's."""
    effects = {}
    for kind, action in zip(KINDS, [*actions, actions[-1]], strict=True):
        found = [action.get(rating, (None, 0)) for rating in range(9, 2, -1)]
        new = PRICE_M2 * SHARES[kind] * area[cohorts[kind].structure]
        leaves = [left and grade(left) for left, _ in found]
        prices = np.outer([share for _, share in found], new)
        effects[kind] = PartEffect(leaves, prices, **protection)
    return effects


def reference_treatments(area, cohorts):
    """Repair, rehabilitation, new deck, new superstructure and replacement, for any bridge."""
    triggers = cohorts[DECK].grade_indicators[grade(6) :]
    return [
        Treatment(
            work_type,
            effects_of(area, cohorts, actions),
            triggers,
            np.full(len(area), fixed_sum),
            lead_years=2,
            replaces_structure=actions[-1] is NEW,
        )
        for work_type, fixed_sum, actions in (
            (WorkType.MAINTENANCE, 1e5, [REPAIR] * 3),
            (WorkType.REHABILITATION, 2.5e5, [REHABILITATE] * 3),
            (WorkType.REHABILITATION, 3e5, [NEW, REHABILITATE, REHABILITATE]),
            (WorkType.REHABILITATION, 4e5, [NEW, NEW, REHABILITATE]),
            (WorkType.REPLACEMENT, 5e5, [NEW] * 3),
        )
    ]


def nbi_treatments(area, cohorts):
    """The reference's five under the default rules, then preservation."""
    repair, rehabilitation, deck, superstructure, replacement = reference_treatments(area, cohorts)
    indicators = cohorts[DECK].grade_indicators
    has_deck = np.isin(np.arange(len(area)), cohorts[DECK].structure)

    def ranges(*by_kind):
        """From the best rating to the worst; a culvert has the substructure's."""
        by_kind = [*by_kind, by_kind[-1]]
        return {kind: (grade(best), grade(worst)) for kind, (best, worst) in enumerate(by_kind)}

    from_five = indicators[grade(5) :]
    protect = dict.fromkeys(range(3, 10), (None, 0.03))
    return [
        replace(
            repair,
            lead_years=1,
            triggers=indicators[grade(6) : grade(4)],
            seen_ranges=ranges(*[(9, 5)] * 3),
        ),
        replace(rehabilitation, triggers=from_five[:2], seen_ranges=ranges(*[(9, 4)] * 3)),
        replace(
            deck,
            triggers=from_five,
            structures=has_deck,
            seen_ranges=ranges((5, 3), (9, 4), (9, 4)),
        ),
        replace(
            superstructure,
            triggers=from_five,
            structures=has_deck,
            seen_ranges=ranges((9, 3), (5, 3), (9, 4)),
        ),
        replace(replacement, triggers=indicators[grade(4) :]),
        Treatment(
            WorkType.PRESERVATION,
            effects_of(area, cohorts, [protect] * 3, ageing_factor=0.5, protected_years=10),
            triggers=[1],
            fixed_sum=np.full(len(area), 10_000.0),
            seen_ranges=ranges(*[(9, 6)] * 3),
        ),
    ]


def portfolio_of(bridges, treatments, indicators, years=YEARS, seed=None):
    """Every other bridge is inspected in the first year, and each one every two years."""
    area, gravity, grades = bridges
    cohorts = list(cohorts_of(gravity, grades, indicators, seed))
    inspections = (np.arange(years)[:, None] + np.arange(len(area))) % 2 == 0
    return Portfolio(area, cohorts, [Trade(inspections)], treatments(area, cohorts))


def reference_portfolio(bridges=None, **options):
    return portfolio_of(
        bridges or maryland(), reference_treatments, REFERENCE_INDICATORS, **options
    )


def default_portfolio(bridges=None, **options):
    return portfolio_of(bridges or maryland(), nbi_treatments, PRESET_INDICATORS, **options)


def assert_default_rules(portfolio, programme):
    for project in programme.projects:
        after = {part.cohort: part.after for part in project.parts}
        is_new = {
            kind: portfolio.treatments[project.treatments[0]].effects[kind].leaves == [0] * 7
            for kind in after
        }
        assert max(after.values()) < grade(4), "no part is left Poor"
        assert is_new.get(DECK) or not is_new.get(SUPERSTRUCTURE)
        assert all(is_new.values()) or not is_new.get(SUBSTRUCTURE)
        assert all(is_new[part.cohort] for part in project.parts if part.before == grade(3))
        assert any(part.is_treated for part in project.parts), "no works stand for an inspection"
        assert project.risk_removed > 0
