"""Everything is stored in metric units, and a network may show it in those of the US."""

import re

from django.db import models
from django.utils.translation import gettext_lazy as _

US_UNITS = {"m²": ("ft²", 0.3048**2), "m": ("ft", 0.3048), "km": ("mi", 1.609344)}
"""Each metric unit has its US symbol, and the size of that unit in metric terms."""
SYMBOL = re.compile(r"(?<![\w'’])(m²|km|m)(?![\w'’])")
DRAWN_UNITS = "drawn_units"


class Units(models.TextChoices):
    METRIC = "metric", _("Metric (m, m², km)")
    US = "us", _("US (ft, ft², mi)")

    def size(self, metric_unit: str) -> float:
        """Return the size of the unit shown in the metric one; 1 for a unit that has no other."""
        return US_UNITS[metric_unit][1] if self == Units.US and metric_unit in US_UNITS else 1

    def shown(self, value: float, metric_unit: str) -> float:
        return value / self.size(metric_unit)

    def worded(self, text: object) -> str:
        """Restate the symbols of one of the product's own labels, such as "Length (m)"."""
        if self == Units.METRIC:
            return str(text)
        return SYMBOL.sub(lambda found: US_UNITS[found[0]][0], str(text))
