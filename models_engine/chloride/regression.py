"""Faces without cores get their flux by regression on exposure."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray

THESIS_FORM = ("altitude", "distance")
FORMS = (
    ("constant",),
    *((name, "constant") for name in ("altitude", "distance", "salt", "traffic")),
    ("altitude", "distance", "constant"),
    ("altitude", "salt", "constant"),
    THESIS_FORM,
)
SIGNS = {"altitude": 1, "distance": -1, "salt": 1, "traffic": 1}
"""Each variable can physically act on the flux only with this sign."""

SPARE_STRUCTURES = 2
LEAST_FLUX_SHARE = 0.25
"""A prediction is kept above this share of the least flux that was sampled."""


@dataclass(frozen=True)
class FluxRegression:
    """A regression gives the chloride flux from the exposure, for faces that have no cores."""

    coefficients: dict[str, float]
    error: float
    """This is the root mean square error of predicting each structure from the others."""
    ranges: dict[str, tuple[float, float]]
    """Each variable, and the flux, was sampled between these ends."""

    @property
    def is_physical(self) -> bool:
        return all(SIGNS.get(name, 0) * value >= 0 for name, value in self.coefficients.items())

    def predict(self, exposure: Mapping[str, FloatArray]) -> tuple[FloatArray, BoolArray]:
        """Return the flux, and whether a variable is out of range or missing, shaped (face,).

        The middle of its range stands in for a missing variable.
        """
        count = len(next(iter(exposure.values())))
        flux, is_outside = (
            np.full(count, self.coefficients.get("constant", 0.0)),
            np.zeros(count, bool),
        )
        for name in self.coefficients.keys() & SIGNS.keys():
            low, high = self.ranges[name]
            flux += self.coefficients[name] * np.nan_to_num(exposure[name], nan=(low + high) / 2)
            is_outside |= ~((low <= exposure[name]) & (exposure[name] <= high))
        return np.maximum(flux, LEAST_FLUX_SHARE * self.ranges["flux"][0]), is_outside


BORROWED = FluxRegression(
    {"altitude": 0.018536, "constant": 5.866131},
    1.290,
    {"flux": (9.25, 22.25), "altitude": (194, 862)},
)
"""Networks with too few cores borrow this regression, fitted on the 18 piers of Bellaft (2016)."""


def regress_flux(
    flux: FloatArray, exposure: Mapping[str, FloatArray], structure: FloatArray
) -> list[FluxRegression]:
    """Fit each form that the faces can support, the physical ones first, by increasing error.

    Every array is shaped (face,).
    """
    fitted = []
    structures = np.unique(structure)
    for form in FORMS:
        design = np.column_stack(
            [np.ones(len(flux)) if name == "constant" else exposure[name] for name in form]
        )
        if len(structures) < len(form) + SPARE_STRUCTURES or not np.isfinite(design).all():
            continue
        if np.linalg.matrix_rank(design) < len(form):
            continue
        errors = np.empty(len(flux))
        for held_out in structure == structures[:, None]:
            errors[held_out] = (
                flux[held_out]
                - design[held_out] @ np.linalg.lstsq(design[~held_out], flux[~held_out])[0]
            )
        columns = {"flux": flux, **{name: exposure[name] for name in form if name in SIGNS}}
        fitted.append(
            FluxRegression(
                coefficients=dict(
                    zip(form, np.linalg.lstsq(design, flux)[0].tolist(), strict=True)
                ),
                error=float(np.sqrt(np.mean(errors**2))),
                ranges={
                    name: (float(values.min()), float(values.max()))
                    for name, values in columns.items()
                },
            )
        )
    return sorted(fitted, key=lambda regression: (not regression.is_physical, regression.error))
