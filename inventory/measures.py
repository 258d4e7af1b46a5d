"""The inventory's lengths and areas are put into a network's units here."""

from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.ui.units import Units

UNIT_OF_SUFFIX = {"m2": "m²", "m": "m", "km": "km"}


def metric_unit(name: str) -> str:
    """Return the unit of a field, or of a `ComponentKind.Unit`, if US units have another."""
    if name == "kilometre_point":
        return "km"
    return UNIT_OF_SUFFIX.get(name.rpartition("_")[2], "")


def label_in(units: Units, name: str, label: Any) -> str:
    if name == "kilometre_point" and units == Units.US:
        return _("milepoint")
    return units.worded(label) if metric_unit(name) else str(label)
