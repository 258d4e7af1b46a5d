"""A policy sees a cohort in a future by the level that each component is found in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.programme.choices import Choices, Rule, unroll
from models_engine.programme.induction import Response, induce
from models_engine.programme.outcomes import follow
from models_engine.programme.problem import Problem
from models_engine.programme.stock import Cohort
from models_engine.risk.criticality import CLASSES, ROUNDING
from models_engine.sampling import SampledLaw


@dataclass(frozen=True)
class LevelChoices:
    """In one year, the first states of these choices are the levels, and `rule` is the plan."""

    choices: Choices
    response: Response | None
    rule: Rule | None


class TabledCohort:
    """A cohort is held with its law's state table, split where the programme's terms change."""

    def __init__(self, problem: Problem, cohort: Cohort, choices: Choices) -> None:
        if not isinstance(cohort.law, SampledLaw):
            raise TypeError("Only a law that has a `state_table` can be simulated.")
        self.problem, self.cohort, self.choices = problem, cohort, choices
        self.table = cohort.law.state_table(_thresholds(problem, cohort, choices.positions))

    @property
    def levels(self) -> int:
        return len(self.table.indicators)

    def yearly_choices(
        self, rule: Rule, duals: FloatArray | None, allocated_setup: FloatArray | None
    ) -> Iterator[LevelChoices]:
        """Yield each year's choices. With no `duals`, as for the ranking, none has a response."""
        problem = self.problem

        def respond(choices: Choices) -> Response | None:
            return None if duals is None else induce(problem, choices, duals, allocated_setup)

        restarts = self.table.restarts(before for before, _, _ in follow(self.choices, rule))
        if restarts is None:
            yield from [LevelChoices(self.choices, respond(self.choices), rule)] * len(rule)
            return
        columns = np.arange(len(self.choices.positions))
        for step, restart in enumerate(restarts):
            cohort = replace(self.cohort, law=restart.law)
            choices = unroll(cohort, self.choices.positions, problem.setting)
            response, planned = respond(choices), None
            if response is not None:
                planned = response.rule.copy()
                moves = rule[step, restart.planned_state, columns]
                planned[step, restart.planned_level, columns] = moves
            yield LevelChoices(choices, response, planned)


def _thresholds(problem: Problem, cohort: Cohort, positions: IntArray) -> FloatArray:
    """Return the indicators at which something changes, shaped (threshold, component).

    A danger class starts at its indicator, and an action or a target just above its own.
    """
    setting, count = problem.setting, len(positions)
    classes = (np.arange(2, CLASSES + 1)[:, None] - ROUNDING) / cohort.coefficient
    bounds = [
        np.full(count, end) for action in cohort.actions for end in (action.above, action.up_to)
    ]
    bounds += [
        target.above[positions] for target in setting.terms.targets if target.above is not None
    ]
    bounds.append(setting.handback_indicator[positions])
    return np.vstack([classes, np.array(bounds) + ROUNDING])
