"""These services fit a version of the ageing model, back-test it and publish it."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, silently
from bridgeapp.jobs.services import submit
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock, note_settings_change
from models_engine import markov
from scenarios.ageing.models import AgeingModel
from scenarios.ageing.schema import Estimator, FitRequest, LogLosses, RepairHandling, StoredBacktest
from scenarios.ageing.services import chains
from scenarios.ageing.services.estimators import estimate, reference_of
from scenarios.ageing.services.observations import Observations, observe
from scenarios.results.models import versions

BACKTEST_SHARE = 0.5
"""Unless a year is given, the back-test trains on at least this share of the pairs."""


def published_model(network: Network) -> AgeingModel | None:
    return network.ageingmodels.exclude(published_at=None).order_by("-published_at").first()


def current_model(network: Network, report: Report = silently) -> AgeingModel:
    """Return the model for new results, fitted again if it is automatic and stale.

    A model that an engineer published stays, and only gains the component kinds that it lacks.
    """
    model = published_model(network)
    if model is None or (model.is_automatic and model.is_stale):
        return _mark_published(fit_model(network, report=report), is_automatic=True)
    used = network.component_kinds.filter(pk__in=network.structures.values("components__kind"))
    for kind in used.exclude(code__in=model.chain_by_kind):
        model = _mark_published(
            fit_model(network, FitRequest(kind=kind.code), report=report), model.is_automatic
        )
    return model


def publish(model: AgeingModel, is_automatic: bool = False) -> None:
    if any(chain.treatment == RepairHandling.MAINTAINED for chain in model.chain_by_kind.values()):
        raise UserError(
            _("A model with repairs in it cannot be published: programmes would count works twice.")
        )
    with transaction.atomic():
        _mark_published(model, is_automatic)
        note_settings_change(model.network)


def _mark_published(model: AgeingModel, is_automatic: bool) -> AgeingModel:
    model.published_at, model.is_automatic = timezone.now(), is_automatic
    model.save(update_fields=["published_at", "is_automatic"])
    return model


def ask_fit(network: Network, user: User, request: FitRequest, origin_url: str) -> Job:
    """Queue the job that fits a new version."""
    title = _("Fitting a version of the ageing model")
    return submit(network, user, "fit", title, origin_url, request.to_stored())


def fit_model(
    network: Network,
    request: FitRequest | None = None,
    user: User | None = None,
    report: Report = silently,
    when_stored: Callable[[AgeingModel], object] = lambda model: None,
) -> AgeingModel:
    """Fit and store a version, unpublished. `when_stored` runs in the storing transaction."""
    report(0, _("Fitting deterioration"))
    request, stamp, current = request or FitRequest(), versions(network), published_model(network)
    observed = [seen for seen in observe(network, request) if request.kind in ("", seen.kind.code)]
    if not observed:
        raise UserError(_("No structure has a component of this kind."))
    fitted = dict(current.chain_by_kind) if current and request.kind else {}
    for done, seen in enumerate(observed):
        report(0.6 * done / len(observed), _("Fitting deterioration"))
        fit = estimate(seen, seen.pairs, request)
        fitted[seen.kind.code] = chains.with_evidence(seen, fit, request)
    if not request.kind:
        fitted = chains.with_correction(fitted, observed)
    elif current and (before := current.chain_by_kind.get(request.kind)):
        # How parts fall together is a trait of the inspections, whatever one kind's rates.
        fitted[request.kind] = fitted[request.kind].replace(together=before.together)
    report(0.6, _("Back-testing the fit"))
    backtest = _backtest(observed, request)
    with transaction.atomic():
        lock(network)
        last = network.ageingmodels.aggregate(last=Max("version", default=0))["last"]
        model = network.ageingmodels.create(
            version=last + 1,
            user=user,
            request=request.to_stored(),
            chains={code: chain.to_stored() for code, chain in fitted.items()},
            backtest=backtest.to_stored() if backtest else None,
            **stamp,
        )
        when_stored(model)
    return model


def _backtest(observed: Sequence[Observations], request: FitRequest) -> StoredBacktest | None:
    """Score the estimator on later inspections. An age profile uses the last, so leaves none."""
    ends = np.concatenate([seen.pairs.end_year for seen in observed])
    year = request.backtest_year or (int(np.quantile(ends, BACKTEST_SHARE)) if len(ends) else None)
    if year is None or request.estimator == Estimator.AGE_PROFILE:
        return None
    scores = markov.backtest(
        [(seen.pairs, reference_of(seen, request) > 0) for seen in observed],
        year,
        [partial(estimate, seen, request=request, until_year=year) for seen in observed],
        as_maintained=request.treatment == RepairHandling.MAINTAINED,
    )
    if scores is None and request.backtest_year:
        raise UserError(
            _("A back-test needs components inspected twice by the end of %s, and again after.")
            % year
        )
    if scores is None:
        return None
    return StoredBacktest(
        year=year,
        training_pairs=scores.training_pairs,
        scored_pairs=scores.scored_pairs,
        likelihood=scores.likelihood,
        counts=scores.counts,
        no_change=scores.no_change,
        plain=scores.plain,
        log_loss=LogLosses(**scores.log_loss),
        calibration=list(scores.calibration),
    )
