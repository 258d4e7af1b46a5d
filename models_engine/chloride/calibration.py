"""The load and the diffusion coefficient of one face are fitted to its cores."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

import numpy as np
from scipy.optimize import least_squares
from scipy.special import log_ndtr, stdtrit

from models_engine.arrays import BoolArray, FloatArray
from models_engine.chloride.ingress import Ingress
from models_engine.markov.chain import NORMAL_975

DIFFUSION_LIMITS_M2_S = (1e-14, 1e-10)
LEAST_NOISE_PCT = 0.002
"""No laboratory is surer than this, however well a curve passes through two points."""
WIDEST_LOG_ERROR = 0.8
BAND_THRESHOLD_PCT = 0.065
BAND_STEPS = {20: (0.035,), 30: (0.02, 0.04)}
"""For each slice thickness in mm, the front is in its first or second cm under these means."""


class DiffusionWarning(StrEnum):
    """Each member is a reason why the cores cannot identify D."""

    BELOW_THRESHOLD = auto()
    FEW_SLICES = auto()
    FLAT = auto()


@dataclass(frozen=True)
class Slices:
    """The slices of a face's cores give arrays shaped (slice,).

    Under a detection limit, the content is that limit.
    """

    from_mm: FloatArray
    to_mm: FloatArray
    content_pct: FloatArray
    is_below_limit: BoolArray
    age_years: FloatArray

    def where(self, kept: BoolArray) -> "Slices":
        return Slices(**{name: values[kept] for name, values in vars(self).items()})

    def without_outer(self) -> "Slices":
        is_inner = self.from_mm > self.from_mm.min()
        return self.where(is_inner) if is_inner.any() else self

    def means(self) -> FloatArray:
        """Return rows of (from, to, mean) at the latest age, outermost first.

        A detection limit counts for half.
        """
        last = self.where(self.age_years > self.age_years.max() - 1)
        bounds, group = np.unique(
            np.column_stack([last.from_mm, last.to_mm]), axis=0, return_inverse=True
        )
        contents = last.content_pct * np.where(last.is_below_limit, 0.5, 1)
        return np.column_stack(
            [bounds, np.bincount(group.ravel(), contents) / np.bincount(group.ravel())]
        )

    @property
    def is_washed_out(self) -> bool:
        means = self.means()[:, 2]
        return len(means) > 1 and bool(means[0] < means[1])

    def rises_with_depth(self, least_pct: float) -> bool:
        """Say whether, behind the outer slice, one holds over `least_pct` more than the last."""
        return bool((np.diff(self.means()[1:, 2]) > least_pct).any())

    def exceeds(self, threshold_pct: float, depth_mm: float) -> bool:
        """Say whether the latest cores hold the threshold at this depth, or at a greater one."""
        starts, ends, contents = self.means().T
        middles = (starts + ends) / 2
        there = np.interp(depth_mm, middles, contents, right=0)
        return bool(max([there, *contents[middles >= depth_mm]]) >= threshold_pct)


@dataclass(frozen=True)
class Calibration:
    """A calibration estimates the load and D, with 95 % intervals.

    `log_covariance` is shaped (2, 2), for the load then D, and has 0 for a D that is held.
    """

    ingress: Ingress
    log_covariance: FloatArray
    quantile: float
    """An interval is this many errors wide: Student's quantile, as the noise is estimated too."""
    doubt: DiffusionWarning | None = None

    def _interval(self, value: float, log_error: float) -> tuple[float, float]:
        factor = float(np.exp(min(self.quantile * log_error, 7)))
        return value / factor, value * factor

    @property
    def parameters(self) -> FloatArray:
        return np.array([self.ingress.load, self.ingress.diffusion_m2_s], dtype=float)

    @property
    def intervals(self) -> list[tuple[float, float]]:
        errors = np.sqrt(self.log_covariance.diagonal())
        return [
            self._interval(*estimate)
            for estimate in zip(self.parameters.tolist(), errors, strict=True)
        ]

    def initiation_interval(
        self, cover_mm: float, threshold_pct: float, held_log_error: float = 0.3
    ) -> tuple[float, float]:
        """Return the interval of the initiation age, from the errors of the load and D alone.

        A D that was held has `held_log_error`.
        """
        covariance = self.log_covariance * self.quantile**2
        covariance[1, 1] = covariance[1, 1] or (NORMAL_975 * held_log_error) ** 2
        angles = np.linspace(0, 2 * np.pi, 72)
        values, vectors = np.linalg.eigh(covariance)
        ellipse = (vectors * np.sqrt(np.maximum(values, 0))) @ [np.cos(angles), np.sin(angles)]
        load, diffusion = self.parameters[:, None] * np.exp(np.clip(ellipse, -7, 7))
        ages = replace(self.ingress, load=load, diffusion_m2_s=diffusion).initiation_age_years(
            cover_mm, threshold_pct
        )
        return float(ages.min()), float(ages.max())


