"""The rows of a programme of projects: budgets, the reserve, the cap, and the targets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.constraints import budget_rows, cap_rows, target_rows
from models_engine.optimisation.rows import RowFamily, RowKind
from models_engine.projects.measures import Tally, discounts, risk_weights, share_weights
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.terms import ProjectAim, ProjectTerms

RESERVE = "reserve"
RISK_TALLY, CONDITION_TALLY = 0, 1
WHOLE = 10_000
"""The solver sees shares in parts of this many, which are well above its tolerances."""


@dataclass(frozen=True)
class StructureCap:
    """The name of the rows that cap the structures with works in one centre."""

    centre: int


@dataclass(frozen=True)
class TargetYear:
    """The name of one year's row of a target. Years are eased apart, if they must be."""

    target: int
    step: int
    tally: int


def target_years(portfolio: Portfolio, terms: ProjectTerms) -> list[TargetYear]:
    """Return the targets' rows, whose tallies follow those of the risk and of the aim."""
    years = [
        (number, step % portfolio.steps)
        for number, target in enumerate(terms.targets)
        for step in target.steps
    ]
    first = 1 + (terms.aim is ProjectAim.CONDITION)
    return [TargetYear(number, step, tally) for tally, (number, step) in enumerate(years, first)]


def tallies_of(portfolio: Portfolio, terms: ProjectTerms) -> list[Tally]:
    """Return all that the columns must add up besides money."""
    by_year = discounts(portfolio, terms)
    tallies = [Tally(None, by_year, risk_weights(portfolio, terms))]
    if terms.aim is ProjectAim.CONDITION and terms.minimised:
        tallies.append(Tally(terms.minimised, by_year, share_weights(portfolio, terms.minimised)))
    for year in target_years(portfolio, terms):
        measure = terms.targets[year.target].measure
        only_then = np.eye(len(by_year))[year.step]
        tallies.append(Tally(measure, only_then, share_weights(portfolio, measure)))
    return tallies


def resource_rows(budgets: FloatArray, terms: ProjectTerms) -> list[RowFamily]:
    """Return the rows of the budgets, of the reserve in the first years, and of the cap."""
    preventive, steps = terms.preventive_shares, len(budgets)
    families = budget_rows(
        budgets,
        period_years=terms.period_years,
        carry_over=terms.carry_over,
        envelope_shares=None if preventive is None else np.array([1 - preventive, preventive]),
        centre_shares=terms.centre_shares,
    )
    if terms.reserve_years > 0:
        calendar = np.eye(steps)[:, : terms.reserve_years]
        limits = terms.reserve_share * budgets[: terms.reserve_years]
        families.append(RowFamily(RESERVE, RowKind.BUDGET, calendar, limits))
    if terms.most_structures is not None:
        centres = 1 if terms.centre_shares is None else len(terms.centre_shares)
        families += [
            cap_rows(
                StructureCap(centre), terms.most_structures, steps, period_years=terms.period_years
            )
            for centre in range(centres)
        ]
    return families


def share_rows(
    portfolio: Portfolio, terms: ProjectTerms, shares: Sequence[float], without_works: FloatArray
) -> dict[TargetYear, RowFamily]:
    """Return a row for each year of each target, given shares and the tallies by (tally, unit)."""
    return {
        year: target_rows(
            year,
            WHOLE * shares[year.target],
            portfolio.steps,
            during=slice(year.step, year.step + 1),
            total_weight=WHOLE,
            at_least=terms.targets[year.target].at_least,
            baseline=np.full(portfolio.steps, WHOLE * without_works[year.tally].sum()),
        )
        for year in target_years(portfolio, terms)
    }
