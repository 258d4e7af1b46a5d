"""A search for a chance has draws of its own, and allows for their sampling error."""

import math

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import percent
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.outcome import Chance
from scenarios.questions.schema import Values

SEARCH_SEED = 2**31
"""This is added to the scenario's seed, and is larger than any that a user can give."""
MOST_SEARCH_FUTURES = 1000
EXPECTED_MISSES = 50
"""With fewer misses than this, the sampling margin would add too much to the budget."""
USUAL_CONFIDENCE_PCT, LOWEST_CONFIDENCE_PCT = 90, 50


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


def lesser_requests(best: Chance, inputs: Inputs) -> dict[str, Values]:
    """Offer the confidence that the best chance found allows, and the targets on average."""
    # The draws that confirm a budget have their own error, so the offer keeps twice the margin.
    lower = min(int(100 * (2 * best.low - best.value)), math.ceil(inputs.confidence_pct or 0) - 1)
    offers: dict[str, Values] = {}
    if lower >= LOWEST_CONFIDENCE_PCT:
        offers[_("Ask for %s") % percent(lower / 100)] = {"confidence_pct": lower}
    return offers | {_("Meet them on average"): {"confidence_pct": None}}
