"""These pages of settings edit the catalogue. `SHEETS` names every page of risk settings."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import AmountField, UnitCostField
from inventory.importers.catalogue import Catalogue
from inventory.measures import metric_unit
from inventory.models import Action, ComponentKind, Grade
from inventory.presets import PRESETS
from inventory.presets.treatments import defaults_of
from scenarios.risk.settings.base import SettingsSheet
from scenarios.risk.settings.hazard_sheets import ElementSheet, HazardSheet
from scenarios.risk.settings.rule_sheets import CriticalitySheet, TargetSheet


def _kind_default(kind: ComponentKind, presets: Catalogue, name: str) -> Any:
    preset = presets.kinds.get(kind.code.partition("_on_")[0])
    usual = getattr(ComponentKind(), name)
    return preset.options.get(name, usual) if preset else usual


class CostSheet(SettingsSheet):
    moves_bands = False
    advice = _(
        "A job costs its fixed cost plus the unit cost times the quantity. Until you "
        "confirm a line, every result that uses it says that it rests on placeholders."
    )

    def prepare(self) -> None:
        presets, names = Catalogue(), ("unit_cost", "fixed_cost", "is_confirmed")
        units = self.network.units
        self.grid(
            "",
            [
                _("Works, and their unit"),
                *(
                    f"{label} ({self.network.currency})"
                    for label in (_("Unit cost"), _("Fixed cost a job"))
                ),
                _("Confirmed"),
            ],
        )
        for action in Action.objects.filter(kind__network=self.network).select_related():
            specs = (
                presets.kinds[action.kind.code].actions if action.kind.code in presets.kinds else ()
            )
            spec = next((spec for spec in specs if spec.name == action.name), action)
            defaults = {
                "unit_cost": spec.unit_cost,
                "fixed_cost": spec.fixed_cost,
                "is_confirmed": False,
            }
            unit = units.worded(action.kind.get_unit_display())
            label = f"{action.kind} · {action} ({action.grades_label}) · {unit}"
            unit_cost = partial(UnitCostField, units, metric_unit(action.kind.unit))
            fields = {"unit_cost": unit_cost, "fixed_cost": AmountField}
            self.object_row(label, action, names, defaults.get, fields)


class LawSheet(SettingsSheet):
    advice = _(
        "Each kind of component ages as its inspections show; or through the indicators 1 "
        "(new) to 4 in set numbers of years since it was built or renewed; or as chloride "
        "reaches its steel, which suits piers, walls, edges, deck ends and soffits."
    )
    names: tuple[str, ...] = ("law", "t12_years", "t23_years", "t34_years")
    columns: Sequence[object] = (
        _("Ageing law"),
        _("Years from 1 to 2"),
        _("From 2 to 3"),
        _("From 3 to 4"),
    )
    own_fields: Any = None

    def prepare(self) -> None:
        presets = Catalogue()
        self.grid("", [_("Component"), *self.columns])
        for kind in self.network.component_kinds.all():
            self.object_row(
                kind, kind, self.names, partial(_kind_default, kind, presets), self.own_fields
            )


class StakeSheet(LawSheet):
    advice = _(
        "Disruption is a level (0 none, 1 nuisance, 2 lane closed, 3 road closed) times a "
        "duration (1 up to a week, 1.5 a month, 2 longer). A coefficient here replaces the "
        "family's, as 1 does for equipment."
    )
    names = (
        "bears_on_safety",
        "bears_on_availability",
        "disruption_carried",
        "disruption_crossed",
        "coefficient",
    )
    columns = (
        _("Safety"),
        _("Availability"),
        _("Disruption on the road carried"),
        _("On the road beneath"),
        _("Coefficient"),
    )
    own_fields = {
        **dict.fromkeys(names[2:4], partial(forms.FloatField, min_value=0, max_value=6)),
        "coefficient": partial(forms.FloatField, min_value=0.5, max_value=3, required=False),
    }


class FamilySheet(SettingsSheet):
    advice = _(
        "The structural coefficient turns a condition into a danger. Left empty, it is 1.25 "
        "for culverts and walls, and 1.5 otherwise. A file that names a new family adds it "
        "here."
    )

    def prepare(self) -> None:
        usual = {
            name: value for preset in PRESETS.values() for name, value in preset.families.items()
        }
        self.grid("", [_("Family"), _("Structural coefficient")])
        for family in self.network.families.all():
            self.object_row(
                family, family, ["coefficient"], {"coefficient": usual.get(family.name)}.get
            )


class IndicatorSheet(SettingsSheet):
    advice = _("Each grade's indicator, from 1 (as new) to 4, sets its danger.")

    def prepare(self) -> None:
        presets = Catalogue().scales
        self._scales = {
            scale: scale.states() for scale in self.network.scales.prefetch_related("grades")
        }
        for scale, states in self._scales.items():
            self.grid(scale, [_("Grade"), _("Indicator")])
            even = np.linspace(1, 4, len(states)).round(2).tolist()
            usual = (
                sorted({grade.indicator for grade in presets[scale.code].grades})
                if scale.code in presets
                else even
            )
            for grade, label, default in zip(states, scale.state_labels(), usual, strict=True):
                self.object_row(label, grade, ["indicator"], {"indicator": default}.get)

    def clean(self) -> None:
        for states in self._scales.values():
            for better, worse in pairwise(f"{grade.pk}-indicator" for grade in states):
                if self.cleaned_data.get(better, 0) >= self.cleaned_data.get(worse, 9):
                    self.add_error(worse, _("It must be above the better grade's."))

    def save(self) -> None:
        for grade in (grade for states in self._scales.values() for grade in states):
            alike = Grade.objects.filter(scale=grade.scale_id, state=grade.state)
            alike.update(indicator=self.cleaned_data[f"{grade.pk}-indicator"])


class TradeSheet(SettingsSheet):
    moves_bands = False
    advice = _(
        "A structure has one plan for each trade. After moving a kind of part, give it an effect "
        "in the treatments of its new trade."
    )

    def prepare(self) -> None:
        self.grid("", [_("Component"), _("Trade")])
        for kind in self.network.component_kinds.all():
            trades = self.network.trades.filter(scale=kind.scale_id)
            spec = defaults_of(kind.code, kind.scale.code, ["worst"], [])[0]
            usual = {"trade": trades.filter(code=spec.code).first()}
            field = partial(forms.ModelChoiceField, trades, empty_label=None)
            self.object_row(kind, kind, ["trade"], usual.get, {"trade": field})


SHEETS: dict[str, type[SettingsSheet]] = {
    "costs": CostSheet,
    "trades": TradeSheet,
    "laws": LawSheet,
    "stakes": StakeSheet,
    "families": FamilySheet,
    "indicators": IndicatorSheet,
    "criticality": CriticalitySheet,
    "targets": TargetSheet,
    "hazards": HazardSheet,
    "elements": ElementSheet,
}
