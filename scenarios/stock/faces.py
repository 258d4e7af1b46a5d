"""A face's flux and diffusion coefficient come from cores or regression, or are borrowed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from inventory import histories
from inventory.models import CoreSlice
from models_engine import chloride
from models_engine.arrays import FloatArray
from models_engine.chloride.internal import BORROWED, THESIS_FORM
from scenarios.ageing.models import ChlorideSettings
from scenarios.stock.years import MID_YEAR

DURATIONS = ["t12", "t23", "t34"]
FLUX_SOURCES = ("cores", "regression", "borrowed")
"""Assessments store a source by its place here, so a new one goes last."""
PIERS = ("PP", "PPM", "PPW")
"""These kinds share one regression."""
DIFFUSION_UNIT = 1e-12


def settings_of(network: Network) -> ChlorideSettings:
    return ChlorideSettings.objects.filter(network=network).first() or ChlorideSettings(
        network=network
    )


def usual_ingress(settings: ChlorideSettings, **changes: Any) -> chloride.Ingress:
    usual = {
        "load": 1,
        "diffusion_m2_s": settings.diffusion * DIFFUSION_UNIT,
        "background_pct": settings.background_pct,
        "density_kg_m3": settings.density_kg_m3,
    }
    return chloride.Ingress(**usual | changes)


def exposure_of(rows: pd.DataFrame) -> dict[str, FloatArray]:
    """Return the variables that a flux is regressed on, with one value for each row."""
    traffic = rows["crossed_traffic"].where(
        rows["lane_distance_m"].notna(), rows["carried_traffic"]
    )
    columns = {
        "altitude": rows["altitude_m"],
        "distance": rows["lane_distance_m"],
        "salt": rows["salt_kg_m2_year"],
        "traffic": traffic,
    }
    return {name: column.to_numpy(float) for name, column in columns.items()}


def read_slices(
    network: Network, rows: pd.DataFrame, settings: ChlorideSettings
) -> dict[int, chloride.Slices]:
    """Return each component's slices, in % of concrete mass.

    A core's age runs from the last renewal before it was taken.
    """
    names = ("component", "from_mm", "to_mm", "content", "unit", "is_below_limit")
    cores = histories.frame(
        CoreSlice.objects.filter(component__kind__network=network),
        {name: name for name in (*names, "sampled_on")},
    )
    cores = cores[cores["component"].isin(rows["component"])]
    if cores.empty:
        return {}
    cores["sampled"] = histories.decimal_years(cores["sampled_on"].astype(str))
    factors = {
        "concrete": 1,
        "cement": settings.cement_kg_m3 / settings.density_kg_m3,
        "kg_m3": 100 / settings.density_kg_m3,
    }
    cores["content"] *= cores["unit"].map(factors)
    cores = cores.merge(rows[["component", "renewed_year", "year_built"]], on="component")
    since = cores["renewed_year"].where(
        cores["renewed_year"] < cores["sampled"], cores["year_built"] + MID_YEAR
    )
    cores = cores.assign(age=cores["sampled"] - since).query("age > 0")
    columns = ("from_mm", "to_mm", "content", "is_below_limit", "age")
    return {
        int(own["component"].iloc[0]): chloride.Slices(*(own[name].to_numpy() for name in columns))
        for _component, own in cores.groupby("component")
    }


def calibrated(
    component: int, slices: chloride.Slices, settings: ChlorideSettings, **model: Any
) -> chloride.Calibration:
    """Fit a face by the chosen method, or to its slices if the front lies beyond the core."""
    used = slices.without_outer() if component in settings.without_outer_slice else slices
    arguments = used, usual_ingress(settings, **model), settings.threshold_pct
    by_band = settings.method == ChlorideSettings.Method.BAND and chloride.calibrate_to_band(
        *arguments
    )
    return by_band or chloride.calibrate(*arguments)


class Faces:
    """`table` has a row for each component that is of these kinds, or has cores of known age."""

    def __init__(self, network: Network, rows: pd.DataFrame, kinds: Sequence[int]) -> None:
        self.settings = settings = settings_of(network)
        self.slices = read_slices(network, rows, settings)
        self.calibrations = {
            component: calibrated(component, slices, settings)
            for component, slices in self.slices.items()
        }
        self.regressions: dict[str, list[chloride.FluxRegression]] = {}
        """Each group of kinds has the regression in use, then the other forms."""
        codes = dict(network.component_kinds.values_list("pk", "code"))
        rows = rows[rows["kind"].isin(kinds) | rows["component"].isin(self.slices)]
        rows = rows.assign(
            group=[PIERS[0] if codes[kind] in PIERS else codes[kind] for kind in rows["kind"]]
        )
        groups = [self._with_fluxes(str(name), own) for name, own in rows.groupby("group")]
        table = (
            pd.concat(groups) if groups else rows.assign(flux=1.0, diffusion=1.0, flux_source="")
        )
        table["cover"] = table["cover_mm"].fillna(settings.cover_mm).clip(lower=1)
        ingress = usual_ingress(
            settings, load=table["flux"].to_numpy(), diffusion_m2_s=table["diffusion"].to_numpy()
        )
        table[DURATIONS] = ingress.durations_years(
            table["cover"].to_numpy(), settings.threshold_pct
        )
        self.table = table

    def _with_fluxes(self, group: str, rows: pd.DataFrame) -> pd.DataFrame:
        settings, is_cored = self.settings, rows["component"].isin(self.calibrations).to_numpy()
        cored = rows[is_cored]
        fits = [self.calibrations[pk] for pk in cored["component"]]
        fluxes, diffusions = np.reshape([fit.parameters for fit in fits], (-1, 2)).T
        forms = chloride.regress_flux(fluxes, exposure_of(cored), cored["structure"].to_numpy())
        if settings.uses_thesis_form:
            forms.sort(key=lambda form: tuple(form.coefficients) != THESIS_FORM)
        self.regressions[group] = forms or [BORROWED]
        regression = self.regressions[group][0]
        flux, is_outside = regression.predict(exposure_of(rows))
        spread = (
            np.minimum(regression.error / flux, 1)
            if forms
            else np.hypot(regression.error / flux, settings.flux_spread)
        )
        table = rows.assign(
            flux=flux,
            flux_spread=spread,
            diffusion=settings.diffusion * DIFFUSION_UNIT,
            diffusion_spread=settings.diffusion_spread,
            flux_source=np.where(is_cored, "cores", "regression" if forms else "borrowed"),
            is_outside=is_outside & ~is_cored,
        )
        errors = np.sqrt(np.reshape([fit.log_covariance.diagonal() for fit in fits], (-1, 2))).clip(
            max=1
        )
        errors[errors[:, 1] == 0, 1] = settings.diffusion_spread
        table.loc[is_cored, ["flux", "diffusion", "flux_spread", "diffusion_spread"]] = (
            np.column_stack([fluxes, diffusions, errors])
        )
        return table
