"""A chain has rates, their errors and the effects of covariates, however it was estimated."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray
from models_engine.markov.pairs import Pairs
from models_engine.markov.paths import forecast
from models_engine.markov.transitions import generator_from_rates, transition_matrices

RATE_LIMITS = (1e-6, 10.0)
NORMAL_975 = 1.959964


@dataclass(frozen=True)
class Effect:
    """Each move's log rate gains slope × (value − centre), within the range that was fitted on.

    The slopes and their errors are shaped (move,).
    """

    name: str
    centre: float
    slopes: FloatArray
    errors: FloatArray
    lowest: float = 0
    highest: float = 1


@dataclass(frozen=True)
class ChainFit:
    """A chain has a rate for each allowed move, row by row, with covariates at their centres.

    `allowed` is shaped (from, to), `rates` (move,) and their covariance (move, move). An estimator
    with no likelihood leaves the covariance at zero and the likelihood at None.
    """

    allowed: BoolArray
    rates: FloatArray
    log_rate_covariance: FloatArray
    minus_two_log_likelihood: float | None
    pairs: int
    converged: bool
    effects: tuple[Effect, ...] = ()
    effective_parameters: float = 0
    """The data, rather than the priors, decide this many free parameters."""

    @classmethod
    def of_generator(cls, generator: FloatArray, pairs: int = 0) -> "ChainFit":
        allowed = generator > 0
        return cls(allowed, generator[allowed], np.zeros((allowed.sum(),) * 2), None, pairs, True)

    @property
    def generator(self) -> FloatArray:
        return generator_from_rates(self.allowed, self.rates)

    @property
    def log_rate_errors(self) -> FloatArray:
        return np.sqrt(np.diag(self.log_rate_covariance))

    @property
    def rate_intervals(self) -> FloatArray:
        """The rates' 95 % intervals, within the search's limits, are shaped (move, low or high)."""
        spread = NORMAL_975 * self.log_rate_errors[:, None] * [-1, 1]
        return np.exp(np.clip(np.log(self.rates)[:, None] + spread, *np.log(RATE_LIMITS)))

    def rate_factors(self, covariates: Mapping[str, FloatArray], count: int) -> FloatArray:
        """Return the rates' multipliers, shaped (move, row). A missing covariate has no effect."""
        logs = np.zeros((len(self.rates), count))
        for effect in self.effects:
            if effect.name in covariates:
                values = np.clip(covariates[effect.name], effect.lowest, effect.highest)
                logs += effect.slopes[:, None] * np.nan_to_num(values - effect.centre)
        return np.exp(logs)

    def forecast(self, pairs: Pairs) -> FloatArray:
        """Return the probability of each state at the end of each pair, shaped (pair, state)."""
        rates = self.rates[:, None] * self.rate_factors(pairs.covariates, len(pairs))
        return forecast(self.allowed, rates, pairs.start_state, pairs.interval_years).T

    def mean_years(self) -> FloatArray:
        """Return the mean stay in each state, shaped (state,); infinite if it is never left."""
        with np.errstate(divide="ignore"):
            return np.asarray(1 / np.abs(self.generator.diagonal()))

    def years_to_reach(self, state: int) -> FloatArray:
        """Return the mean years until `state` or worse, shaped (better state,); inf if never."""
        among = -self.generator[:state, :state] + 1e-12 * np.eye(state)
        years = np.linalg.solve(among, np.ones(state))
        return np.where(years > 1e6, np.inf, years)

    def share_bands(
        self, shares: FloatArray, years: FloatArray, random: np.random.Generator, draws: int = 200
    ) -> FloatArray:
        """Forecast the shares' 5, 50 and 95 % points over the rates' errors.

        They are shaped (point, year, state).
        """
        logs = random.multivariate_normal(
            np.log(self.rates), self.log_rate_covariance, draws, method="eigh"
        )
        rates = np.exp(np.clip(logs, *np.log(RATE_LIMITS)))
        futures = [
            shares @ transition_matrices(generator_from_rates(self.allowed, drawn), years)
            for drawn in rates
        ]
        return np.asarray(np.quantile(futures, [0.05, 0.5, 0.95], axis=0))
