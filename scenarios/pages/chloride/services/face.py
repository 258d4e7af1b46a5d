"""These services explain one face of a study, and calibrate it on its cores if it has any."""

from dataclasses import dataclass
from typing import NamedTuple

from bridgeapp.networks.models import Network
from bridgeapp.networks.services import note_settings_change
from inventory.condition import components_in_service
from models_engine import chloride
from scenarios.ageing.chloride_schema import StudiedFace
from scenarios.ageing.models import ChlorideSettings, ChlorideStudy
from scenarios.pages.chloride.schema import SURFACES
from scenarios.pages.chloride.services.curves import (
    IngressCurves,
    InitiationCurve,
    ingress_curves,
    initiation_curve,
    reliability_index,
)
from scenarios.stock.faces import (
    DIFFUSION_UNIT,
    calibrated,
    read_slices,
    settings_of,
    usual_ingress,
)
from scenarios.stock.years import MID_YEAR

NOTABLE_RISE = 0.2
"""A rise of less than this share of the threshold is taken for the laboratory's scatter."""


class EstimateWithInterval(NamedTuple):
    """An estimate comes with the ends of its 95 % interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class CoreCalibration:
    """A face's cores give these estimates under one surface condition."""

    method: str
    load: EstimateWithInterval
    diffusion: EstimateWithInterval
    """The diffusion coefficient is in 10⁻¹² m²/s."""
    is_diffusion_held: bool
    warning: str | None
    """This code says why the cores cannot identify the diffusion coefficient."""
    initiation_year: EstimateWithInterval
    front_mm: float
    """The front was this deep when the face was last cored."""
    front_band_mm: tuple[float, float] | None
    is_washed_out: bool
    rises_with_depth: bool
    is_without_outer: bool


@dataclass(frozen=True)
class FaceDetail:
    """A face's page shows these figures beside those that the study stores."""

    reliability_index: float
    """The index restates the chance of corrosion by the handback year."""
    curves: IngressCurves
    initiation: InitiationCurve
    calibration: CoreCalibration | None


def detail_face(
    network: Network, study: ChlorideStudy, face: StudiedFace, surface: str
) -> FaceDetail:
    """Compute a face's curves. A cored face is calibrated again, under this surface condition."""
    settings = settings_of(network)
    ingress = usual_ingress(
        settings, load=face.flux, diffusion_m2_s=face.diffusion * DIFFUSION_UNIT
    )
    years = study.years[0], network.handback_year, study.years[-1]
    ages = [year + MID_YEAR - face.born for year in years]
    slices, calibration = None, None
    if face.flux_source == "cores":
        rows = components_in_service(network)
        rows = rows[rows["component"] == face.component]
        slices = read_slices(network, rows, settings).get(face.component)
    if slices:
        fit = calibrated(face.component, slices, settings, surface=SURFACES[surface])
        ingress, ages[0] = fit.ingress, float(slices.age_years.max())
        calibration = _core_calibration(fit, slices, face, settings)
    return FaceDetail(
        reliability_index=reliability_index(face.handback_chance),
        curves=ingress_curves(ingress, ages, ages[-1], face.cover, settings.threshold_pct, slices),
        initiation=initiation_curve(study.years, face.chances),
        calibration=calibration,
    )


def toggle_outer_slice(network: Network, component_id: int) -> None:
    """Leave a face's outer slice out of its calibration, or use it again."""
    settings = settings_of(network)
    settings.without_outer_slice = sorted(set(settings.without_outer_slice) ^ {component_id})
    settings.save()
    note_settings_change(network)


def _core_calibration(
    fit: chloride.Calibration,
    slices: chloride.Slices,
    face: StudiedFace,
    settings: ChlorideSettings,
) -> CoreCalibration:
    (load, diffusion), (load_ends, diffusion_ends) = fit.parameters.tolist(), fit.intervals
    threshold_pct = settings.threshold_pct
    initiation_ages = (
        float(fit.ingress.initiation_age_years(face.cover, threshold_pct)),
        *fit.initiation_interval(face.cover, threshold_pct, settings.diffusion_spread),
    )
    return CoreCalibration(
        method=settings.get_method_display(),
        load=EstimateWithInterval(load, *load_ends),
        diffusion=EstimateWithInterval(
            *(value / DIFFUSION_UNIT for value in (diffusion, *diffusion_ends))
        ),
        is_diffusion_held=not fit.log_covariance[1, 1],
        warning=fit.doubt,
        initiation_year=EstimateWithInterval(*(face.born + age for age in initiation_ages)),
        front_mm=float(fit.ingress.front_mm(float(slices.age_years.max()), threshold_pct)),
        front_band_mm=chloride.front_band_mm(slices),
        is_washed_out=slices.is_washed_out,
        rises_with_depth=slices.rises_with_depth(NOTABLE_RISE * threshold_pct),
        is_without_outer=face.component in settings.without_outer_slice,
    )
