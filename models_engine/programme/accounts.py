"""Budgets and the cap on structures as linear limits, and what a job uses of each."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.programme.terms import Terms


@dataclass(frozen=True)
class Accounts:
    """Each centre has the same rows: each envelope's periods, then the cap's.

    With carry-over, a period's row covers all the years up to its end. A job's *kind* is
    (preventive or not, large or not); the second axis has one entry if nothing is paid in parts.
    """

    limits: FloatArray
    """By (centre, row)."""
    envelope: IntArray
    """By row: 0 for the only or the corrective one, 1 for the preventive, -1 for the cap."""
    last_step: IntArray
    job_uses: FloatArray
    """For each unit of its price, by (preventive, large, year, row)."""
    site_uses: FloatArray
    """Of opening a structure to works, by (year, row)."""
    payments: FloatArray
    """The share of a job's price that is paid each year, by (large, year of works, year)."""
    inflation: FloatArray
    present_worth: FloatArray
    """Of one unit of each year's money."""
    setup_costs: FloatArray
    lapses: BoolArray
    """The years after which unspent money is lost."""

    @property
    def couples_components(self) -> bool:
        return bool(self.site_uses.any())

    def dearest(self) -> FloatArray:
        """The highest price that the limits could pay, by (preventive, large, year, centre)."""
        room = self.limits - self.site_uses[:, None]
        uses = self.job_uses[..., None, :]
        with np.errstate(divide="ignore", invalid="ignore"):
            by_row = np.where(uses > 0, room / uses, np.inf)
        opens = ((room >= 0) | (self.site_uses[:, None] == 0)).all(axis=-1)
        return np.where(opens, by_row.min(axis=-1), -1)


def open_accounts(budgets: FloatArray, terms: Terms) -> Accounts:
    steps = np.arange(len(budgets))
    period = steps // terms.period_years
    within = (period == np.unique(period)[:, None]).astype(float)
    covered = within.cumsum(axis=0) if terms.carry_over else within
    preventive = terms.preventive_shares
    split = (
        np.ones((1, len(steps))) if preventive is None else np.array([1 - preventive, preventive])
    )
    centres = np.ones(1) if terms.centre_shares is None else terms.centre_shares

    limits = centres[:, None] * ((split * budgets) @ covered.T).ravel()
    envelope = np.repeat(np.arange(len(split)), len(within))
    calendar = np.tile(covered.T, len(split))
    if terms.most_structures is not None:
        limits = np.hstack([limits, np.full((len(centres), len(within)), terms.most_structures)])
        envelope = np.append(envelope, np.full(len(within), -1))
        calendar = np.hstack([calendar, within.T])

    payments = _payments(len(steps), terms.instalments)
    pays = np.array([envelope == 0, envelope == len(split) - 1])
    inflation = (1 + terms.inflation_rate) ** steps.astype(float)
    setup_costs = terms.setup_cost * inflation
    ends = np.flatnonzero(np.diff(period, append=-1))
    return Accounts(
        limits=limits,
        envelope=envelope,
        last_step=np.resize(ends, len(envelope)),
        job_uses=pays[:, None, None] * (payments @ calendar),
        site_uses=calendar * (setup_costs[:, None] * pays[0] + (envelope == -1)),
        payments=payments,
        inflation=inflation,
        present_worth=1 / (inflation * (1 + terms.discount_rate) ** steps),
        setup_costs=setup_costs,
        lapses=np.isin(steps, ends[-1:] if terms.carry_over else ends),
    )


def _payments(steps: int, instalments: int) -> FloatArray:
    """Nothing is paid after the last year, or late works would seem cheaper than they are."""
    delay = np.arange(steps) - np.arange(steps)[:, None]
    spread = ((delay >= 0) & (delay < instalments)).astype(float)
    spread /= spread.sum(axis=1, keepdims=True)
    return np.array([np.eye(steps), spread][: 1 + (instalments > 1)])
