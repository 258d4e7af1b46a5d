"""These fields are the editable tables of a ship collision study."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import AmountField, NumberField
from bridgeapp.ui.rows import RowsField
from scenarios.studies.ship.schema.inputs import UNCERTAIN_INPUTS, Hull

MOST_VESSELS, MOST_PIERS, MOST_OPTIONS, MOST_RULES = 20, 30, 30, 5


def editable_tables() -> dict[str, forms.Field]:
    return {
        "vessels": _vessels(),
        "piers": _piers(),
        "barriers": _barriers(),
        "dolphins": _dolphins(),
        "strengthenings": _strengthenings(),
        "speed_limits": _speed_limits(),
        "escorts": _escorts(),
        "ranges": _ranges(),
    }


def _name(label: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=40, widget=forms.TextInput({"size": 9}))


def _amount(label: Any, required: bool = True) -> AmountField:
    return AmountField(
        label=label, required=required, widget=forms.TextInput({"data-amount": True})
    )


def _force(label: Any) -> NumberField:
    return NumberField(0.01, 10_000, label=label)


def _vessels() -> RowsField:
    columns = {
        "name": _name(_("Name")),
        "hull": forms.ChoiceField(label=_("Type"), choices=Hull.choices),
        "transits": NumberField(0.01, 200_000, label=_("Transits a year")),
        "length_m": NumberField(1, 1000, label=_("Length (m)")),
        "beam_m": NumberField(1, 100, label=_("Beam (m)")),
        "tonnes": NumberField(1, 1_000_000, label=_("Tonnes")),
        "speed_m_s": NumberField(0.1, 20, label=_("Speed (m/s)")),
        "keel_pct": NumberField(0, 1000, label=_("Keel clearance (%)"), required=False),
    }
    advice = _(
        "Tonnes are a ship's deadweight, or a whole tow's displacement. Keel clearance, in per "
        "cent of the draught, is needed for barges only. 1 m/s is 1.94 knots."
    )
    return RowsField(
        columns, label=_("Vessel classes"), help_text=advice, most=MOST_VESSELS, required=True
    )


def _piers() -> RowsField:
    columns = {
        "name": _name(_("Name")),
        "offset_m": NumberField(-20_000, 20_000, label=_("Offset (m)")),
        "width_m": NumberField(0.1, 200, label=_("Width (m)")),
        "resistance_mn": _force(_("Resistance (MN)")),
        "cost": _amount(_("Rebuilding (¤)")),
        "years": NumberField(0.01, 20, label=_("Rebuilding (years)")),
        "destructive_pct": NumberField(0, 100, label=_("Destructive strikes (%)")),
        "geometric_pct": NumberField(0, 100, label=_("Chance of a strike (%)"), required=False),
    }
    advice = _(
        "List the piers of both banks. The offset is from the sailing line, negative towards the "
        "left bank. The last two columns "
        "serve the 1983 method: the share of vessels able to destroy the pier, and the chance that "
        "one out of control strikes it, which is computed if left empty."
    )
    return RowsField(columns, label=_("Piers"), help_text=advice, most=MOST_PIERS, required=True)


def _options(label: Any, advice: Any, effect: dict[str, Any], at_pier: bool = True) -> RowsField:
    columns = {
        "name": _name(_("Name")),
        **({"pier": _name(_("Pier"))} if at_pier else {}),
        **effect,
        "installation": _amount(_("Installation (¤)")),
        "upkeep": _amount(_("Upkeep (¤ a year)"), required=False),
    }
    if at_pier:
        columns["repair"] = _amount(_("Repair (¤ a strike)"), required=False)
    most = MOST_OPTIONS if at_pier else MOST_RULES
    return RowsField(columns, label=label, help_text=advice, most=most)


def _barriers() -> RowsField:
    return _options(
        _("Islands and fenders"),
        _("Any device whose efficiency you know. Name its pier as in the table of piers."),
        {"stopped_pct": NumberField(0.1, 100, label=_("Strikes stopped (%)"))},
    )


def _dolphins() -> RowsField:
    return _options(
        _("Dolphins"),
        _("The distance is from the pier. A vessel that strikes beyond the capacity gets through."),
        {
            "diameter_m": NumberField(0.1, 100, label=_("Diameter (m)")),
            "distance_m": NumberField(1, 1000, label=_("Distance (m)")),
            "capacity_mn": _force(_("Capacity (MN)")),
        },
    )


def _strengthenings() -> RowsField:
    return _options(_("Strengthening"), "", {"resistance_mn": _force(_("New resistance (MN)"))})


def _speed_limits() -> RowsField:
    effect = {"speed_m_s": NumberField(0.1, 20, label=_("Limit (m/s)"))}
    return _options(_("Speed limits"), _("Count the vessels' delays as upkeep."), effect, False)


def _escorts() -> RowsField:
    effect = {"prevented_pct": NumberField(0.1, 100, label=_("Strayings prevented (%)"))}
    return _options(_("Tug escorts"), "", effect, at_pier=False)


def _ranges() -> RowsField:
    columns = {
        "low_pct": NumberField(1, 100, label=_("From (% of the stated value)")),
        "high_pct": NumberField(100, 1000, label=_("To (% of the stated value)")),
    }
    return RowsField(columns, label=_("Ranges"), row_labels=UNCERTAIN_INPUTS)
