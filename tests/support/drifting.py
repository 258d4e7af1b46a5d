"""Generated networks whose pace of ageing drifts, and whose parts may fall together."""

import numpy as np

from models_engine.markov import Visits, fit_chain, one_grade_down
from models_engine.markov.internal import History, Siblings, even_rates, hindcast

RATES = np.array([0.09, 0.05, 0.03, 0.02, 0])
CLASSES = np.array([0, 0, 1, 1, 2])
FIRST_YEAR, SPELL_YEARS = 1990, 6


def grades(seed, drift=0.0, structures=1000, years=24, parts=3, shared=0.0):
    """Return states shaped (year, part, structure). The pace is drawn anew for each spell.

    A share of the shocks that cost a grade is shared by all of a structure's parts.
    """
    random = np.random.default_rng(seed)
    paces = np.exp(random.normal(0, drift, years))
    states = [random.choice(4, structures, p=[0.5, 0.3, 0.15, 0.05]) * np.ones((parts, 1), int)]
    for year in range(years):
        state = states[-1]
        for _quarter in range(4):
            luck = np.where(
                random.random(structures) < shared,
                random.random(structures),
                random.random(state.shape),
            )
            state = state + (luck < RATES[state] * paces[year // SPELL_YEARS] / 4)
        states.append(state)
    return np.array(states)


def visits_of(states):
    """Inspect every other year the states of one kind, shaped (year, structure)."""
    year, structure = np.indices(states.shape)[:, ::2]
    return Visits(structure.ravel(), FIRST_YEAR + 0.5 + year.ravel(), states[::2].ravel())


def fitted(pairs, year=None):
    pure, allowed = pairs.pure_deterioration(), one_grade_down(len(RATES))
    return fit_chain(pure, allowed, even_rates(pure, allowed))


def hindcast_of(states, works=None):
    kinds = [
        History(f"part {part}", visits_of(states[:, part]), works, lambda parts: parts, fitted)
        for part in range(states.shape[1])
    ]
    areas = np.random.default_rng(0).lognormal(6, 0.8, states.shape[2])
    return hindcast([Siblings("bridges", kinds, CLASSES)], areas.take)
