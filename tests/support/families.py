"""Generated families of structures, around the two papers' figures."""

import numpy as np

from models_engine.budget import Family
from models_engine.budget.published import MOTORWAY_EUR_M2
from models_engine.markov import transition_matrices
from models_engine.markov.published import motorway_generator


def random_families(count, seed):
    random, generator = np.random.default_rng(seed), motorway_generator()
    return [
        Family(
            transition_matrices(generator, random.uniform(0.6, 1.8, 1))[0],
            random.dirichlet([20, 62, 14, 3, 1]),
            MOTORWAY_EUR_M2 * random.uniform(0.8, 1.25, (5, 5)),
            size=random.uniform(1e4, 1e5),
        )
        for _ in range(count)
    ]
