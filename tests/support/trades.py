"""Generated portfolios on the IQOA scale, with an overall grade and two trades of indexed parts."""

import numpy as np

from models_engine.markov import MarkovLaw, generator_from_rates, one_grade_down
from models_engine.markov.published import motorway_generator
from models_engine.projects.internal import (
    PartCohort,
    PartEffect,
    Portfolio,
    ShareMeasure,
    Trade,
    Treatment,
    WorkType,
)
from models_engine.risk import DurationLaw

OVERALL, CONCRETE, EQUIPMENT = range(3)
GRADES, INDICES = (1, 1.7, 2.4, 3.3, 4), (1, 2, 3, 4)
BAD = ShareMeasure([2, 3, 4])
"""The area graded 2E or worse."""
HIGH = ShareMeasure(None, by_area=False)
GRADES_IN_2026 = np.array([3.5, 80.5, 14.6, 1.3, 0.1]) / 100
REPLACEMENT = 4


def overall_cohort(grades, gravity, pace=1):
    ones = np.ones(len(grades))
    law = MarkovLaw(pace * motorway_generator(), np.array(GRADES), grades, ones)
    return PartCohort(
        np.arange(len(grades)), law, GRADES, grades, 1.5 * ones, gravity, OVERALL, True, range(5), 4
    )


def overall_repair(area, fixed_sum=0.0, may_stand=True, lead_years=1):
    """From 2E, the action for the grade found, which leaves a 2."""
    types = [WorkType.MAINTENANCE] * 3 + [WorkType.REHABILITATION] * 2
    prices = np.outer([0, 0, 400, 800, 900], area)
    return Treatment(
        WorkType.REHABILITATION,
        {0: PartEffect([None, None, 1, 1, 1], prices, work_types=types)},
        triggers=GRADES[2:4],
        fixed_sum=np.full(len(area), fixed_sum),
        lead_years=lead_years,
        may_stand=may_stand,
    )


def motorway(count, years, seed, pace=1, piers_each=2):
    """Cohorts: the overall grade, piers by durations, soffits, joints; `pace` hastens ageing."""
    random = np.random.default_rng(seed)
    area, gravity = random.lognormal(6.2, 0.6, count), random.integers(3, 7, count)
    everyone = np.arange(count)

    def indexed(structure, trade, coefficient, rate):
        seen, ones = random.choice(4, len(structure), p=[0.4, 0.4, 0.17, 0.03]), 1.0 + 0 * structure
        generator = generator_from_rates(one_grade_down(4), np.full(3, rate * pace))
        law = MarkovLaw(generator, np.array(INDICES, float), seen, 3 * ones)
        return PartCohort(
            structure, law, INDICES, seen, coefficient * ones, gravity[structure], trade
        )

    piers = np.repeat(everyone[random.random(count) < 0.7], piers_each)
    durations = random.uniform(10, 25, (len(piers), 3)) / pace
    law = DurationLaw(durations, random.uniform(5, 40, len(piers)) / pace, years)
    cohorts = [
        overall_cohort(random.choice(5, count, p=[0.04, 0.7, 0.2, 0.05, 0.01]), gravity, pace),
        PartCohort(
            piers,
            law,
            INDICES,
            None,
            np.full(len(piers), 1.5),
            random.integers(1, 7, len(piers)),
            CONCRETE,
        ),
        indexed(everyone, CONCRETE, 1.5, 0.04),
        indexed(everyone, EQUIPMENT, 1, 0.08),
    ]

    def by_index(number, unit_costs, quantity):
        return {number: PartEffect([None, 0, 0, 0], np.outer([0, *unit_costs], quantity))}

    fixed_sum = np.full(count, 20_000.0)
    faces = by_index(1, (220, 740, 1_470), np.full(len(piers), 40.0))
    faces |= by_index(2, (40, 140, 320), area)
    sealing = PartEffect([None] * 4, np.full((4, len(piers)), 3_000.0), 0.4, 3)
    treatments = [
        overall_repair(area, 30_000.0),
        Treatment(WorkType.REHABILITATION, faces, (3, 4), fixed_sum, CONCRETE, lead_years=2),
        Treatment(
            WorkType.PRESERVATION, {1: sealing}, (2,), fixed_sum, CONCRETE, seen_ranges={1: (0, 1)}
        ),
        Treatment(
            WorkType.MAINTENANCE,
            by_index(3, (200, 700, 1_600), np.full(count, 25.0)),
            (3,),
            fixed_sum / 2,
            EQUIPMENT,
        ),
        Treatment(
            WorkType.REPLACEMENT,
            {0: PartEffect([0] * 5, np.outer([2_750] * 5, area))},
            (4,),
            10 * fixed_sum,
            lead_years=2,
            replaces_structure=True,
        ),
    ]
    due = np.arange(years)[:, None] + everyone
    return Portfolio(area, cohorts, [Trade(due % 2 == 0), *[Trade(due % 3 == 0)] * 2], treatments)
