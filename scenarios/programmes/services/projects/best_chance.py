"""A target met on average is met about half the time, so a better chance needs a margin."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import Planner, ProjectProgramme
from scenarios.programmes.schema.outcome import Chance, Method
from scenarios.programmes.services.confidence import is_sure, search_draws
from scenarios.programmes.services.projects.baselines import RULES
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import ProjectSolution
from scenarios.programmes.services.projects.simulation import simulate

MARGINS = (0, 0.25, 0.5, 0.75, 1)
"""A margin is this much of the way from each target to the best that the budget allows."""
SEARCH_GAP, SEARCH_EASING = 0.08, 0.03
"""Near its limit a target leaves little money for risk, whose last per cents take minutes."""
PLAN_AND_RULES = (Method.OPTIMISED, *RULES)


class ChanceSearch:
    """This plans with the targets tightened, at any budget, and compares on shared draws."""

    def __init__(self, problem: ProjectInputs, progress: Progress) -> None:
        terms = problem.window_terms
        soft = [replace(target, is_soft=True) for target in terms.targets]
        terms = replace(terms, targets=soft, good_gap=SEARCH_GAP, least_easing=SEARCH_EASING)
        self._problem, self._targets = problem, terms.targets
        self._planner = Planner(problem.window.portfolio, terms, progress)
        self.floors = self._planner.floors()

    def tightest(self, budgets: FloatArray, progress: Progress) -> ProjectSolution:
        """Return the programme that comes nearest to the targets' floors."""
        return self._plan(budgets, self._tighter_of(self.floors), progress)

    def likeliest(self, budgets: FloatArray, progress: Progress) -> ProjectSolution:
        """Return the least margin that reaches the confidence asked, or else the likeliest."""
        inputs = self._problem.inputs
        drawn = replace(self._problem, inputs=search_draws(inputs))
        tightest = self.tightest(budgets, part_of(progress, 0, 0.2))
        asked = np.array([target.share for target in self._targets])
        room = self._tighter_of(_worst_reached(tightest.programme)) - asked
        margins = MARGINS if room.any() else (0, 1)
        best, best_chance, search = tightest, -1.0, part_of(progress, 0.2, 1)
        for number, margin in enumerate(margins):
            stage, tried = (
                part_of(search, number / len(margins), (number + 1) / len(margins)),
                tightest,
            )
            if margin < 1:
                tried = self._plan(budgets, asked + margin * room, part_of(stage, 0, 0.7))
            chance = chance_of(drawn, tried, [Method.OPTIMISED], part_of(stage, 0.7, 1))
            if chance.value == 1 or (inputs.confidence_pct and is_sure(chance, inputs)):
                return tried
            if chance.value > best_chance:
                best, best_chance = tried, chance.value
        return best

    def _tighter_of(self, shares: Sequence[float]) -> FloatArray:
        return np.array(
            [
                max(target.share, share) if target.at_least else min(target.share, share)
                for target, share in zip(self._targets, shares, strict=True)
            ]
        )

    def _plan(self, budgets: FloatArray, shares: FloatArray, progress: Progress) -> ProjectSolution:
        within = budgets[: len(self._problem.window_years)]
        return ProjectSolution(budgets, self._planner.plan(within, shares.tolist(), progress))


def chance_of(
    problem: ProjectInputs, solution: ProjectSolution, methods: Sequence[Method], progress: Progress
) -> Chance:
    """Return the chance of the likeliest of some methods, on the problem's own futures."""
    futures = simulate(problem, solution.budgets, solution.programme, methods, progress)
    chances = (simulated.chance for simulated in futures.values() if simulated.chance)
    return max(chances, key=lambda chance: chance.value)


def _worst_reached(programme: ProjectProgramme) -> list[float]:
    return [
        float(result.reached.min() if result.target.at_least else result.reached.max())
        for result in programme.targets
    ]
