"""Given a component's three durations, its age and its indicator follow from each other."""

import numpy as np

from models_engine.arrays import FloatArray


def indicator_at_age(durations_years: FloatArray, age_years: FloatArray) -> FloatArray:
    """Return the indicator, which is linear in time between whole values.

    The last axis of `durations_years` holds t12, t23 and t34.
    """
    indicator, start = np.ones(()), np.zeros(())
    for duration in np.moveaxis(durations_years, -1, 0):
        indicator = indicator + np.clip((age_years - start) / duration, 0, 1)
        start = start + duration
    return np.asarray(indicator)


def age_at_indicator(durations_years: FloatArray, indicator: FloatArray) -> FloatArray:
    """Return the age at which a component first reaches `indicator`."""
    stages = enumerate(np.moveaxis(durations_years, -1, 0), start=1)
    return np.asarray(
        sum(duration * np.clip(indicator - start, 0, 1) for start, duration in stages)
    )
