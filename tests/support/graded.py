"""Random stocks of graded structures, which age as a Markov chain."""

import numpy as np

from models_engine.markov import MarkovLaw
from models_engine.markov.published import maryland_deck_generator, motorway_generator
from models_engine.programme import Action, Cohort

INDICATORS = np.array([1, 1.7, 2.4, 3.3, 4])


def graded_cohort(count, seed):
    random = np.random.default_rng(seed)
    state, area = (
        random.choice(5, count, p=[0.1, 0.4, 0.3, 0.15, 0.05]),
        random.lognormal(5, 1, count),
    )
    return Cohort(
        components=1000 + np.arange(count),
        law=MarkovLaw(motorway_generator(), INDICATORS, state, random.uniform(0, 6, count)),
        coefficient=np.full(count, 1.5),
        gravity=random.integers(1, 7, count),
        actions=[Action(1.7, 2.4, 1.7, 400 * area, True), Action(2.4, 4, 1.7, 850 * area)],
        urgent=state == 4,
        area=area,
        structure=1000 + np.arange(count) // 2,
        centre=np.arange(count) // 2 % 2,
    )


def nbi_cohorts(count, seed):
    """Four kinds of component with Maryland's mix of ratings and sizes, and the default costs."""
    random = np.random.default_rng(seed)
    indicators, ratings = np.array([1, 1.3, 1.7, 2.2, 2.8, 3.4, 4]), [5, 81, 378, 378, 134, 21, 3]
    cohorts = []
    parts = np.array_split(np.arange(count), 4)
    for components, unit_cost in zip(parts, (810, 1080, 810, 2700), strict=True):
        size = len(components)
        state = random.choice(7, size, p=np.divide(ratings, sum(ratings)))
        area = random.lognormal(5.85, 1.35, size)
        factors = np.tile(random.lognormal(0, 0.3, size), (6, 1))
        seen = random.uniform(4, 7, size)
        cohorts.append(
            Cohort(
                components=components,
                law=MarkovLaw(maryland_deck_generator(), indicators, state, seen, factors),
                coefficient=np.full(size, 1.5),
                gravity=random.integers(1, 7, size),
                actions=[
                    Action(1.7, 2.2, 1.7, 50_000 + 0.2 * unit_cost * area, True),
                    Action(2.2, 2.8, 1.7, 100_000 + 0.68 * unit_cost * area),
                    Action(2.8, 4, 1, 150_000 + unit_cost * area),
                ],
                urgent=state == 6,
                area=area,
                structure=np.arange(size),
            )
        )
    return cohorts
