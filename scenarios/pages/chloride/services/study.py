"""The chloride study gives every face's chance of corrosion by year, and which to core next."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, silently
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from inventory.condition import components_in_service
from inventory.models import ComponentKind, CoreSlice
from models_engine import chloride, risk
from models_engine.arrays import FloatArray
from models_engine.chloride.internal import drawn
from models_engine.risk.internal import age_at_indicator, indicator_at_age
from scenarios.ageing.chloride_schema import FaceExposure, StoredRegression, StudiedFace
from scenarios.ageing.models import ChlorideStudy
from scenarios.pages.chloride.schema import DRAWS
from scenarios.results.models import versions
from scenarios.risk.models import Stake
from scenarios.risk.rules import rules_of
from scenarios.stock.components import by_kind
from scenarios.stock.faces import DIFFUSION_UNIT, Faces, exposure_of, usual_ingress
from scenarios.stock.laws import FACE_LAWS
from scenarios.stock.years import MID_YEAR

BAND_DRAWS = 400
YEARS_AHEAD = 40


def _salted_kinds(network: Network) -> list[int]:
    return list(network.component_kinds.filter(law__in=FACE_LAWS).values_list("pk", flat=True))


def has_faces(network: Network) -> bool:
    return (
        bool(_salted_kinds(network))
        or CoreSlice.objects.filter(component__kind__network=network).exists()
    )


def cored_on_other_laws(network: Network) -> list[ComponentKind]:
    """Return the component kinds of which a study ranks only the cored faces."""
    cored = CoreSlice.objects.filter(component__kind__network=network).values("component__kind")
    return list(network.component_kinds.filter(pk__in=cored).exclude(law__in=FACE_LAWS))


def count_undated(network: Network) -> int:
    """Count the faces that a study leaves out, as neither a year built nor works give an age."""
    if not network.structures.filter(year_built=None).exists():
        return 0
    rows = components_in_service(network)
    cored = CoreSlice.objects.filter(component__kind__network=network).values_list(
        "component", flat=True
    )
    is_face = rows["kind"].isin(_salted_kinds(network)) | rows["component"].isin(set(cored))
    return int((is_face & rows["renewed_year"].isna()).sum())


def current_study(network: Network, report: Report = silently) -> ChlorideStudy:
    network.refresh_from_db()
    latest, this_year = network.chloride_studies.first(), timezone.localdate().year
    if latest and not latest.is_stale and latest.years[0] == this_year:
        return latest
    stamp = versions(network)
    years = list(range(this_year, max(this_year + YEARS_AHEAD, network.handback_year) + 1))
    faces = Faces(network, components_in_service(network), _salted_kinds(network))
    rules = rules_of(network)
    studied: list[StudiedFace] = []
    handback_year = max(network.handback_year, this_year)
    dated = faces.table.dropna(subset="renewed_year")
    for stock in by_kind(dated, list(network.component_kinds.all()), rules):
        stake = Stake.SAFETY if stock.bears_on(Stake.SAFETY) else Stake.AVAILABILITY
        exposure = exposure_of(stock.rows)
        rows = stock.rows.assign(
            gravity=stock.gravity(stake).value,
            **{f"x_{name}": values for name, values in exposure.items()},
        )
        for face in rows.to_dict("records"):
            report(len(studied) / len(dated), _("Simulating chloride ingress"))
            studied.append(_study_face(face, faces, years, handback_year, rules.grid))
    stored_faces = [face.to_stored() for face in studied]
    regressions = {
        group: [_stored_regression(form).to_stored() for form in forms]
        for group, forms in faces.regressions.items()
    }
    with transaction.atomic():
        lock(network).chloride_studies.all().delete()
        return network.chloride_studies.create(
            years=years, faces=stored_faces, regressions=regressions, **stamp
        )


def _stored_regression(form: chloride.FluxRegression) -> StoredRegression:
    return StoredRegression(
        coefficients=form.coefficients,
        error=form.error,
        ranges=form.ranges,
        is_physical=form.is_physical,
    )


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _study_face(
    face: Mapping[Hashable, Any],
    faces: Faces,
    years: list[int],
    handback_year: int,
    grid: risk.CriticalityGrid,
) -> StudiedFace:
    """Simulate one face, from its own stream of draws so that the others do not affect it."""
    settings, cores = faces.settings, faces.slices.get(face["component"])
    random = np.random.default_rng(face["component"])
    ingress = usual_ingress(settings, load=face["flux"], diffusion_m2_s=face["diffusion"])
    surveyed = _known(face["cover_deviation_mm"] / face["cover"])
    spreads = chloride.Spreads(
        settings.cover_spread if surveyed is None else surveyed,
        face["diffusion_spread"],
        face["flux_spread"],
        settings.threshold_spread,
    )
    durations = np.array([face["t12"], face["t23"], face["t34"]])
    # Works that left the face less than new count as the age that matches what they left.
    born = face["renewed_year"] - float(
        age_at_indicator(durations, np.array(face["renewed_indicator"]))
    )
    ages = np.array(years) + MID_YEAR - born
    chances = chloride.initiation_probability(
        ingress, face["cover"], settings.threshold_pct, ages, spreads, random, DRAWS
    )
    initiation_age = face["t12"]
    if is_started := cores is not None and cores.exceeds(settings.threshold_pct, face["cover"]):
        chances = np.ones_like(chances)
        initiation_age = min(initiation_age, faces.slices[face["component"]].age_years.max())

    def indicators(own: FloatArray, year: int) -> tuple[FloatArray, FloatArray]:
        """Return the indicator as modelled, and as the last inspection makes it."""
        seen = (
            age_at_indicator(own, np.array(face["indicator"]))
            + year
            + MID_YEAR
            - face["known_year"]
        )
        return indicator_at_age(own, np.array(year + MID_YEAR - born)), indicator_at_age(
            own, np.asarray(seen)
        )

    possible = drawn(ingress, spreads, random, BAND_DRAWS).durations_years(
        np.full(BAND_DRAWS, face["cover"]), settings.threshold_pct
    )
    danger = risk.danger_class(np.fmax(*indicators(possible, handback_year)), face["coefficient"])
    criticality = grid.criticality(danger, np.array(face["gravity"]))
    modelled, inspected = indicators(durations, years[0])
    return StudiedFace(
        component=face["component"],
        structure=face["structure"],
        group=face["group"],
        flux=face["flux"],
        flux_source=face["flux_source"],
        is_outside=face["is_outside"],
        cover=face["cover"],
        cover_is_assumed=not np.isfinite(face["cover_mm"]),
        diffusion=face["diffusion"] / DIFFUSION_UNIT,
        exposure=FaceExposure(
            altitude=_known(face["x_altitude"]),
            distance=_known(face["x_distance"]),
            salt=_known(face["x_salt"]),
            traffic=_known(face["x_traffic"]),
        ),
        born=born,
        initiation_year=int(born + initiation_age),
        is_started=is_started,
        chances=chances.round(4).tolist(),
        handback_chance=float(chances[years.index(handback_year)]),
        modelled=float(modelled),
        inspected=_known(float(inspected)),
        band_doubt=float(1 - np.bincount(grid.band(criticality)).max() / BAND_DRAWS),
        criticality=float(criticality.mean()),
    )
