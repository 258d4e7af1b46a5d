"""A back-test fits on early inspections, and scores the forecasts of the later ones."""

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
    """Four forecasts have mean ranked probability scores on the same pairs; lower is better."""

    training_pairs: int
    scored_pairs: int
    likelihood: float
    """This scores the model under test, and `plain` a likelihood fit with no covariate or prior."""
    counts: float
    no_change: float
    plain: float = 0
    log_loss: dict[str, float] = field(default_factory=dict)
    """The same forecasts are scored by log-loss, with probabilities held above 1 in 1,000."""
    calibration: tuple[tuple[float, float, int], ...] = ()
    """Each tenth of the pairs has its forecast chance of worsening, the share that did, its size.
    """


def ranked_probability_scores(forecasts: FloatArray, outcomes: IntArray) -> FloatArray:
    """Return the squared error of cumulative forecasts, shaped (row, state), summed by row."""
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
            period if as_maintained else period.pure_deterioration() for period in (known, later)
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
        scores.append(
            [ranked_probability_scores(forecast, scored.end_state) for forecast in forecasts]
        )
        chances.append(
            [forecast[np.arange(len(scored)), scored.end_state] for forecast in forecasts]
        )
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
