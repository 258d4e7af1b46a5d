"""A fitted chain as it is stored, with the evidence behind it."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from models_engine import markov
from models_engine.markov.internal import pair_counts
from scenarios.ageing.schema import Estimator, FitRequest
from scenarios.ageing.services.estimators import reference_of, usable
from scenarios.ageing.services.observations import Observations

FEWEST_MOVES = 5
"""A rate that rests on fewer observed departures than this is mostly the reference's."""


def stored(seen: Observations, fit: markov.ChainFit, request: FitRequest) -> dict[str, Any]:
    scale, pairs, used = seen.kind.scale, seen.pairs, usable(seen.pairs, request)
    states = len(fit.allowed)
    departures = [
        int(((used.start_state <= s) & (used.end_state > s)).sum()) for s in range(states - 1)
    ]
    from_pairs = request.estimator in (Estimator.LIKELIHOOD, Estimator.COUNTS)
    allowed = reference_of(seen, request) > 0
    tests = {
        "homogeneity": markov.homogeneity_test(used, allowed),
        "order": markov.order_test(used, allowed),
    }
    return {
        "name": seen.kind.name,
        "estimator": request.estimator,
        "treatment": request.treatment,
        "states": scale.state_labels(),
        "indicators": [grade.indicator for grade in scale.states()],
        "reference": scale.reference_source,
        "generator": fit.generator.tolist(),
        "moves": np.argwhere(fit.allowed).tolist(),
        "rates": fit.rates.tolist(),
        "intervals": fit.rate_intervals.tolist(),
        "log_rate_covariance": fit.log_rate_covariance.tolist(),
        "effects": [
            vars(each) | {"slopes": each.slopes.tolist(), "errors": each.errors.tolist()}
            for each in fit.effects
        ],
        "minus_two_log_likelihood": fit.minus_two_log_likelihood,
        "converged": fit.converged,
        "pairs": len(used),
        "counts": pair_counts(used, states).astype(int).tolist(),
        "usual_interval_years": float(np.median(used.interval_years)) if len(used) else None,
        "departures": departures,
        "borrowed": [from_pairs and count < FEWEST_MOVES for count in departures],
        "spanning_works": int(pairs.spans_works.sum()),
        "improved": int((pairs.improved & ~pairs.spans_works).sum()),
        "last_seen": np.bincount(seen.latest["state"], minlength=states).tolist(),
        "tests": {name: asdict(test) if test else None for name, test in tests.items()},
    }


def restored(chain: Mapping[str, Any]) -> markov.ChainFit:
    moves = len(chain["rates"])
    return markov.ChainFit(
        allowed=np.array(chain["generator"]) > 0,
        rates=np.array(chain["rates"], dtype=float),
        log_rate_covariance=np.reshape(chain["log_rate_covariance"], (moves, moves)),
        minus_two_log_likelihood=chain["minus_two_log_likelihood"],
        pairs=chain["pairs"],
        converged=chain["converged"],
        effects=tuple(
            markov.Effect(
                **each | {"slopes": np.array(each["slopes"]), "errors": np.array(each["errors"])}
            )
            for each in chain.get("effects", [])
        ),
    )
