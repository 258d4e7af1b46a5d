"""Random stocks of structures graded on IQOA, which age as a Markov chain."""

import numpy as np

from models_engine.markov import MarkovLaw
from models_engine.markov.published import motorway_generator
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
