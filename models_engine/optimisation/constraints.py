"""One function builds each family of rows: budgets, caps, targets and ceilings."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.optimisation.rows import RowFamily, RowKind


@dataclass(frozen=True)
class Envelope:
    """The name of one budget's rows: a centre's part of one envelope, both counted from 0."""

    centre: int = 0
    number: int = 0


def budget_rows(
    budgets: FloatArray,
    *,
    period_years: int = 1,
    carry_over: bool = False,
    envelope_shares: FloatArray | None = None,
    centre_shares: FloatArray | None = None,
) -> list[RowFamily]:
    """Limit each period's spend, with one family for each centre and envelope, named `Envelope`.

    `budgets` is by year, `envelope_shares` by (envelope, year) and `centre_shares` by centre. With
    carry-over, a period's row covers all the years up to its end.
    """
    within = _periods(len(budgets), period_years)
    covered = within.cumsum(axis=0) if carry_over else within
    split = np.ones((1, len(budgets))) if envelope_shares is None else envelope_shares
    centres = np.ones(1) if centre_shares is None else centre_shares
    return [
        RowFamily(Envelope(centre, number), RowKind.BUDGET, covered.T, share * limits)
        for centre, share in enumerate(centres)
        for number, limits in enumerate((split * budgets) @ covered.T)
    ]


def cap_rows(name: Hashable, most: float, years: int, *, period_years: int = 1) -> RowFamily:
    """Limit a count, such as that of the structures with works, in each period."""
    within = _periods(years, period_years)
    return RowFamily(name, RowKind.CAP, within.T, np.full(len(within), float(most)))


def target_rows(
    name: Hashable,
    limit: float,
    years: int,
    *,
    during: slice,
    total_weight: float,
    at_least: bool = False,
    baseline: FloatArray | None = None,
) -> RowFamily:
    """Hold an amount at most, or at least, at `limit` in each of the years `during`.

    `total_weight` is the most that the amount could be. `baseline`, by year, is the part of the
    amount that the columns leave out, as when they hold only the change that works make.
    """
    calendar = np.eye(years)[:, during]
    return RowFamily(
        name,
        RowKind.TARGET,
        calendar,
        np.full(calendar.shape[1], float(limit)),
        sign=-1 if at_least else 1,
        baseline=0 if baseline is None else baseline[during],
        total_weight=total_weight,
    )


def ceiling_rows(name: Hashable, limits: FloatArray) -> RowFamily:
    """Hold an amount under each year's own limit, which the starting plans must already keep."""
    return RowFamily(name, RowKind.CEILING, np.eye(len(limits)), limits)


def _periods(years: int, period_years: int) -> FloatArray:
    """Return 1 where a year lies in a period, shaped (period, year)."""
    period = np.arange(years) // period_years
    return np.asarray(period == np.unique(period)[:, None], dtype=float)
