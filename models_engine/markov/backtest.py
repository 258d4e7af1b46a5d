"""The back-test: fit on early inspections, and score the forecasts of the later ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.markov.counts import counts_matrix
from models_engine.markov.likelihood import fit_chain
from models_engine.markov.pairs import Pairs
from models_engine.markov.transitions import transition_matrices


@dataclass(frozen=True)
class Backtest:
    """Mean ranked probability scores of pure deterioration on the same pairs; lower is better."""

    training_pairs: int
    scored_pairs: int
    likelihood: float
    counts: float
    no_change: float


def ranked_probability_scores(forecasts: FloatArray, outcomes: IntArray) -> FloatArray:
    """Squared error of each row's cumulative probabilities, summed over the states."""
    happened = np.arange(forecasts.shape[1]) >= outcomes[:, None]
    return np.asarray(((forecasts.cumsum(axis=1) - happened) ** 2).sum(axis=1))


def backtest(chains: Sequence[tuple[Pairs, BoolArray]], last_year: int) -> Backtest | None:
    """Score several chains, each given as its pairs and allowed moves, as one forecast.

    Training takes the pairs that end by the end of `last_year`, and no prior, which might have
    seen the later years. None when no chain has pairs on both sides of that date.
    """
    scores = []
    training_pairs = 0
    for pairs, allowed in chains:
        early = pairs.end_year < last_year + 1
        known = pairs.where(early)
        training = known.pure_deterioration()
        scored = pairs.where(~early).pure_deterioration()
        if not len(training) or not len(scored):
            continue
        training_pairs += len(training)
        matrices = transition_matrices(
            fit_chain(training, allowed).generator, scored.interval_years
        )
        forecasts = [
            matrices[np.arange(len(scored)), scored.start_state],
            counts_matrix(known, len(allowed))[scored.start_state],
            np.eye(len(allowed))[scored.start_state],
        ]
        scores.append([ranked_probability_scores(each, scored.end_state) for each in forecasts])
    if not scores:
        return None
    pooled = np.concatenate(scores, axis=1)
    likelihood, counts, no_change = pooled.mean(axis=1).tolist()
    return Backtest(training_pairs, pooled.shape[1], likelihood, counts, no_change)
