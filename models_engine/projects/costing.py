"""What plans pay, when and from which budget, and so what they put in each row."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.constraints import Envelope
from models_engine.optimisation.rows import Rows
from models_engine.projects.firing import FIRST
from models_engine.projects.limits import RESERVE, WHOLE, StructureCap, TargetYear
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.results import Plan
from models_engine.projects.table import NO_PLAN, PlanTable
from models_engine.projects.tabulation import envelope_of_work_types
from models_engine.projects.terms import Pin, ProjectTerms
from models_engine.projects.units import Units


@dataclass(frozen=True)
class Outlay:
    """The expected cost of some plans, in each year's own money. Arrays end in (year, plan)."""

    cost: FloatArray
    """By envelope first, in the year of the works."""
    chance: FloatArray
    is_firm: BoolArray
    """It marks the year of a firm project; the rest is the reserve's."""
    is_large: BoolArray


def payment_shares(steps: int, terms: ProjectTerms) -> FloatArray:
    """Return the share of a price that is paid each year, by (is large, year of works, year)."""
    # Nothing is paid after the last year, or late works would seem cheaper than they are.
    delay = np.arange(steps) - np.arange(steps)[:, None]
    spread = ((delay >= 0) & (delay < terms.instalments)).astype(float)
    return np.array([np.eye(steps), spread / spread.sum(axis=1, keepdims=True)])


