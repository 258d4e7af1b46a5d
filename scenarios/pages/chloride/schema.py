"""The chloride pages share these choices, and the calculator asks these inputs."""

from typing import Literal

from django.utils.translation import gettext_lazy as _

from models_engine.chloride import Surface
from models_engine.chloride.internal import BORROWED
from scenarios.results.schema import Record

DRAWS = 4_000
"""A chance of corrosion is estimated from this many draws."""
LAST_YEAR_SHOWN = 2200
BORROWED_COEFFICIENTS = BORROWED.coefficients

SURFACES = {"flux": Surface.FLUX, "constant": Surface.CONSTANT, "rising": Surface.RISING}
SURFACE_LABELS = {
    "flux": _("Constant flux"),
    "constant": _("Constant surface content"),
    "rising": _("Rising surface content"),
}
LOAD_LABELS = {"flux": _("J (g/m² a year)"), "constant": _("Cs (%)"), "rising": _("W (% a year)")}


class CalculatorInputs(Record):
    """The calculator describes a face that is not in the inventory."""

    model: Literal["flux", "constant", "rising", "fib"]
    load: float
    """The load is J, Cs or W, as the model requires."""
    diffusion: float
    """The diffusion coefficient is in 10⁻¹² m²/s."""
    cover_mm: float
    threshold_pct: float
    age_years: float
    binder: str
    in_splash_zone: bool
    temperature_c: float = 20
