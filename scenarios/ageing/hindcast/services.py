"""These services run a hindcast, and give simulations its drift and its record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, as_stage, silently
from bridgeapp.jobs.services import submit
from bridgeapp.networks.models import Network
from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.markov import internal as engine
from scenarios.ageing.hindcast.schema import Case, Findings, Quantity, TrackRecord
from scenarios.ageing.models import AgeingModel, Hindcast
from scenarios.ageing.schema import Estimator, FitRequest
from scenarios.ageing.services.estimators import by_likelihood, estimate, reference_of, usable
from scenarios.ageing.services.observations import Observations, by_scale, learnt_from, observe
from scenarios.ageing.services.versions import published_model
from scenarios.results.models import versions

DATED_COVARIATES = ("others", "altitude")
"""The others are stored only as they stand today, and a rebuilding changes even age and family."""
OLD_YEARS = 3
"""Grades are old once most are older than the longest usual cycle of inspections."""


def ask_hindcast(network: Network, user: User) -> Job:
    title = _("Testing forecasts against the past")
    return submit(network, user, "hindcast", title, network.url("hindcast"))


def latest_hindcast(network: Network) -> Hindcast | None:
    """Return the last hindcast of the model in use, which may rest on older data."""
    model = published_model(network)
    return model.hindcasts.first() if model else None


def current_hindcast(model: AgeingModel, report: Report = silently) -> Hindcast:
    """Return the model's hindcast on today's inventory, which is run if none is stored."""
    network = Network.objects.get(pk=model.network_id)
    kinds = network.component_kinds.filter(code__in=model.chain_by_kind)
    tested = sorted(kind.code for kind in kinds if kind.ages_as_inspected)
    stored = model.hindcasts.filter(data_version=network.data_version).first()
    if stored and stored.findings.kinds == tested:
        return stored
    stamp, findings = versions(network), _findings(network, model, tested, report)
    return network.hindcasts.create(ageing_model=model, outcome=findings.to_stored(), **stamp)


def drift_of(model: AgeingModel | None) -> float:
    """Return the drift that every simulation on this model draws, or the usual one with none."""
    return current_hindcast(model).findings.drift if model else engine.USUAL_DRIFT


def track_record(model: AgeingModel | None, known_years: FloatArray | None = None) -> TrackRecord:
    """Return what a simulated result stores. Its components were last seen in `known_years`."""
    if model is None:
        return TrackRecord(drift=engine.USUAL_DRIFT)
    hindcast, last_seen_year = current_hindcast(model), None
    if known_years is not None and np.isfinite(known_years).any():
        today, usual = timezone.localdate(), float(np.nanmedian(known_years))
        if today.year + today.month / 12 - usual > OLD_YEARS:
            last_seen_year = int(usual)
    return TrackRecord(
        hindcast=hindcast.pk,
        drift=hindcast.findings.drift,
        cases=len(hindcast.findings.cases),
        held=hindcast.findings.held,
        last_seen_year=last_seen_year,
    )


def _findings(network: Network, model: AgeingModel, tested: list[str], report: Report) -> Findings:
    progress = as_stage(report, _("Testing forecasts against the past"))
    progress(0)
    observed = [
        seen
        for seen in observe(network, FitRequest(covariates=DATED_COVARIATES))
        if seen.kind.code in tested and len(seen.pairs)
    ]
    groups = [_siblings(group, observed, model) for group in by_scale(observed)]
    areas_m2 = pd.Series(dict(network.structures.values_list("pk", "deck_area_m2")), dtype=float)
    found = engine.hindcast(
        groups, lambda structures: areas_m2.reindex(structures).fillna(0).to_numpy(), progress
    )
    kinds = {seen.kind.code: seen.kind for seen in observed}
    last_year = max((int(seen.pairs.end_year.max()) for seen in observed), default=None)
    cases, names = [], {}
    for case in found.cases:
        kind = kinds[case.subject]
        is_whole = kind.is_overall and not any(grade.group for grade in kind.scale.states())
        if is_whole and case.is_of_structures and not case.by_area:
            continue  # Each overall grade is a class, so this would count one outcome twice.
        is_of_structures = case.is_of_structures or is_whole
        subject = kind.scale if is_of_structures else kind
        cases.append(_stored(case, subject.code, is_of_structures).replace(last_year=last_year))
        names[cases[-1].measure] = subject.name
    return Findings(cases=cases, drift=round(found.drift, 4), names=names, kinds=tested)


def _stored(case: engine.Case, subject: str, is_of_structures: bool) -> Case:
    quantity = Quantity.STRUCTURES if is_of_structures else Quantity.PARTS
    return Case(
        origin=case.origin,
        years_ahead=case.years_ahead,
        quantity=Quantity.AREA if case.by_area else quantity,
        subject=subject,
        at_risk=case.total.at_risk,
        low=round(case.total.low),
        median=round(case.total.median),
        high=round(case.total.high),
        observed=round(case.total.observed),
        drift=round(case.drift, 4),
        pace=round(float(np.exp(case.error.log_pace)), 3) if case.error else None,
    )


def _siblings(
    group: Sequence[Observations], observed: Sequence[Observations], model: AgeingModel
) -> engine.Siblings:
    """Name a group after its first kind. An overall grade stands for the parts on its scale."""
    kind, classes = group[0].kind, None
    has_overall = any(seen.kind.is_overall and seen.kind.scale == kind.scale for seen in observed)
    if kind.scale.grades_structures and kind.is_overall == has_overall:
        keys = np.array([grade.group or grade.code for grade in kind.scale.states()])
        classes = np.append(0, np.cumsum(keys[1:] != keys[:-1]))
    return engine.Siblings(kind.code, list(_histories(group, model)), classes)


def _histories(group: Sequence[Observations], model: AgeingModel) -> Iterator[engine.History]:
    for seen in group:
        fit = partial(_fit_as_of, seen, _request_for(model, seen.kind.code))
        yield engine.History(seen.kind.code, seen.visits, seen.works, seen.structure_of, fit)


def _request_for(model: AgeingModel, code: str) -> FitRequest:
    """Return the request that made a kind's chain, which a version may have taken from another."""
    earlier = model.network.ageingmodels.filter(version__lte=model.version).order_by("-version")
    for version in earlier.iterator():
        chain = version.chain_by_kind.get(code)
        is_same = chain is not None and chain.generator == model.chain_by_kind[code].generator
        if is_same and version.fit_request.kind in ("", code):
            return version.fit_request
    return FitRequest()


def _fit_as_of(
    seen: Observations, request: FitRequest, pairs: markov.Pairs, year: int
) -> markov.ChainFit | None:
    """Fit as the request asks, on what was known at the end of the year."""
    ratings = learnt_from(seen.ratings[seen.ratings["year"] < year + 1], request)
    wanted = {"area", *request.covariates}
    covariates = {name: values for name, values in pairs.covariates.items() if name in wanted}
    pairs = replace(pairs, covariates=covariates)
    pairs = pairs.where(np.isin(pairs.component, ratings["component"]))
    if request.estimator == Estimator.LIKELIHOOD:
        # The scale's reference rates come from later years, perhaps of this very network.
        allowed, used = reference_of(seen, request) > 0, usable(pairs, request)
        return by_likelihood(used, allowed, engine.even_rates(used, allowed))
    try:
        survey = ratings.drop_duplicates("component", keep="last")
        return estimate(replace(seen, latest=survey), pairs, request)
    except UserError:
        return None
