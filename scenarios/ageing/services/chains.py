"""A fitted chain is stored with the evidence behind it."""

from collections.abc import Mapping, Sequence

import numpy as np

from models_engine import markov
from models_engine.markov.internal import Parts, pair_counts, together_factors
from scenarios.ageing.schema import (
    AssumptionTests,
    Estimator,
    FitRequest,
    StoredChain,
    StoredEffect,
    StoredRatioTest,
)
from scenarios.ageing.services.estimators import reference_of, usable
from scenarios.ageing.services.observations import Observations, by_scale

FEWEST_MOVES = 5
"""A rate that rests on fewer observed departures than this is mostly the reference's."""


def with_evidence(seen: Observations, fit: markov.ChainFit, request: FitRequest) -> StoredChain:
    """Return the chain to store, with the counts and tests of the pairs that it was fitted on."""
    scale, pairs, used = seen.kind.scale, seen.pairs, usable(seen.pairs, request)
    states = len(fit.allowed)
    departures = [
        int(((used.start_state <= state) & (used.end_state > state)).sum())
        for state in range(states - 1)
    ]
    from_pairs = request.estimator in (Estimator.LIKELIHOOD, Estimator.COUNTS)
    allowed = reference_of(seen, request) > 0
    return StoredChain(
        name=seen.kind.name,
        estimator=request.estimator,
        treatment=request.treatment,
        states=scale.state_labels(),
        indicators=[grade.indicator for grade in scale.states()],
        reference=scale.reference_source,
        generator=fit.generator.tolist(),
        moves=[(start, end) for start, end in np.argwhere(fit.allowed).tolist()],
        rates=fit.rates.tolist(),
        intervals=fit.rate_intervals.tolist(),
        log_rate_covariance=fit.log_rate_covariance.tolist(),
        effects=[_stored_effect(effect) for effect in fit.effects],
        minus_two_log_likelihood=fit.minus_two_log_likelihood,
        converged=fit.converged,
        pairs=len(used),
        counts=pair_counts(used, states).astype(int).tolist(),
        usual_interval_years=float(np.median(used.interval_years)) if len(used) else None,
        departures=departures,
        borrowed=[from_pairs and count < FEWEST_MOVES for count in departures],
        spanning_works=int(pairs.spans_works.sum()),
        improved=int((pairs.improved & ~pairs.spans_works).sum()),
        last_seen=np.bincount(seen.latest["state"], minlength=states).tolist(),
        tests=AssumptionTests(
            homogeneity=_stored_test(markov.homogeneity_test(used, allowed)),
            order=_stored_test(markov.order_test(used, allowed)),
        ),
    )


def with_correction(
    chains: Mapping[str, StoredChain], observed: Sequence[Observations]
) -> dict[str, StoredChain]:
    """Return the chains, by their kinds' codes, with the factors for parts that age together."""
    corrected = dict(chains)
    for group in by_scale(seen for seen in observed if seen.kind.code in chains):
        codes = [seen.kind.code for seen in group]
        kinds = [
            Parts(seen.pairs, seen.structure_of(seen.pairs.component), chains[code].to_fit())
            for seen, code in zip(group, codes, strict=True)
        ]
        for code, factors in zip(codes, together_factors(kinds), strict=True):
            together = factors.round(4).tolist() if (factors != 1).any() else []
            corrected[code] = chains[code].replace(together=together)
    return corrected


def _stored_effect(effect: markov.Effect) -> StoredEffect:
    return StoredEffect(
        name=effect.name,
        centre=effect.centre,
        slopes=effect.slopes.tolist(),
        errors=effect.errors.tolist(),
        lowest=effect.lowest,
        highest=effect.highest,
    )


def _stored_test(test: markov.RatioTest | None) -> StoredRatioTest | None:
    if test is None:
        return None
    return StoredRatioTest(
        statistic=test.statistic,
        degrees=test.degrees,
        p_value=test.p_value,
        is_faster=test.is_faster,
    )