class Costing:
    """The table of plans, with the terms of payment."""

    def __init__(
        self,
        portfolio: Portfolio,
        terms: ProjectTerms,
        units: Units,
        table: PlanTable,
        pins: Mapping[int, Pin],
    ) -> None:
        """`pins` are by unit. A contract's price is written into the table."""
        self.portfolio, self.terms, self.units, self.table = portfolio, terms, units, table
        self.pins, steps = pins, np.arange(portfolio.steps)
        self.inflation = (1 + terms.inflation_rate) ** steps.astype(float)
        self.present_worth = 1 / (self.inflation * (1 + terms.discount_rate) ** steps)
        work_types = [treatment.work_type for treatment in portfolio.treatments]
        self.envelope = envelope_of_work_types(terms)[np.array(work_types, dtype=np.int64)]
        """By treatment, the envelope that pays its fixed sum."""
        self.centres = 1 if terms.centre_shares is None else len(terms.centre_shares)
        self.centre = np.zeros(len(units), dtype=np.int64)
        if terms.centre_shares is not None and portfolio.centre is not None:
            self.centre = portfolio.centre[units.structure]

        self.pinned_plans = np.full(len(units), NO_PLAN)
        for option in np.flatnonzero(np.isin(table.unit, list(pins))):
            pin = pins[table.unit[option]]
            self.pinned_plans[table.unit[option]] = option * len(steps) + pin.step
            if pin.price is not None:
                by_envelope = table.cost[:, FIRST, pin.step, option]
                by_envelope[:] = 0
                by_envelope[self.envelope[pin.treatment]] = pin.price / self.inflation[pin.step]

        self.payments = payment_shares(len(steps), terms)
        self.is_large = np.zeros(table.is_allowed.shape, dtype=bool)
        if terms.instalments > 1:
            self.is_large = self.prices().sum(axis=0) > terms.large_price

    def prices(self) -> FloatArray:
        """Return the mean cost of works in a plan's first year, by (envelope, year, option)."""
        return self.table.price() * self.inflation[:, None]

    def plan(self, number: int) -> Plan:
        """Return the plan that has this number in the table."""
        table = self.table
        option, first_step = divmod(int(number), table.steps)
        return Plan(
            structure=int(self.units.structure[table.unit[option]]),
            treatment=int(table.treatment[option]),
            first_step=first_step,
            trigger=float(table.trigger[option]),
            is_firm=bool(table.is_firm[option]),
            is_standing=bool(table.is_standing[option]),
        )

    def by_unit(self, plans: IntArray) -> dict[int, Plan]:
        """Return the plans of the units that have one, from a number for every unit."""
        return {int(unit): self.plan(plans[unit]) for unit in np.flatnonzero(plans != NO_PLAN)}

    def outlay(self, plans: IntArray, savings: FloatArray | None = None) -> Outlay:
        """`savings` are fixed sums that firm projects need not pay, by unit in first-year money."""
        table = self.table
        option, first = np.divmod(plans, table.steps)
        cost, chance = table.yearly(plans)
        is_firm = (np.arange(table.steps)[:, None] == first) & table.is_firm[option]
        if savings is not None:
            saved = savings[table.unit[option]] * table.is_firm[option]
            cost[self.envelope[table.treatment[option]], first, np.arange(len(plans))] -= saved
        return Outlay(cost * self.inflation[:, None], chance, is_firm, self.is_large[:, option])

    def paid(self, cost: FloatArray, is_large: BoolArray) -> FloatArray:
        """Turn costs whose last axes are (year of works, plan) into payments by (year, plan)."""
        if self.terms.instalments == 1:
            return cost
        return np.asarray(cost * ~is_large + self.payments[1].T @ (cost * is_large))

    def uses(self, rows: Rows, plans: IntArray, outlay: Outlay) -> FloatArray:
        """Return the coefficients of these plans, by (row, plan)."""
        option, first = np.divmod(plans, self.table.steps)
        centre = self.centre[self.table.unit[option]]
        paid = self.paid(outlay.cost, outlay.is_large)
        uses = np.zeros((len(rows), len(plans)))
        for family in rows:
            name = family.name
            if isinstance(name, TargetYear):
                changes = self.table.changes[name.tally, first, option].astype(float)
                uses[rows[name]] = family.sign * WHOLE * changes
            elif isinstance(name, Envelope):
                own = paid[name.number] * (centre == name.centre)
                uses[rows[name]] = rows.coefficients(name, own)
            elif isinstance(name, StructureCap):
                uses[rows[name]] = rows.coefficients(name, outlay.chance * (centre == name.centre))
            elif name == RESERVE:
                reserve = self.paid(outlay.cost.sum(axis=0) * ~outlay.is_firm, outlay.is_large)
                uses[rows[name]] = rows.coefficients(name, reserve)
        return uses

    def is_affordable(self, rows: Rows) -> BoolArray:
        """Return, by (year, option), whether the budgets could pay for the works if alone.

        A watched plan that fails this would fit in expectation, but could never be let.
        """
        dearest = np.full((len(self.table.cost), 2, self.table.steps, self.centres), np.inf)
        for family in rows:
            if isinstance(family.name, Envelope):
                shares = self.payments @ family.calendar
                most = np.divide(
                    family.limits, shares, out=np.full_like(shares, np.inf), where=shares > 0
                )
                dearest[family.name.number, ..., family.name.centre] = most.min(axis=-1)
        by_option = dearest[..., self.centre[self.table.unit]]
        room: FloatArray = np.where(self.is_large, by_option[:, 1], by_option[:, 0])
        return np.asarray((self.prices() <= room * (1 + 1e-6)).all(axis=0))

    def fixed_sums(self, plans: IntArray) -> FloatArray:
        """Return the fixed sum in each of these plans' price; a contract's cannot be told apart."""
        option = plans // self.table.steps
        sums = np.zeros(len(plans))
        for place, (unit, treatment) in enumerate(
            zip(self.table.unit[option], self.table.treatment[option], strict=True)
        ):
            if unit not in self.pins or self.pins[unit].price is None:
                fixed_sum = self.portfolio.treatments[treatment].fixed_sum
                sums[place] = fixed_sum[self.units.structure[unit]]
        return sums

    def savings(self, plans: IntArray) -> FloatArray:
        """Return, by unit, the fixed sums saved where firm plans share a structure and a year.

        `plans` has a number for every unit. Each project pays the largest of its fixed sums.
        """
        sharing = np.flatnonzero((plans != NO_PLAN) & ~self.units.is_alone)
        sharing = sharing[self.table.is_firm[plans[sharing] // self.table.steps]]
        sums = self.fixed_sums(plans[sharing])
        project = (
            self.units.structure[sharing] * self.table.steps + plans[sharing] % self.table.steps
        )
        order = np.lexsort((-sums, project))
        others = order[np.diff(project[order], prepend=-1) == 0]
        savings = np.zeros(len(plans))
        savings[sharing[others]] = sums[others]
        return savings
