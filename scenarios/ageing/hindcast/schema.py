"""A hindcast stores its cases and the drift; a simulated result stores its summary of them."""

from statistics import median

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import labelled
from models_engine.markov.internal import USUAL_DRIFT
from scenarios.results.schema import Record, Versioned

ERRATIC_DRIFT = 0.35
"""Beyond this drift, one future in ten ages over half as fast again as fitted."""


class Quantity(models.TextChoices):
    PARTS = "parts", _("parts that lost a grade")
    STRUCTURES = "structures", _("Structures that fell to a worse class")
    AREA = "area", _("Deck area that fell to a worse class (m²)")


class Case(Record):
    """One forecast, made on what was known at the end of `origin`, stands beside what was seen."""

    origin: int
    years_ahead: int
    quantity: Quantity
    subject: str
    """This is the code of the component kind or, for structures, of the scale."""
    at_risk: int
    low: float
    median: float
    high: float
    observed: float
    drift: float
    """The band was drawn with this drift, which was learnt from outcomes seen by the origin."""
    pace: float | None = None
    """The forecast would have been right with all rates multiplied by this."""
    last_year: int | None = None
    """The inspections end in this year, which may be before the one forecast."""

    @property
    def measure(self) -> str:
        return f"{self.quantity.value}:{self.subject}"

    @property
    def year(self) -> int:
        year = self.origin + self.years_ahead
        return min(year, self.last_year or year)

    @property
    def held(self) -> bool:
        return self.low <= self.observed <= self.high


class Findings(Versioned):
    cases: list[Case]
    drift: float
    """Simulations draw a factor on all rates, whose logarithm has this standard deviation."""
    names: dict[str, str]
    """Each measure has the name of its kind or scale, not translated."""
    kinds: list[str]
    """These are the codes of the kinds tested, which are those that age by their fitted chain."""

    @property
    def held(self) -> int:
        return sum(case.held for case in self.cases)

    @property
    def coverage(self) -> float | None:
        return self.held / len(self.cases) if self.cases else None

    @property
    def width(self) -> float | None:
        """The median band is this wide, as a share of its forecast."""
        widths = [(case.high - case.low) / max(case.median, 1) for case in self.cases]
        return median(widths) if widths else None

    @property
    def bias(self) -> float | None:
        """The median outcome exceeded its forecast by this share of it."""
        ratios = [case.observed / max(case.median, 1) for case in self.cases]
        return median(ratios) - 1 if ratios else None

    def label(self, case: Case) -> str:
        """Name a case's measure, with its scale only where structures are graded on several."""
        name = gettext(self.names[case.measure])
        if case.quantity == Quantity.PARTS:
            return labelled(name, case.quantity.label)
        alike = [key for key in self.names if key.startswith(f"{case.quantity.value}:")]
        return labelled(name, case.quantity.label) if alike[1:] else str(case.quantity.label)


class TrackRecord(Record):
    """A simulated result keeps the drift that it drew, and how forecasts had fared until then."""

    hindcast: int | None = None
    """This is the id of the hindcast, of which a result on typed figures alone has none."""
    drift: float = USUAL_DRIFT
    cases: int = 0
    held: int = 0
    last_seen_year: int | None = None
    """If the grades were already old, half of them dated from this year or before."""
