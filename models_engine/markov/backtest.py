"""The back-test: fit on early inspections, and score the forecasts of the later ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.markov.chain import ChainFit
from models_engine.markov.counts import counts_matrix
from models_engine.markov.likelihood import fit_chain
from models_engine.markov.pairs import Pairs

Fitter = Callable[[Pairs], ChainFit]
CALIBRATION_BINS = 10


@dataclass(frozen=True)
class Backtest:
    """Mean ranked probability scores on the same pairs; lower is better."""

    training_pairs: int
    scored_pairs: int
    likelihood: float
    """Of the model under test; `plain` is that of a likelihood fit with no covariate or prior."""
    counts: float
    no_change: float
    plain: float = 0
    log_loss: dict[str, float] = field(default_factory=dict)
    """The same forecasts by their log-loss, probabilities being held above one in a thousand."""
    calibration: tuple[tuple[float, float, int], ...] = ()
    """By tenth of the pairs: the forecast chance of worsening, the share that did, the count."""


def ranked_probability_scores(forecasts: FloatArray, outcomes: IntArray) -> FloatArray:
    """Squared error of each row's cumulative probabilities, summed over the states."""
    happened = np.arange(forecasts.shape[1]) >= outcomes[:, None]
    return np.asarray(((forecasts.cumsum(axis=1) - happened) ** 2).sum(axis=1))


def backtest(
    chains: Sequence[tuple[Pairs, BoolArray]],
    last_year: int,
    fitters: Sequence[Fitter] | None = None,
    as_maintained: bool = False,
) -> Backtest | None:
    """Score several chains, each given as its pairs and allowed moves, as one forecast.

    Each of `fitters` gets its chain's pairs that end by the end of `last_year`, and nothing later.
    Later pairs are scored if they show pure deterioration, or all of them `as_maintained`.
    None when no chain has pairs on both sides of that date.
    """
    scores, chances, worsening = [], [], []
    training_pairs = 0
    for number, (pairs, allowed) in enumerate(chains):
        early = pairs.end_year < last_year + 1
        known, later = pairs.where(early), pairs.where(~early)
        training, scored = (
            each if as_maintained else each.pure_deterioration() for each in (known, later)
        )
        if not len(training) or not len(scored):
            continue
        training_pairs += len(training)
        plain = fit_chain(training, allowed).forecast(scored)
        forecasts = [
            fitters[number](known).forecast(scored) if fitters else plain,
            counts_matrix(known, len(allowed), as_maintained=as_maintained)[scored.start_state],
            np.eye(len(allowed))[scored.start_state],
            plain,
        ]
        scores.append([ranked_probability_scores(each, scored.end_state) for each in forecasts])
        chances.append([each[np.arange(len(scored)), scored.end_state] for each in forecasts])
        is_worse = np.arange(len(allowed)) > scored.start_state[:, None]
        worsening.append(
            [(forecasts[0] * is_worse).sum(axis=1), scored.end_state > scored.start_state]
        )
    if not scores:
        return None
    names = ("likelihood", "counts", "no_change", "plain")
    pooled = np.concatenate(scores, axis=1)
    losses = -np.log(np.maximum(np.concatenate(chances, axis=1), 1e-3)).mean(axis=1)
    return Backtest(
        training_pairs=training_pairs,
        scored_pairs=pooled.shape[1],
        **dict(zip(names, pooled.mean(axis=1).tolist(), strict=True)),
        log_loss=dict(zip(names, losses.tolist(), strict=True)),
        calibration=_calibration(*np.concatenate(worsening, axis=1)),
    )


def _calibration(
    forecast: FloatArray, happened: FloatArray
) -> tuple[tuple[float, float, int], ...]:
    bins = np.array_split(
        np.argsort(forecast, kind="stable"), min(CALIBRATION_BINS, len(forecast) // 20 + 1)
    )
    return tuple(
        (float(forecast[rows].mean()), float(happened[rows].mean()), len(rows)) for rows in bins
    )
