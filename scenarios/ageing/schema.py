"""An ageing model stores the request that it answers, its chains and its back-test."""

import numpy as np
from django.db import models
from django.utils.translation import gettext_lazy as _

from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.markov.internal import published
from scenarios.results.schema import Json, Record, Versioned


class Estimator(models.TextChoices):
    LIKELIHOOD = "likelihood", _("Likelihood, on the true intervals")
    COUNTS = "counts", _("Counts of pairs of inspections")
    AGE_PROFILE = "age_profile", _("Age profile, from one survey")
    MATRIX = "matrix", _("A published or typed matrix")


class RepairHandling(models.TextChoices):
    LEAVE_OUT = "leave_out", _("Pure deterioration: leave out works and improvements")
    FOLD = "fold", _("Pure deterioration: count improvements as no change")
    MAINTAINED = "maintained", _("As maintained, with moves both ways")


COVARIATES = {
    "family": _("Family"),
    "centre": _("Maintenance centre"),
    "others": _("Condition of the other components"),
    "age": _("Age"),
    "traffic": _("Traffic"),
    "altitude": _("Altitude"),
    "salt": _("De-icing salt"),
}
USUAL_COVARIATES = tuple(name for name in COVARIATES if name != "centre")
"""The centre is left out: on Maryland, what set centres apart in one period did not last."""

USUAL_STEP_YEARS = 5
FORECAST_YEARS = tuple(range(0, 31, 2))

PUBLISHED = {
    "motorway": (
        _("Motorway network, 1997 to 2015 (Bellaft 2016)"),
        published.MOTORWAY_FIVE_YEARS,
        5,
    ),
    "motorway-maintained": (_("The same, repairs included"), published.MOTORWAY_AS_MAINTAINED, 5),
    "concrete": (
        _("Concrete bridges of 1973 to 1993, repairs included (Orcesi and Crémona)"),
        published.CONCRETE_YEARLY,
        1,
    ),
}
"""Each published IQOA matrix comes with its name and its step in years."""


class FitRequest(Versioned):
    """An engineer asks this of a fit. It is also the arguments of the job that fits."""

    estimator: Estimator = Estimator.LIKELIHOOD
    treatment: RepairHandling = RepairHandling.LEAVE_OUT
    covariates: tuple[str, ...] = USUAL_COVARIATES
    """Estimators other than the likelihood heed only the family."""
    by_area: bool = True
    """The counts estimator weighs each pair by its deck area."""
    kind: str = ""
    """Given a component kind's code, the other kinds keep their published chains."""
    centre: str = ""
    road: str = ""
    family: str = ""
    """The centre, road and family filter the structures learnt from. The fit applies to all."""
    matrix: list[list[float]] = []
    """A typed matrix gives the probabilities over `step_years`, shaped (from, to)."""
    step_years: float = USUAL_STEP_YEARS
    backtest_year: int | None = None
    name: str = ""

    def to_stored(self) -> Json:
        """Return the JSON to store, with the defaults too, since a release may change them."""
        return self.model_dump(mode="json") | super().to_stored()


class StoredEffect(Record):
    """A covariate's effect has one slope and one error for each move; see `markov.Effect`."""

    name: str
    centre: float
    slopes: list[float]
    errors: list[float]
    lowest: float
    highest: float

    def to_effect(self) -> markov.Effect:
        slopes, errors = np.array(self.slopes), np.array(self.errors)
        return markov.Effect(self.name, self.centre, slopes, errors, self.lowest, self.highest)


class StoredRatioTest(Record):
    statistic: float
    degrees: int
    p_value: float
    is_faster: bool


class AssumptionTests(Record):
    """A test is None where too few pairs were seen to make it."""

    homogeneity: StoredRatioTest | None
    order: StoredRatioTest | None


class StoredChain(Versioned):
    """One component kind's chain is stored with the evidence behind it.

    Each chain has its own schema version, since the column's keys are the codes of kinds.
    """

    name: str
    """This is the component kind's name, not translated."""
    estimator: Estimator
    treatment: RepairHandling
    states: list[str]
    indicators: list[float]
    reference: str
    """This names the source of the rates that the fit leans on where data is thin."""
    generator: list[list[float]]
    """The yearly rates, before the effects of covariates, are shaped (from, to)."""
    moves: list[tuple[int, int]]
    """The rates, their intervals and their covariance follow this order of (from, to)."""
    rates: list[float]
    intervals: list[tuple[float, float]]
    log_rate_covariance: list[list[float]]
    effects: list[StoredEffect]
    minus_two_log_likelihood: float | None
    converged: bool
    pairs: int
    counts: list[list[int]]
    """The pairs of inspections used are counted by (from, to)."""
    usual_interval_years: float | None
    departures: list[int]
    """For each state but the last, this many pairs passed from it or better to worse than it."""
    borrowed: list[bool]
    """For each state but the last, this says whether its rate is mostly the reference's."""
    spanning_works: int
    improved: int
    last_seen: list[int]
    """The components in service are counted by the state of their last inspection."""
    tests: AssumptionTests
    together: list[float] = []
    """Where a structure is forecast, these multiply the rates out of each state.

    They correct for parts that age together, and there are none if no correction was found.
    """

    @property
    def structure_generator(self) -> FloatArray:
        """These rates, shaped (from, to), give a structure's worst grade as if parts aged apart."""
        return np.array(self.generator) * np.array(self.together or [1.0])[:, None]

    @property
    def families(self) -> list[str]:
        """These families have rates of their own."""
        names = (effect.name.partition(":") for effect in self.effects)
        return [group for factor, _colon, group in names if factor == "family"]

    def to_fit(self) -> markov.ChainFit:
        """Return the chain as the engine takes it."""
        moves = len(self.rates)
        return markov.ChainFit(
            allowed=np.array(self.generator) > 0,
            rates=np.array(self.rates, dtype=float),
            log_rate_covariance=np.reshape(self.log_rate_covariance, (moves, moves)),
            minus_two_log_likelihood=self.minus_two_log_likelihood,
            pairs=self.pairs,
            converged=self.converged,
            effects=tuple(effect.to_effect() for effect in self.effects),
        )


class LogLosses(Record):
    likelihood: float
    counts: float
    no_change: float
    plain: float


class StoredBacktest(Versioned):
    """Forecasts of the inspections after `year` are scored; see `markov.Backtest`."""

    year: int
    training_pairs: int
    scored_pairs: int
    likelihood: float
    """This is the score of the model under test, whatever its estimator."""
    counts: float
    no_change: float
    plain: float
    log_loss: LogLosses
    calibration: list[tuple[float, float, int]]
    """Each group of pairs has its forecast chance of worsening, the share that did, its size."""
