"""A chain, however it was estimated: its rates, their errors, and what covariates do to them."""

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
    """Each move's log rate gains slope × (value − centre), within the range that was fitted on."""

    name: str
    centre: float
    slopes: FloatArray
    errors: FloatArray
    lowest: float = 0
    highest: float = 1


@dataclass(frozen=True)
class ChainFit:
    """`rates` follow the allowed moves, read row by row, for covariates at their centres.

    An estimator with no likelihood leaves the covariance at zero and the likelihood at None.
    """

    allowed: BoolArray
    rates: FloatArray
    log_rate_covariance: FloatArray
    minus_two_log_likelihood: float | None
    pairs: int
    converged: bool
    effects: tuple[Effect, ...] = ()
    effective_parameters: float = 0
    """How many free parameters the data, rather than the priors, decide."""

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
        """The 95 % interval of each rate, within the limits of the search: (rate, low or high)."""
        spread = NORMAL_975 * self.log_rate_errors[:, None] * [-1, 1]
        return np.exp(np.clip(np.log(self.rates)[:, None] + spread, *np.log(RATE_LIMITS)))

    def rate_factors(self, covariates: Mapping[str, FloatArray], count: int) -> FloatArray:
        """What multiplies each rate, by (move, row). A missing covariate has no effect."""
        logs = np.zeros((len(self.rates), count))
        for effect in self.effects:
            if effect.name in covariates:
                values = np.clip(covariates[effect.name], effect.lowest, effect.highest)
                logs += effect.slopes[:, None] * np.nan_to_num(values - effect.centre)
        return np.exp(logs)

    def forecast(self, pairs: Pairs) -> FloatArray:
        """The probability of each state at the end of each pair, by (pair, state)."""
        rates = self.rates[:, None] * self.rate_factors(pairs.covariates, len(pairs))
        return forecast(self.allowed, rates, pairs.start_state, pairs.interval_years).T

    def mean_years(self) -> FloatArray:
        """In each state before any move; infinite for one that is never left."""
        with np.errstate(divide="ignore"):
            return np.asarray(1 / np.abs(self.generator.diagonal()))

    def years_to_reach(self, state: int) -> FloatArray:
        """From each better state, the mean years until `state` or worse; infinite if never."""
        among = -self.generator[:state, :state] + 1e-12 * np.eye(state)
        years = np.linalg.solve(among, np.ones(state))
        return np.where(years > 1e6, np.inf, years)

    def share_bands(
        self, shares: FloatArray, years: FloatArray, random: np.random.Generator, draws: int = 200
    ) -> FloatArray:
        """The 5, 50 and 95 % points of the shares over the rates' errors: (point, year, state)."""
        logs = random.multivariate_normal(
            np.log(self.rates), self.log_rate_covariance, draws, method="eigh"
        )
        rates = np.exp(np.clip(logs, *np.log(RATE_LIMITS)))
        futures = [
            shares @ transition_matrices(generator_from_rates(self.allowed, each), years)
            for each in rates
        ]
        return np.asarray(np.quantile(futures, [0.05, 0.5, 0.95], axis=0))
