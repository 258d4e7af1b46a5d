"""The pricing oracle of projects: every plan's value at given duals, by sums from the last year."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.columns import Columns, NumberedOracle
from models_engine.optimisation.constraints import Envelope
from models_engine.optimisation.rows import Rows
from models_engine.projects.costing import Costing
from models_engine.projects.firing import FIRST, LATER
from models_engine.projects.limits import (
    CONDITION_TALLY,
    RESERVE,
    RISK_TALLY,
    WHOLE,
    StructureCap,
    TargetYear,
)
from models_engine.projects.table import NO_PLAN, PlanTable
from models_engine.projects.terms import ProjectAim

OBJECTIVE_SIZE = 1e5
"""The objective is scaled so that no choice of plans takes it further from 0 than this."""
LEAST_GAIN = 1e-9
"""A plan that gains less than this, after scaling, is not preferred to doing nothing."""


@dataclass(frozen=True)
class Choices:
    """The plans among which the optimiser may choose."""

    is_allowed: BoolArray
    """By (first year, option)."""
    start: IntArray
    """By unit, a plan that keeps all limits but the targets. A unit that has one must have one."""
    savings: FloatArray | None = None
    """By unit, for those whose plan is settled, the fixed sum that another unit pays."""


class Cheapest:
    """Finds each unit's plan of least value."""

    def __init__(self, table: PlanTable, units: int) -> None:
        self._order = np.argsort(table.unit, kind="stable")
        self._units, self._firsts, self._counts = np.unique(
            table.unit[self._order], return_index=True, return_counts=True
        )
        self._size = units

    def plans(self, values: FloatArray, without_plan: FloatArray | float) -> IntArray:
        """`values` are by (first year, option); a plan must be below `without_plan` to be taken."""
        plans, least = np.full(self._size, NO_PLAN), np.full(self._size, np.inf)
        if len(self._order):
            by_option = values.min(axis=0)[self._order]
            least[self._units] = np.minimum.reduceat(by_option, self._firsts)
            ties = np.flatnonzero(by_option == np.repeat(least[self._units], self._counts))
            option = self._order[ties[np.searchsorted(ties, self._firsts)]]
            plans[self._units] = option * len(values) + values[:, option].argmin(axis=0)
        return np.where(least < without_plan, plans, NO_PLAN)


class ProjectOracle(NumberedOracle):
    """Prices the plans of `choices` against rows that are laid out as `rows` are."""

    def __init__(self, costing: Costing, rows: Rows, choices: Choices) -> None:
        self.costing, self.rows, self.choices = costing, rows, choices
        table, aim = costing.table, costing.terms.aim
        self.blocks = costing.centre if costing.centres > 1 else None
        self.cheapest = Cheapest(table, len(costing.units))
        self._centre = costing.centre[table.unit] if costing.centres > 1 else 0
        self._standing = np.flatnonzero(table.is_standing)
        self._is_watched = (~table.is_firm).astype(float)
        self._without_plan = np.where(choices.start == NO_PLAN, -LEAST_GAIN, np.inf)

        if aim is ProjectAim.COST:
            worth = np.broadcast_to(
                costing.present_worth, (len(table.cost), costing.centres, table.steps)
            )
            objective = np.zeros(table.is_allowed.shape)
            self._add_charges(objective, worth, np.zeros(table.steps), None)
        else:
            tally = RISK_TALLY if aim is ProjectAim.RISK else CONDITION_TALLY
            objective = table.changes[tally].astype(float)
        sizes = np.zeros(len(costing.units))
        np.maximum.at(sizes, table.unit, (np.abs(objective) * table.is_allowed).max(axis=0))
        self.scale = OBJECTIVE_SIZE / (sizes.sum() or 1)
        """The solver's objective is the aim's times this."""
        objective *= self.scale
        objective[~choices.is_allowed] = np.inf
        self.objective = objective

    def forget_aim(self) -> None:
        """Give every plan an objective of 0, so that only the rows count."""
        self.scale = 0
        self.objective[self.choices.is_allowed] = 0

    def worst_objective(self) -> float:
        return OBJECTIVE_SIZE

    def best_plans(self, duals: FloatArray) -> IntArray:
        return self.cheapest.plans(self.values(duals), self._without_plan)

    def columns(self, plans: IntArray) -> Columns:
        columns = Columns.zeros(len(self.rows), len(plans))
        busy = np.flatnonzero(plans != NO_PLAN)
        columns.matrix[:, busy] = self.columns_of(plans[busy], self.choices.savings).matrix
        return columns

    def columns_of(self, plans: IntArray, savings: FloatArray | None = None) -> Columns:
        """Return the columns of any plans, of whichever units."""
        costing = self.costing
        outlay = costing.outlay(plans, savings)
        option, first = np.divmod(plans, costing.table.steps)
        objective = self.objective[first, option]
        if costing.terms.aim is ProjectAim.COST:
            paid = costing.paid(outlay.cost.sum(axis=0), outlay.is_large)
            objective = self.scale * costing.present_worth @ paid
        return Columns(np.vstack([objective, costing.uses(self.rows, plans, outlay)]))

    def values(self, duals: FloatArray) -> FloatArray:
        """Return each plan's objective and charges, by (first year, option); infinite if barred."""
        costing, table, rows = self.costing, self.costing.table, self.rows
        values = self.objective.copy()
        money = np.zeros((len(table.cost), costing.centres, table.steps))
        reserve, cap = np.zeros(table.steps), np.zeros((costing.centres, table.steps))
        for family in rows:
            name, charges = family.name, rows.yearly_duals(family.name, duals)
            if isinstance(name, TargetYear) and charges.any():
                values += np.multiply(table.changes[name.tally], WHOLE * charges.sum(), dtype=float)
            elif isinstance(name, Envelope):
                money[name.number, name.centre] = charges
            elif isinstance(name, StructureCap):
                cap[name.centre] = charges
            elif name == RESERVE:
                reserve = charges
        if money.any() or reserve.any() or cap.any():
            self._add_charges(values, money, reserve, cap if cap.any() else None)
        return values

    def _add_charges(
        self, values: FloatArray, money: FloatArray, reserve: FloatArray, cap: FloatArray | None
    ) -> None:
        """The charges are by (envelope, centre, year), by year, and by (centre, year)."""
        costing, table = self.costing, self.costing.table
        on_works = costing.payments.swapaxes(1, 2) * costing.inflation
        money, reserve = money[:, None] @ on_works, reserve @ on_works
        following = np.zeros(len(table))
        for step in reversed(range(table.steps)):
            size = costing.is_large[step].astype(np.intp) if costing.terms.instalments > 1 else 0
            held = reserve[size, step]
            charged = [
                (cost[:, step], by_size[size, self._centre, step], held)
                for cost, by_size in zip(table.cost, money, strict=True)
            ]
            if cap is not None:
                charged.append((table.chance[:, step], cap[self._centre, step], np.float64(0)))
            values[step] += following
            for place, (amounts, charge, held) in enumerate(charged):
                first_charge = charge + held * self._is_watched if held.any() else charge
                values[step] += amounts[FIRST] * first_charge
                following += amounts[LATER] * (charge + held)
                if len(self._standing):
                    own = np.broadcast_to(charge + held, len(table))[self._standing]
                    values[:, self._standing] += table.refirings[place, :, step] * own
