"""The linear programme of all the questions. Its unknowns are the amounts repaired or left."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from models_engine.arrays import FloatArray, IntArray
from models_engine.budget.families import Family, Horizon, Strategy, Timing, mean_grade
from models_engine.budget.linear import Expression, LinearProgramme
from models_engine.budget.targets import Targets

NEGLIGIBLE_SHARE = 1e-9


@dataclass(frozen=True)
class Moves:
    """A family's priced moves, and one that stays for each grade."""

    source: IntArray
    target: IntArray
    costs: FloatArray
    """Each move costs this for the whole family."""
    arrivals: FloatArray
    """A unit that makes a move ends the step in these grades, by (move, grade)."""
    amounts: IntArray
    """These variables, by (step, move), are shares of the family."""


class RepairFlows(LinearProgramme):
    """The flows between grades, with money in `unit` so that the solver's numbers stay near 1."""

    def __init__(self, families: Sequence[Family], horizon: Horizon) -> None:
        super().__init__()
        self.families, self.horizon = families, horizon
        self.grades = len(families[0].shares)
        sizes = np.array([family.size for family in families])
        self.weights = sizes / sizes.sum()
        self.moves = [self._moves(family) for family in families]
        self.unit = sum(moves.costs.max() for moves in self.moves) / 100 or 1
        self.spend = self.variables(horizon.steps)
        self.each_step = sparse.eye_array(horizon.steps, format="csr")
        self.money_rows = np.empty(0, dtype=np.int64)
        self.conditions: list[tuple[int, IntArray, IntArray]] = []
        """Each entry is a condition's number, with some of its steps and their rows."""
        self._conserve_stock()
        self._add_up_spend()

    def _moves(self, family: Family) -> Moves:
        stays = np.eye(self.grades, dtype=bool)
        source, target = np.nonzero(np.isfinite(family.costs) | stays)
        arrivals = stays[target].astype(float)
        if self.horizon.timing == Timing.INSTEAD_OF_AGEING:
            arrivals[source == target] = family.matrix
        costs = family.size * np.nan_to_num(family.costs[source, target])
        amounts = self.variables(self.horizon.steps, len(source))
        return Moves(source, target, costs, arrivals, amounts)

    def _conserve_stock(self) -> None:
        """What is found in a grade is repaired, or left."""
        steps, identity = self.horizon.steps, np.eye(self.grades)
        step_before = sparse.eye_array(steps, k=-1) if steps > 1 else sparse.csr_array((1, 1))
        for family, moves in zip(self.families, self.moves, strict=True):
            ageing = family.matrix if self.horizon.timing == Timing.AFTER_AGEING else identity
            leaving = sparse.kron(self.each_step, identity[moves.source].T, "coo")
            found = sparse.kron(step_before, (moves.arrivals @ ageing).T, "coo")
            start = np.append(family.shares @ ageing, np.zeros((steps - 1) * self.grades))
            self.require([(leaving - found, moves.amounts)], start, start)

    def _add_up_spend(self) -> None:
        works = [
            (sparse.kron(self.each_step, moves.costs[None] / self.unit, "coo"), moves.amounts)
            for moves in self.moves
        ]
        self.require([*works, (-self.each_step, self.spend)], 0, 0)

    def shares(
        self, steps: FloatArray | sparse.csr_array, grades: FloatArray, weights: FloatArray
    ) -> Expression:
        """Return rows that weigh the shares by each row of `steps`, of `grades`, and by family."""
        return [
            (sparse.kron(steps, weight * grades @ moves.arrivals.T, "coo"), moves.amounts)
            for moves, weight in zip(self.moves, weights, strict=True)
            if weight
        ]

    def mean_grade(self, over_all_steps: bool) -> Expression:
        steps = self.horizon.steps
        counted = np.full((1, steps), 1 / steps) if over_all_steps else self.each_step[[-1]]
        return self.shares(counted, mean_grade(np.eye(self.grades))[None], self.weights)

    def present_cost(self) -> Expression:
        """Return the discounted spend, with the liabilities left at the horizon."""
        worth = self.horizon.present_worth
        terms = [(worth[None, :-1], self.spend)]
        for family, moves in zip(self.families, self.moves, strict=True):
            if family.liabilities is not None:
                left = family.size * moves.arrivals @ family.liabilities / self.unit
                terms.append((worth[-1] * left[None], moves.amounts[-1]))
        return terms

    def limit_spend(self, budgets: FloatArray, less: Expression = ()) -> None:
        self.money_rows = self.require([(self.each_step, self.spend), *less], budgets / self.unit)

    def meet(self, targets: Targets, slacks: IntArray | None = None) -> None:
        """Add the targets' rows, loosened by the variables `slacks`, by (condition, step)."""
        steps = self.horizon.steps

        def add(condition: int, at: IntArray, terms: Expression, most: ArrayLike) -> None:
            eased = [] if slacks is None else [(-self.each_step[at], slacks[condition])]
            self.conditions.append((condition, at, self.require([*terms, *eased], most)))

        limits, handback = targets.as_limits(steps), targets.handback
        for weights in np.eye(len(self.families)) if targets.for_each_family else [self.weights]:
            for number, limit in enumerate(limits):
                if len(at := np.flatnonzero(np.isfinite(limit.bounds))):
                    counted = limit.sign * np.isin(np.arange(self.grades), limit.grades)[None]
                    share = self.shares(self.each_step[at], counted.astype(float), weights)
                    add(number, at, share, limit.sign * limit.bounds[at])
            if handback and handback.distance is not None:
                gaps, identity = self.variables(self.grades), np.eye(self.grades)
                for sign in (1, -1):
                    last = self.shares(self.each_step[[-1]], sign * identity, weights)
                    self.require([*last, (-identity, gaps)], sign * handback.shares)
                total = [(np.ones((1, self.grades)), gaps)]
                add(len(limits), np.array([steps - 1]), total, handback.distance)

    def budget_duals(self, objective_unit: float) -> FloatArray | None:
        """Return what one more unit of each step's money gains, or None if spend is free."""
        if not len(self.money_rows):
            return None
        return self.optimum.duals[self.money_rows] * objective_unit / self.unit

    def target_duals(self, conditions: int, objective_unit: float) -> FloatArray:
        """Return what one whole share more of room gains, shaped (condition, step)."""
        by_condition = np.zeros((conditions, self.horizon.steps))
        for condition, steps, rows in self.conditions:
            by_condition[condition, steps] += self.optimum.duals[rows] * objective_unit
        return by_condition

    def read_strategy(self) -> Strategy:
        values, steps = self.optimum.values, self.horizon.steps
        moved = np.zeros((len(self.families), steps, self.grades, self.grades))
        shares, spend = [], []
        for family, moves, own in zip(self.families, self.moves, moved, strict=True):
            amounts = values[moves.amounts]
            own[:, moves.source, moves.target] = np.where(amounts > NEGLIGIBLE_SHARE, amounts, 0)
            shares.append(np.vstack([family.shares, amounts @ moves.arrivals]))
            spend.append(amounts @ moves.costs)
        found = np.maximum(moved.sum(axis=-1, keepdims=True), NEGLIGIBLE_SHARE)
        return Strategy(np.tril(moved / found, k=-1), np.array(shares), np.array(spend))
