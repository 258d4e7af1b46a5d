"""These services compute what the Ageing pages show of a chain or of a typed matrix."""

from dataclasses import dataclass, replace

import numpy as np

from inventory.models import ComponentKind
from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.markov.internal import faulty_rows, transition_matrix
from scenarios.ageing.schema import FORECAST_YEARS, USUAL_STEP_YEARS, StoredChain


@dataclass(frozen=True)
class MoveRate:
    """A move between two states has a yearly rate, with its 95 % interval."""

    start: int
    end: int
    rate: float
    low: float
    high: float
    years_to_reach: float
    """It takes this long on average to go from the best state to `end` or worse."""


@dataclass(frozen=True)
class ChainSummary:
    """These figures follow from a chain's rates, for one family or for a typical component."""

    step_years: int
    matrix: FloatArray
    """The probabilities over `step_years` are shaped (from, to)."""
    mean_years: FloatArray
    """The mean stays are shaped (state,), and are infinite in a state that is never left."""
    moves: list[MoveRate]
    share_bands: FloatArray | None
    """The 5, 50 and 95 % points of the shares at `FORECAST_YEARS` are shaped (point, year, state).

    There are none if nothing moves.
    """


def summarise_chain(chain: StoredChain, family: str) -> ChainSummary:
    fit = _family_fit(chain, family)
    step_years = max(round(chain.usual_interval_years or USUAL_STEP_YEARS), 1)
    rates = zip(chain.moves, fit.rates.tolist(), fit.rate_intervals.tolist(), strict=True)
    moves = []
    for (start, end), rate, (low, high) in rates:
        years = float(fit.years_to_reach(end)[0]) if end > start else np.inf
        moves.append(MoveRate(start, end, rate, low, high, years))
    return ChainSummary(
        step_years=step_years,
        matrix=transition_matrix(fit.generator, step_years),
        mean_years=fit.mean_years(),
        moves=moves,
        share_bands=_share_bands(chain, fit) if moves else None,
    )


def mean_years_in_state(chain: StoredChain, family: str = "") -> FloatArray:
    """Return the mean stay in each state, shaped (state,); infinite in one that is never left."""
    return _family_fit(chain, family).mean_years()


def reference_matrix(kind: ComponentKind) -> FloatArray:
    """Return the scale's reference probabilities over the usual step, shaped (from, to)."""
    return transition_matrix(np.array(kind.scale.reference_generator), USUAL_STEP_YEARS)


def rows_to_refuse(matrix: FloatArray) -> list[int]:
    """Return the rows of a matrix, shaped (from, to), that do not add up to 1 within rounding."""
    return [int(row) for row in faulty_rows(matrix)]


def _family_fit(chain: StoredChain, family: str) -> markov.ChainFit:
    """Return the chain at a family's rates, whose errors include those of the family's effect."""
    fit = chain.to_fit()
    effect = next((effect for effect in fit.effects if effect.name == f"family:{family}"), None)
    if effect is None:
        return fit
    covariance = fit.log_rate_covariance + np.diag(effect.errors**2)
    return replace(fit, rates=fit.rates * np.exp(effect.slopes), log_rate_covariance=covariance)


def _share_bands(chain: StoredChain, fit: markov.ChainFit) -> FloatArray:
    seen = np.array(chain.last_seen, float) if any(chain.last_seen) else np.eye(len(fit.allowed))[0]
    years = np.array(FORECAST_YEARS, dtype=float)
    return fit.share_bands(seen / seen.sum(), years, np.random.default_rng(0))
