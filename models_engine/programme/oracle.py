"""Components as the optimiser's units: their plans are rules, priced by backward induction."""

from collections.abc import Sequence

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.optimisation.columns import Columns, PricingOracle
from models_engine.programme.choices import Rule
from models_engine.programme.outcomes import columns_of
from models_engine.programme.problem import Problem
from models_engine.programme.sites import best_rules


class RuleOracle(PricingOracle[list[Rule]]):
    """A pricing oracle whose plans are one rule for each cohort."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.is_exact = not problem.setting.accounts.couples_components
        self.blocks = problem.unit_centre if problem.unit_centre.any() else None

    def best_plans(self, duals: FloatArray) -> list[Rule]:
        return best_rules(self._problem, duals)

    def columns(self, plans: list[Rule]) -> Columns:
        return columns_of(self._problem, plans)

    def worst_objective(self) -> float:
        problem = self._problem
        years = (year for choices in problem.stock for year in choices.years)
        losses = sum(year.loss.max(axis=0).sum() for year in years)
        return float(problem.values_risk * losses + self.worst_cost()) + 1

    def worst_cost(self) -> float:
        """Return more than the cost of any programme can add to the objective."""
        setting, accounts = self._problem.setting, self._problem.setting.accounts
        jobs = sum(year.price.sum() for choices in self._problem.stock for year in choices.years)
        sites = accounts.setup_costs.sum() * len(setting.site)
        budgets = accounts.limits[:, accounts.envelope >= 0].sum()
        money = float(min(jobs + sites, budgets) * max(accounts.present_worth.max(), 1))
        return setting.cost_weight * money

    def take(self, plans: list[Rule], units: IntArray) -> list[Rule]:
        return [rule[..., own] for rule, own in zip(plans, self._members(units), strict=True)]

    def merge(self, parts: Sequence[tuple[IntArray, list[Rule]]], source: IntArray) -> list[Rule]:
        stock, by_component = self._problem.stock, source[self._problem.unit]
        merged = [choices.no_works() for choices in stock]
        for number in np.unique(source):
            units, rules = parts[number]
            by_cohort = zip(stock, merged, rules, self._members(units), strict=True)
            for choices, whole, rule, members in by_cohort:
                is_taken = by_component[choices.positions[members]] == number
                whole[..., members[is_taken]] = rule[..., is_taken]
        return merged

    def _members(self, units: IntArray) -> list[IntArray]:
        """Return, for each cohort, which of its components belong to these units."""
        belongs = np.isin(self._problem.unit, units)
        return [np.flatnonzero(belongs[choices.positions]) for choices in self._problem.stock]
