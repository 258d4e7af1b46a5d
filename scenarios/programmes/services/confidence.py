"""A search for a chance has draws of its own, and allows for their sampling error."""

import math

from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.outcome import Chance

SEARCH_SEED = 2**31
"""This is added to the scenario's seed, and is larger than any that a user can give."""
MOST_SEARCH_FUTURES = 1000
EXPECTED_MISSES = 50
"""With fewer misses than this, the sampling margin would add too much to the budget."""
USUAL_CONFIDENCE_PCT = 90


def search_draws(inputs: Inputs) -> Inputs:
    """Return the inputs with the seed and the number of futures on which a search compares."""
    futures = min(inputs.futures, MOST_SEARCH_FUTURES)
    if inputs.confidence_pct:
        futures = max(futures, math.ceil(100 * EXPECTED_MISSES / (100 - inputs.confidence_pct)))
    return inputs.replace(seed=inputs.seed + SEARCH_SEED, futures=futures)


def confirming_draws(inputs: Inputs) -> Inputs:
    """Return the inputs with the scenario's own seed, which no search has seen."""
    return inputs.replace(futures=max(inputs.futures, search_draws(inputs).futures))


def is_sure(chance: Chance | None, inputs: Inputs) -> bool:
    """Say whether even the low end of a chance's sampling range reaches the confidence asked."""
    return bool(chance and 100 * chance.low >= (inputs.confidence_pct or USUAL_CONFIDENCE_PCT))
