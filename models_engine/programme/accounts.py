"""Budgets and the cap on structures as linear limits, and what a job uses of each."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.constraints import Envelope, budget_rows, cap_rows
from models_engine.optimisation.rows import RowFamily, Rows
from models_engine.programme.terms import Terms

CAP = -1


@dataclass(frozen=True)
class Accounts:
    """Each centre has the same rows: each envelope's periods, then the cap's.

    With carry-over, a period's row covers all the years up to its end. A job's *kind* is
    (preventive or not, large or not); the second axis has one entry if nothing is paid in parts.
    """

    limits: FloatArray
    """The limits are shaped (centre, row)."""
    envelope: IntArray
    """A row's envelope is 0 if only or corrective, 1 if preventive, and CAP for the cap."""
    last_step: IntArray
    job_uses: FloatArray
    """A job uses this for each unit of its price, by (preventive, large, year, row)."""
    site_uses: FloatArray
    """Opening a structure to works uses this, by (year, row)."""
    payments: FloatArray
    """This share of a job's price is paid, by (large, year of works, year of payment)."""
    inflation: FloatArray
    present_worth: FloatArray
    """One unit of each year's money is worth this today."""
    setup_costs: FloatArray
    lapses: BoolArray
    """Unspent money is lost after these years."""

    @property
    def couples_components(self) -> bool:
        return bool(self.site_uses.any())

    def dearest(self) -> FloatArray:
        """Return the highest price that fits the limits, by (preventive, large, year, centre)."""
        room = self.limits - self.site_uses[:, None]
        uses = self.job_uses[..., None, :]
        with np.errstate(divide="ignore", invalid="ignore"):
            by_row = np.where(uses > 0, room / uses, np.inf)
        opens = ((room >= 0) | (self.site_uses[:, None] == 0)).all(axis=-1)
        return np.where(opens, by_row.min(axis=-1), -1)


def account_rows(budgets: FloatArray, terms: Terms) -> list[list[RowFamily]]:
    """Return each centre's families of rows: its envelopes, then its cap on structures."""
    preventive = terms.preventive_shares
    envelopes = budget_rows(
        budgets,
        period_years=terms.period_years,
        carry_over=terms.carry_over,
        envelope_shares=None if preventive is None else np.array([1 - preventive, preventive]),
        centre_shares=terms.centre_shares,
    )
    by_centre = [list(families) for _centre, families in groupby(envelopes, _centre_of)]
    if (most := terms.most_structures) is not None:
        for centre, families in enumerate(by_centre):
            name = "structures", centre
            families.append(cap_rows(name, most, len(budgets), period_years=terms.period_years))
    return by_centre


def _centre_of(family: RowFamily) -> int:
    assert isinstance(family.name, Envelope)
    return family.name.centre


def open_accounts(budgets: FloatArray, terms: Terms) -> Accounts:
    """Return the limits that these yearly budgets and terms set, and what jobs use of them."""
    steps, by_centre = np.arange(len(budgets)), account_rows(budgets, terms)
    families = by_centre[0]
    numbers = [
        family.name.number if isinstance(family.name, Envelope) else CAP for family in families
    ]
    ends = families[0].last_years
    envelope = np.repeat(numbers, len(ends))
    calendar = np.hstack([family.calendar for family in families])
    payments = _payments(len(steps), terms.instalments)
    pays = np.array([envelope == 0, envelope == max(numbers)])
    inflation = (1 + terms.inflation_rate) ** steps.astype(float)
    setup_costs = terms.setup_cost * inflation
    return Accounts(
        limits=np.array([Rows(centre_limits).limits for centre_limits in by_centre]),
        envelope=envelope,
        last_step=np.resize(ends, len(envelope)),
        job_uses=pays[:, None, None] * (payments @ calendar),
        site_uses=calendar * (setup_costs[:, None] * pays[0] + (envelope == CAP)),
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
