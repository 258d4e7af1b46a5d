"""Follows plans through every joint state of a structure's parts, without the engine's sums."""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm

from models_engine.markov import MarkovLaw
from models_engine.projects.internal import Plan
from models_engine.risk import danger_class


class Part:
    def __init__(self, portfolio, number, place, years):
        self.number, self.place, self.cohort = number, place, portfolio.cohorts[number]
        cohort = self.cohort
        self.initial = cohort.law.initial_shares()[:, place]
        self.indicators = [cohort.law.indicators(step)[:, place] for step in range(years)]
        self.yearly = [self._yearly(law) for law in (cohort.law, cohort.renewed_law or cohort.law)]

    def _yearly(self, law):
        if not isinstance(law, MarkovLaw):
            return np.eye(len(self.initial))
        generator = np.where(law.generator > 0, law.generator, 0)
        if law.rate_factors is not None:
            generator[generator > 0] *= law.rate_factors[:, self.place]
        return expm(generator - np.diag(generator.sum(axis=1)))

    def grade(self, step, state):
        indicator = self.indicators[step][state]
        return next(
            n for n, top in enumerate(self.cohort.grade_indicators) if indicator <= top + 1e-9
        )

    def known(self, step):
        last_seen = self.cohort.last_seen
        return self.grade(step, 0) if last_seen is None else int(last_seen[self.place])

    def clock(self, treatment, works, step):
        """The year whose ageing the part has reached."""
        effect = treatment and treatment.effects.get(self.number)
        if not (effect and works and effect.protected_years):
            return step
        protected = min(step - works[-1], effect.protected_years)
        return step - protected + round(effect.ageing_factor * protected)


def parts_of(portfolio, structure, years, trade=None):
    return [
        Part(portfolio, number, place, years)
        for number, cohort in enumerate(portfolio.cohorts)
        for place in np.flatnonzero(cohort.structure == structure)
        if trade in (None, cohort.trade)
    ]


def shows(parts, grades, trigger):
    return any(
        part.cohort.grade_indicators[grade] >= trigger
        for part, grade in zip(parts, grades, strict=True)
    )


def admits(treatment, parts, grades):
    ranges = [treatment.seen_ranges.get(part.number, (0, 99)) for part in parts]
    return all(best <= grade <= worst for (best, worst), grade in zip(ranges, grades, strict=True))


@dataclass
class Fate:
    """`indicators` gives, for each year, the chance of each tuple of the parts' indicators."""

    parts: list
    indicators: list
    cost: np.ndarray
    """By (work type, year), in the first year's money."""
    chance: np.ndarray

    def mean(self, value):
        return np.array(
            [
                sum(chance * value(joint) for joint, chance in year.items())
                for year in self.indicators
            ]
        )

    def criticality(self, grid, joint):
        return max(
            (
                grid.values[
                    danger_class(np.array(indicator), part.cohort.coefficient[part.place]) - 1
                ][part.cohort.gravity[part.place] - 1]
                for part, indicator in zip(self.parts, joint, strict=True)
                if part.cohort.bears_on_stake
            ),
            default=0,
        )

    def condition_class(self, joint):
        return max(
            (
                part.cohort.grade_classes[
                    np.searchsorted(part.cohort.grade_indicators, indicator - 1e-9)
                ]
                for part, indicator in zip(self.parts, joint, strict=True)
                if part.cohort.grade_classes
            ),
            default=None,
        )

    def beside(self, other):
        """The fate of both trades together."""
        joint = [
            {own + theirs: p * q for own, p in mine.items() for theirs, q in others.items()}
            for mine, others in zip(self.indicators, other.indicators, strict=True)
        ]
        return Fate(
            self.parts + other.parts, joint, self.cost + other.cost, self.chance + other.chance
        )


def follow(portfolio, parts, structure, plan, years):
    """A world is (states, the inspections that still matter, years of works, whether it lapsed)."""
    treatment = plan and portfolio.treatments[plan.treatment]
    fate = Fate(parts, [], np.zeros((4, portfolio.steps)), np.zeros(portfolio.steps))
    worlds = {
        (states, (), (), False): chance
        for states, chance in _joint([part.initial for part in parts])
    }
    for step in range(years):
        if step:
            worlds = _aged(worlds, parts, treatment, step)
        if plan and step < portfolio.steps:
            is_inspected = portfolio.trades[treatment.trade].inspections[step, structure]
            following = defaultdict(float)
            for world, chance in worlds.items():
                following[_acted(world, chance, fate, plan, treatment, step, is_inspected)] += (
                    chance
                )
            worlds = following
        fate.indicators.append(defaultdict(float))
        for (states, _, works, _), chance in worlds.items():
            joint = tuple(
                part.indicators[part.clock(treatment, works, step)][state]
                for part, state in zip(parts, states, strict=True)
            )
            fate.indicators[-1][joint] += chance
    return fate


