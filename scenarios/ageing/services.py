"""Fitting a chain for each component kind, and back-testing the fit."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, silently
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from inventory import histories
from inventory.models import ComponentKind
from models_engine import markov
from models_engine.arrays import BoolArray
from scenarios.ageing.models import AgeingModel
from scenarios.results import versions

BACKTEST_SHARE = 0.5
"""Unless a year is given, the back-test trains on at least this share of the pairs."""
FEWEST_MOVES = 5
"""A rate that rests on fewer observed departures than this is mostly the reference's."""


def current_model(network: Network, report: Report = silently) -> AgeingModel:
    """The latest model, fitted anew if the inventory has changed since."""
    latest = network.ageingmodels.first()
    return latest if latest and not latest.is_stale else fit_model(network, report=report)


def fit_model(
    network: Network, backtest_year: int | None = None, report: Report = silently
) -> AgeingModel:
    report(0, _("Fitting deterioration"))
    stamp = versions(network)
    pairs = pairs_by_kind(network)
    chains = {kind.code: _fit_kind(kind, each) for kind, each in pairs.items()}
    report(0.6, _("Back-testing the fit"))
    backtest = _backtest(pairs, backtest_year)
    with transaction.atomic():
        lock(network)
        last = network.ageingmodels.aggregate(last=Max("version", default=0))["last"]
        return network.ageingmodels.create(
            version=last + 1, chains=chains, backtest=backtest, **stamp
        )


def pairs_by_kind(network: Network) -> dict[ComponentKind, markov.Pairs]:
    ratings = histories.ratings_frame(network)
    if ratings.empty:
        raise UserError(_("This network has no inspection yet; load a file first."))
    components = histories.components_frame(network)
    works = histories.works_frame(network, components)
    past_works = markov.PastWorks(
        *(works[name].to_numpy() for name in ("component", "earliest", "latest"))
    )
    pairs = {}
    for kind in network.component_kinds.filter(pk__in=set(components["kind"])).select_related(
        "scale"
    ):
        own = ratings[ratings["kind"] == kind.pk]
        visits = markov.Visits(*(own[name].to_numpy() for name in ("component", "year", "state")))
        pairs[kind] = markov.pair_visits(visits, past_works)
    return pairs


def _allowed_moves(kind: ComponentKind) -> BoolArray:
    return np.array(kind.scale.reference_generator) > 0


def _fit_kind(kind: ComponentKind, pairs: markov.Pairs) -> dict[str, Any]:
    allowed = _allowed_moves(kind)
    used = pairs.pure_deterioration()
    fit = markov.fit_chain(used, allowed, np.array(kind.scale.reference_generator)[allowed])
    departures = [
        int(((used.start_state <= state) & (used.end_state > state)).sum())
        for state in range(len(allowed) - 1)
    ]
    return {
        "name": kind.name,
        "states": kind.scale.state_labels(),
        "reference": kind.scale.reference_source,
        "generator": fit.generator.tolist(),
        "moves": np.argwhere(allowed).tolist(),
        "rates": fit.rates.tolist(),
        "intervals": fit.rate_intervals.tolist(),
        "log_rate_covariance": fit.log_rate_covariance.tolist(),
        "minus_two_log_likelihood": fit.minus_two_log_likelihood,
        "converged": fit.converged,
        "pairs": fit.pairs,
        "departures": departures,
        "borrowed": [count < FEWEST_MOVES for count in departures],
        "spanning_works": int(pairs.spans_works.sum()),
        "improved": int((pairs.improved & ~pairs.spans_works).sum()),
    }


def _backtest(
    pairs: Mapping[ComponentKind, markov.Pairs], year: int | None
) -> dict[str, Any] | None:
    ends = np.concatenate([each.end_year for each in pairs.values()])
    last_year = (
        year if year is not None or not len(ends) else int(np.quantile(ends, BACKTEST_SHARE))
    )
    chains = [(each, _allowed_moves(kind)) for kind, each in pairs.items()]
    scores = None if last_year is None else markov.backtest(chains, last_year)
    if scores is None and year is not None:
        raise UserError(
            _("A back-test needs components inspected twice by the end of %s, and again after.")
            % year
        )
    return {"year": last_year, **asdict(scores)} if scores else None
