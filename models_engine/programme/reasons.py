"""Why each named work is funded, and why each other need is not."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from models_engine.arrays import FloatArray
from models_engine.programme.choices import WAIT, Choices, Rule, first_moves, suits
from models_engine.programme.induction import LEAST_GAIN, induce, money_rates
from models_engine.programme.outcomes import follow
from models_engine.programme.planning import Comparison
from models_engine.programme.sites import allocate_setup_costs
from models_engine.programme.terms import Duty
from models_engine.programme.works import left_alone


class Reason(StrEnum):
    CONTRACTED = auto()
    IMPOSED = auto()
    URGENT = auto()
    RANK = auto()
    RETURN = auto()
    """It removes at least as much for its price as the year's last euro."""
    TARGET = auto()
    HIGH_RISK = auto()
    """It keeps high risks under the ranking's."""
    FILLS = auto()
    """It is the best use found for what the year had left."""

    FORBIDDEN = auto()
    TOO_SOON = auto()
    TOO_DEAR = auto()
    OUTRANKED = auto()
    NO_GAIN = auto()
    NOT_NEEDED = auto()
    """The targets are met for less without it."""
    LOW_RETURN = auto()
    NO_ROOM = auto()
    WATCH = auto()
    """It is better left until it worsens, which the provision covers."""


@dataclass(frozen=True)
class Explainer:
    comparison: Comparison
    is_optimised: bool

    def cut_offs(self) -> FloatArray:
        """Return what the last euro removes, shaped (preventive, large, year, centre)."""
        return money_rates(self.comparison.problem, self.comparison.prices)

    def funded(self) -> pd.DataFrame:
        """List the named works, with their `reason` and their year and envelope's `cut_off`."""
        comparison, problem = self.comparison, self.comparison.problem
        setting, targets = problem.setting, len(problem.setting.terms.targets)
        works = (comparison.optimised if self.is_optimised else comparison.ranking).works
        position = pd.Index(setting.components).get_indexer(pd.Index(works.component))
        preventive = np.zeros(len(works), dtype=np.int64)
        for choices in problem.stock:
            own = np.isin(position, choices.positions)
            preventive[own] = choices.preventive[works.action[own]]
        cut_off = self.cut_offs()[preventive, works.large, works.step, setting.centre[position]]
        priced = [comparison.prices[rows].any() for rows in problem.side_rows]
        binding = sum(2**number for number in range(targets) if priced[number])
        prioritised = (works.step >= comparison.haste.step) & bool(comparison.haste.targets)
        duties = (Duty.CONTRACTED, Duty.IMPOSED, Duty.URGENT)
        reasons = {Reason[duty.name]: works.duty == duty for duty in duties}
        if not self.is_optimised:
            reasons[Reason.TARGET] = prioritised & (works.eases % 2**targets > 0)
        elif problem.values_risk:
            reasons[Reason.RETURN] = works.removed >= cut_off * works.price
            reasons[Reason.TARGET] = works.eases & binding > 0
            reasons[Reason.HIGH_RISK] = (works.eases >= 2**targets) & any(priced[targets:])
        otherwise = Reason.FILLS if problem.values_risk else Reason.TARGET
        reason = _first_true(reasons, otherwise if self.is_optimised else Reason.RANK)
        return pd.DataFrame(vars(works) | {"reason": reason, "cut_off": cut_off})

    def unfunded(self) -> pd.DataFrame:
        """List each component with no named works, though some suit its likeliest state in a year.

        The year given is that in which they come nearest to being worth their price.
        """
        comparison, problem = self.comparison, self.comparison.problem
        programme = comparison.optimised if self.is_optimised else comparison.ranking
        allocated_setup = allocate_setup_costs(problem, comparison.prices, programme.rules)
        parts = [
            self._needs(
                choices, rule, induce(problem, choices, comparison.prices, allocated_setup).rule
            )
            for choices, rule in zip(problem.stock, programme.rules, strict=True)
        ]
        needs = pd.concat(parts, ignore_index=True)
        return needs[~needs["component"].isin(programme.works.component)].drop(columns="merit")

    def _needs(self, choices: Choices, rule: Rule, priced_rule: Rule) -> pd.DataFrame:
        problem, cohort = self.comparison.problem, choices.cohort
        setting, centre = problem.setting, problem.setting.centre[choices.positions]
        to_come, cut_offs = (
            left_alone(choices, [year.loss for year in choices.years]),
            self.cut_offs(),
        )
        parts = []
        for step, (before, _, _) in enumerate(follow(choices, rule)):
            year, state = choices.years[step], before.argmax(axis=0)
            indicator = cohort.law.indicators(step)[state, np.arange(len(state))]
            action, target, offered = np.full(len(state), WAIT), state.copy(), state < 0
            for number, candidate in reversed(list(enumerate(cohort.actions))):
                suitable = suits(candidate, indicator)
                action[suitable] = number
                target[suitable] = cohort.law.state_after_works(step, candidate.leaves)
            for move, first in first_moves(year):
                offered |= first & (state == move.source)
            columns = np.flatnonzero(action != WAIT)
            action, offered, at = action[columns], offered[columns], (state[columns], columns)
            price, duty = (
                year.price[action, columns],
                setting.duty[step, choices.positions[columns]],
            )
            removed = to_come[step][at] - to_come[step][target[columns], columns]
            cut_off = cut_offs[
                choices.preventive[action], year.large[action, columns], step, centre[columns]
            ]
            is_worth_it = priced_rule[step][at] != WAIT
            reasons = {
                Reason.FORBIDDEN: duty == Duty.FORBIDDEN,
                Reason.TOO_SOON: duty != Duty.FREE,
                Reason.TOO_DEAR: ~offered,
                Reason.OUTRANKED: np.full(len(columns), not self.is_optimised),
                Reason.NO_ROOM: is_worth_it,
                Reason.NOT_NEEDED: np.full(len(columns), not problem.values_risk),
                Reason.NO_GAIN: removed <= LEAST_GAIN,
                Reason.LOW_RETURN: removed < cut_off * (price + setting.accounts.setup_costs[step]),
            }
            merit = removed / (removed + cut_off * price + 1e-12) + is_worth_it
            need = {
                "component": cohort.components[columns],
                "step": step,
                "action": action,
                "indicator": indicator[columns],
                "criticality_before": year.criticality[at],
                "price": price,
                "removed": removed,
                "cut_off": cut_off,
                "reason": _first_true(reasons, Reason.WATCH),
                "merit": 2 * offered + (merit if self.is_optimised else 0),
            }
            parts.append(pd.DataFrame(need)[setting.objective.is_need(to_come[step][at])])
        needs = pd.concat(parts).sort_values("merit", ascending=False, kind="stable")
        return needs.drop_duplicates("component")


def _first_true(reasons: dict[Reason, np.ndarray], otherwise: Reason) -> np.ndarray:
    return np.select(list(reasons.values()), [reason.value for reason in reasons], otherwise.value)