def _joint(rows):
    for states in itertools.product(*(np.flatnonzero(row > 0).tolist() for row in rows)):
        yield states, math.prod(row[state] for row, state in zip(rows, states, strict=True))


def _aged(worlds, parts, treatment, step):
    aged = defaultdict(float)
    for (states, visits, works, has_lapsed), chance in worlds.items():
        is_renewed = bool(works) and treatment.replaces_structure
        rows = [
            part.yearly[is_renewed][state]
            if part.clock(treatment, works, step) > part.clock(treatment, works, step - 1)
            else np.eye(len(part.initial))[state]
            for part, state in zip(parts, states, strict=True)
        ]
        for reached, share in _joint(rows):
            aged[reached, visits, works, has_lapsed] += chance * share
    return aged


def _acted(world, chance, fate, plan, treatment, step, is_inspected):
    states, visits, works, has_lapsed = world
    parts = fate.parts
    if has_lapsed or (works and not plan.is_standing):
        return world
    found = tuple(part.grade(step, state) for part, state in zip(parts, states, strict=True))
    visits += ((step, found),) * bool(is_inspected)
    usable = [visit for visit in visits if visit[0] <= step - treatment.lead_years]
    visits = visits[max(len(usable) - 1, 0) :]
    latest = usable[-1][1] if usable else [part.known(step) for part in parts]
    seen = [
        now if part.cohort.last_seen is None else then
        for part, now, then in zip(parts, found, latest, strict=True)
    ]
    fires = False
    if works:
        is_news = parts[0].cohort.last_seen is None or (usable and usable[-1][0] > works[-1])
        fires = is_news and shows(parts, seen, plan.trigger) and admits(treatment, parts, seen)
    elif plan.is_firm:
        fires = step == plan.first_step
    elif step >= plan.first_step and shows(parts, seen, plan.trigger):
        fires = admits(treatment, parts, seen)
        has_lapsed = not fires
    if not fires:
        return states, () if has_lapsed else visits, works, has_lapsed
    fate.chance[step] += chance
    fate.cost[treatment.work_type, step] += chance * treatment.fixed_sum[plan.structure]
    left = []
    for part, state, grade in zip(parts, states, found, strict=True):
        effect = treatment.effects.get(part.number)
        reached = effect.leaves[grade] if effect else 0 if treatment.replaces_structure else None
        if effect:
            work_type = effect.work_types[grade] if effect.work_types else treatment.work_type
            fate.cost[work_type, step] += chance * effect.prices[grade, part.place]
        if reached is not None:
            state = part.cohort.law.state_after_works(step, part.cohort.grade_indicators[reached])
        left.append(state)
    return tuple(left), (), (step,), False


def fate_of(portfolio, structure, plans, years):
    """Of a whole structure, under those of `plans` that are its own."""
    own = {portfolio.treatments[p.treatment].trade: p for p in plans if p.structure == structure}
    for plan in own.values():
        if portfolio.treatments[plan.treatment].replaces_structure:
            return follow(portfolio, parts_of(portfolio, structure, years), structure, plan, years)
    fates = [
        follow(portfolio, parts, structure, own.get(trade), years)
        for trade in range(len(portfolio.trades))
        if (parts := parts_of(portfolio, structure, years, trade))
    ]
    while len(fates) > 1:
        fates = [fates[0].beside(fates[1]), *fates[2:]]
    return fates[0]


def plans_of(portfolio, structure, trade, notice_years):
    """Every plan of a unit, including some that cannot fire in their first year."""
    parts = parts_of(portfolio, structure, portfolio.steps, trade)
    for number, treatment in enumerate(portfolio.treatments):
        is_admitted = treatment.structures is None or treatment.structures[structure]
        is_treated = any(part.number in treatment.effects for part in parts)
        if not (treatment.trade == trade and is_admitted and is_treated):
            continue
        for step, trigger, is_standing in itertools.product(
            range(max(treatment.lead_years - notice_years, 0), portfolio.steps),
            treatment.triggers,
            {False, treatment.may_stand and len(parts) == 1},
        ):
            known = [part.known(step) for part in parts]
            if not shows(parts, known, trigger):
                yield Plan(structure, number, step, trigger, False, is_standing)
            elif trigger == min(treatment.triggers) and admits(treatment, parts, known):
                yield Plan(structure, number, step, trigger, True, is_standing)
