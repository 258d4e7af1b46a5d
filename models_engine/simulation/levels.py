"""A cohort as a policy sees it in a future: by the level that each component is found in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.markov import MarkovLaw
from models_engine.programme.choices import Choices, Rule, unroll
from models_engine.programme.induction import Response, induce
from models_engine.programme.outcomes import follow
from models_engine.programme.problem import Problem
from models_engine.programme.stock import Cohort
from models_engine.risk.criticality import CLASSES, ROUNDING
from models_engine.risk.durations import DurationLaw, age_at_indicator


@dataclass(frozen=True)
class View:
    """For one year: choices whose first states are the levels, and what is planned there."""

    choices: Choices
    response: Response | None
    rule: Rule | None


class Levels:
    """A Markov law's own states; for durations, the ranges between the indicators that matter."""

    def __init__(self, problem: Problem, cohort: Cohort, choices: Choices) -> None:
        self.problem, self.cohort, self.choices = problem, cohort, choices
        if isinstance(cohort.law, MarkovLaw):
            self.indicators = cohort.law.indicators(0)
            self.floors = self.indicators
        elif isinstance(cohort.law, DurationLaw):
            self.floors = _floors(problem, cohort, choices.positions)
            self.indicators = (self.floors[:-1].clip(max=4) + self.floors[1:].clip(max=4)) / 2
        else:
            raise TypeError("Only Markov and duration laws can be simulated.")

    def __len__(self) -> int:
        return len(self.indicators)

    def after_works(self, indicator: FloatArray, columns: IntArray) -> IntArray:
        if isinstance(self.cohort.law, MarkovLaw):
            return np.asarray(np.abs(self.indicators[:, columns] - indicator).argmin(axis=0))
        return np.asarray((self.floors[1:, columns] <= indicator).sum(axis=0))

    def views(
        self, rule: Rule, prices: FloatArray | None, allocated_setup: FloatArray | None
    ) -> Iterator[View]:
        """One a year. Without `prices`, as for the ranking, they hold the choices alone."""
        law, problem = self.cohort.law, self.problem
        if not isinstance(law, DurationLaw):
            response = (
                None if prices is None else induce(problem, self.choices, prices, allocated_setup)
            )
            yield from [View(self.choices, response, rule)] * len(rule)
            return
        columns = np.arange(len(self.choices.positions))
        for step, (before, _, _) in enumerate(follow(self.choices, rule)):
            # The level that the programme expects is taken at its very age; others at mid-range.
            state = before.argmax(axis=0)
            expected, indicators = law.indicators(step)[state, columns], self.indicators.copy()
            level = self.after_works(expected, columns)
            indicators[level, columns] = expected
            ages = age_at_indicator(law.durations_years, indicators) - step
            seen = replace(self.cohort, law=replace(law, age_years=ages))
            choices = unroll(seen, self.choices.positions, problem.setting)
            response = planned = None
            if prices is not None:
                response = induce(problem, choices, prices, allocated_setup)
                planned = response.rule.copy()
                planned[step, level, columns] = rule[step, state, columns]
            yield View(choices, response, planned)


def _floors(problem: Problem, cohort: Cohort, positions: IntArray) -> FloatArray:
    """A danger class starts at its indicator, and an action or a target just above its own."""
    setting, count = problem.setting, len(positions)
    classes = (np.arange(2, CLASSES + 1)[:, None] - ROUNDING) / cohort.coefficient
    bounds = [np.full(count, end) for each in cohort.actions for end in (each.above, each.up_to)]
    bounds += [each.above[positions] for each in setting.terms.targets if each.above is not None]
    floors = np.vstack(
        [classes, np.array([*bounds, setting.handback_indicator[positions]]) + ROUNDING]
    )
    floors = np.sort(np.where((floors <= 1) | (floors > 4), np.inf, floors), axis=0)
    floors[1:][floors[1:] == floors[:-1]] = np.inf
    floors = np.sort(floors, axis=0)
    return np.vstack(
        [np.ones(count), floors[np.isfinite(floors).any(axis=1)], np.full(count, np.inf)]
    )
