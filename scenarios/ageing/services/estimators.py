"""Each estimator is applied to one component kind, as a request asks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from models_engine import markov
from models_engine.arrays import BoolArray, FloatArray
from models_engine.markov.internal import transition_matrix
from scenarios.ageing.schema import Estimator, FitRequest, RepairHandling
from scenarios.ageing.services.observations import Observations, covariates

EFFECT_SPREAD = 0.3
"""This prior deviation of effects was chosen by cross-validation on Maryland's pairs up to 2018."""
FEWEST_PAIRS_FOR_COVARIATES = 100
FEWEST_FOR_OWN_PROFILE = 100
REPAIR_PRIOR_RATE = 0.01


def reference_of(seen: Observations, request: FitRequest) -> FloatArray:
    """Return the scale's reference rates, shaped (from, to), with zero on the diagonal.

    As maintained, any improvement is a move too.
    """
    rates = np.maximum(seen.kind.scale.reference_generator, 0)
    if request.treatment == RepairHandling.MAINTAINED:
        rates = rates + REPAIR_PRIOR_RATE * np.tri(len(rates), k=-1)
    return np.asarray(rates)


def usable(pairs: markov.Pairs, request: FitRequest) -> markov.Pairs:
    if request.treatment == RepairHandling.LEAVE_OUT:
        return pairs.pure_deterioration()
    return pairs.improvements_as_staying() if request.treatment == RepairHandling.FOLD else pairs


def estimate(
    seen: Observations, pairs: markov.Pairs, request: FitRequest, until_year: int | None = None
) -> markov.ChainFit:
    """Fit one component kind's chain by the requested estimator.

    A back-test gives `until_year`. It may use nothing later, so does without the scale's reference.
    """
    reference = reference_of(seen, request)
    allowed: BoolArray = reference > 0
    used = usable(pairs, request)
    if request.estimator == Estimator.LIKELIHOOD:
        return by_likelihood(used, allowed, None if until_year else reference[allowed])
    generator = markov.generator_from_rates(allowed, reference[allowed])
    if request.estimator == Estimator.COUNTS:
        return _by_counts(used, generator, request)
    if request.estimator == Estimator.AGE_PROFILE:
        return _by_age(
            seen, generator, [name for name in pairs.covariates if name.startswith("family:")]
        )
    matrix = np.array(request.matrix) / np.sum(request.matrix, axis=1, keepdims=True)
    matrix = (
        matrix
        if request.treatment == RepairHandling.MAINTAINED
        else markov.fold_improvements(matrix)
    )
    return markov.ChainFit.of_generator(markov.nearest_generator(matrix, request.step_years))


def by_likelihood(
    pairs: markov.Pairs, allowed: BoolArray, prior: FloatArray | None
) -> markov.ChainFit:
    """Fit by likelihood, and keep the covariates only if Akaike's criterion favours them."""
    plain = markov.fit_chain(pairs, allowed, prior)
    terms = [
        markov.Term(name, by_move=True, spread=EFFECT_SPREAD)
        for name, values in pairs.covariates.items()
        if name != "area" and len(np.unique(values[np.isfinite(values)])) > 1
    ]
    if not terms or len(pairs) < FEWEST_PAIRS_FOR_COVARIATES:
        return plain
    rich = markov.fit_chain(pairs, allowed, prior, terms)
    return min(
        plain,
        rich,
        key=lambda fit: (fit.minus_two_log_likelihood or 0) + 2 * fit.effective_parameters,
    )


def _with_families(
    overall: FloatArray,
    pairs: int,
    families: list[str],
    of_family: Callable[[str], FloatArray | None],
) -> markov.ChainFit:
    """Return the network's chain, in which each family's own generator becomes an effect."""
    chain = markov.ChainFit.of_generator(overall, pairs)
    effects = []
    for name in families:
        if (own := of_family(name)) is not None:
            slopes = np.log(np.maximum(own[chain.allowed], 1e-6) / chain.rates)
            effects.append(markov.Effect(name, 0, slopes, np.zeros(len(slopes))))
    return replace(chain, effects=tuple(effects))


def _by_counts(pairs: markov.Pairs, reference: FloatArray, request: FitRequest) -> markov.ChainFit:
    if not len(pairs):
        raise UserError(
            _(
                "Counts need components inspected twice. With one survey, use the age "
                "profile or a published matrix."
            )
        )
    step = float(np.median(pairs.interval_years))

    def generator(some: markov.Pairs, prior: FloatArray) -> FloatArray:
        weights = some.covariates["area"] if request.by_area else None
        as_maintained = request.treatment == RepairHandling.MAINTAINED
        matrix = markov.counts_matrix(
            some, len(prior), weights, transition_matrix(prior, step), as_maintained
        )
        counts = np.bincount(some.start_state, minlength=len(prior)).astype(float)
        return markov.nearest_generator(matrix, step, counts)

    overall = generator(pairs, reference)
    families = [name for name in pairs.covariates if name.startswith("family:")]
    return _with_families(
        overall,
        len(pairs),
        families,
        lambda name: generator(pairs.where(pairs.covariates[name] > 0), overall),
    )


def _by_age(seen: Observations, reference: FloatArray, families: list[str]) -> markov.ChainFit:
    survey = seen.latest.assign(
        age=np.floor(seen.latest["year"]) - seen.latest["year_built"]
    ).query("age >= 0")
    free = (reference > 0) | np.eye(len(reference), dtype=bool)

    def generator(rows: pd.DataFrame, prior: FloatArray) -> FloatArray | None:
        counts = np.zeros((int(rows["age"].to_numpy().max(initial=0)) + 1, len(reference)))
        np.add.at(counts, (rows["age"].to_numpy(int), rows["state"].to_numpy()), 1)
        try:
            matrix = markov.age_profile_matrix(counts, free, transition_matrix(prior, 1))
        except ValueError:
            return None
        return markov.nearest_generator(matrix, 1)

    overall = generator(survey, reference)
    if overall is None:
        message = _("The age profile of “%s” needs years built, and structures of successive ages.")
        raise UserError(message % seen.kind)

    def of_family(name: str) -> FloatArray | None:
        own = survey[covariates(survey, [name])[name] > 0]
        return generator(own, overall) if len(own) >= FEWEST_FOR_OWN_PROFILE else None

    return _with_families(overall, 0, families, of_family)