def calibrate(slices: Slices, usual: Ingress, threshold_pct: float) -> Calibration:
    """Fit the slices' means by least squares, censoring values under a limit (Tobin 1958).

    `usual` gives the surface condition, the background, and the D to hold if need be.
    """
    means = slices.means()[:, 2]
    doubt = None
    if slices.content_pct[~slices.is_below_limit].max(initial=0) < threshold_pct:
        doubt = DiffusionWarning.BELOW_THRESHOLD
    elif len(means) <= 2:
        doubt = DiffusionWarning.FEW_SLICES
    else:
        free = _fit(slices, usual, fits_diffusion=True)
        low, high = DIFFUSION_LIMITS_M2_S
        is_inside = 1.05 * low < free.parameters[1] < high / 1.05
        if (
            is_inside
            and free.log_covariance[1, 1] < WIDEST_LOG_ERROR**2
            and means.min() < 0.8 * means.max()
        ):
            return free
        doubt = DiffusionWarning.FLAT
    return replace(_fit(slices, usual, fits_diffusion=False), doubt=doubt)


def _fit(slices: Slices, usual: Ingress, fits_diffusion: bool) -> Calibration:
    def ingress(logs: FloatArray) -> Ingress:
        diffusion = float(np.exp(logs[1])) if fits_diffusion else usual.diffusion_m2_s
        return replace(usual, load=float(np.exp(logs[0])), diffusion_m2_s=diffusion)

    def residuals(logs: FloatArray, noise: float) -> FloatArray:
        """Return residuals, shaped (slice,), whose squares are −2 log L.

        A censored value has the likelihood of lying anywhere below its limit.
        """
        modelled = ingress(logs).slice_mean_pct(slices.from_mm, slices.to_mm, slices.age_years)
        gaps = (slices.content_pct - modelled) / noise
        return np.where(slices.is_below_limit, np.sqrt(-2 * log_ndtr(gaps)), gaps)

    unit = replace(usual, load=1 + usual.background_pct).slice_mean_pct(
        slices.from_mm, slices.to_mm, slices.age_years
    )
    guess = (
        np.clip(slices.content_pct.max() / max(unit.max(), 1e-9), 1e-4, 1e3) + usual.background_pct
    )
    size = 1 + fits_diffusion
    limits = np.log([(1e-5, 1e4), DIFFUSION_LIMITS_M2_S])[:size].T
    logs = np.clip(
        np.log(np.array([guess, usual.diffusion_m2_s], float))[:size],
        limits[0] + 0.01,
        limits[1] - 0.01,
    )
    degrees = max(int((~slices.is_below_limit).sum()) - size, 1)
    noise = max(float(slices.content_pct.std()), LEAST_NOISE_PCT)
    for _ in range(6 if slices.is_below_limit.any() else 2):
        found = least_squares(residuals, logs, bounds=tuple(limits), args=(noise,))
        logs, used = found.x, noise
        noise = max(
            used * np.sqrt((found.fun[~slices.is_below_limit] ** 2).sum() / degrees),
            LEAST_NOISE_PCT,
        )
    covariance, jacobian = np.zeros((2, 2)), np.asarray(found.jac)
    covariance[:size, :size] = (
        np.linalg.inv(jacobian.T @ jacobian + 1e-2 * np.eye(size)) * (noise / used) ** 2
    )
    return Calibration(ingress(logs), covariance, float(stdtrit(degrees, 0.975)))


def front_band_mm(slices: Slices) -> tuple[float, float] | None:
    """Place the front as Bellaft (2016) does: in the first slice whose mean is under 0.065 %.

    There is no band when every slice is above that, and the front lies beyond the core.
    """
    for start, end, mean in slices.means().tolist():
        if mean < BAND_THRESHOLD_PCT:
            steps = BAND_STEPS.get(round(end - start))
            first = start + 10 * sum(mean >= step for step in steps or ())
            return (first, first + 10) if steps else (start, max(end, start + 1))
    return None


def calibrate_to_band(slices: Slices, usual: Ingress, threshold_pct: float) -> Calibration | None:
    """Find the load that puts the front in the middle of its band. One depth cannot give D too."""
    band = front_band_mm(slices)
    if band is None:
        return None
    unit = replace(usual, load=1, background_pct=0)
    contents = unit.content_pct(np.array([band[0], np.mean(band), band[1]]), slices.age_years.max())
    loads = max(threshold_pct - usual.background_pct, 1e-6) / np.maximum(contents, 1e-9)
    loads += usual.background_pct * (usual.surface == 0)
    error = np.log(loads[2] / loads[0]) / (2 * NORMAL_975)
    return Calibration(replace(usual, load=float(loads[1])), np.diag([error**2, 0]), NORMAL_975)
