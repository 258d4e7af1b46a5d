"""Published deterioration serves networks whose own history says little."""

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.markov.transitions import generator_from_rates, nearest_generator, one_grade_down

MOTORWAY_FIVE_YEARS = np.array(
    [
        [0.563, 0.416, 0.016, 0.005, 0],
        [0, 0.886, 0.105, 0.009, 0],
        [0, 0, 0.947, 0.040, 0.013],
        [0, 0, 0, 0.9375, 0.0625],
        [0, 0, 0, 0, 1],
    ]
)
"""IQOA 1, 2, 2E, 3 and 3U moved so on French motorways, 1997-2015, unrepaired (Bellaft 2016)."""

MOTORWAY_AS_MAINTAINED = np.array(
    [
        [0.56, 0.42, 0.02, 0, 0],
        [0.02, 0.87, 0.11, 0, 0],
        [0.01, 0.40, 0.54, 0.04, 0.01],
        [0, 0.69, 0, 0.25, 0.06],
        [0, 0, 0, 1, 0],
    ]
)
"""The same motorway network moved so over five years, repairs included."""

CONCRETE_YEARLY = np.array(
    [
        [0.72, 0.26, 0, 0.02, 0],
        [0, 0.80, 0.18, 0.02, 0],
        [0.08, 0.40, 0.50, 0.02, 0],
        [0, 0, 0, 0.89, 0.11],
        [0.35, 0, 0, 0, 0.65],
    ]
)
"""French concrete bridges of 1973-1993 moved so in IQOA, repairs included (Orcesi and Crémona)."""

MARYLAND_DECK_RATES = np.array([0.345, 0.128, 0.0266, 0.0237, 0.0172, 0.013])
"""These yearly rates of leaving NBI ratings 9 to 4 were fitted on Maryland's decks, 2007-2022."""


def motorway_generator() -> FloatArray:
    return nearest_generator(MOTORWAY_FIVE_YEARS, years=5)


def maryland_deck_generator() -> FloatArray:
    return generator_from_rates(one_grade_down(len(MARYLAND_DECK_RATES) + 1), MARYLAND_DECK_RATES)
