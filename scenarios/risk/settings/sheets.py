"""Each page of risk settings."""

from dataclasses import asdict
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import AmountField
from inventory.importers.catalogue import Catalogue
from inventory.models import Action, ComponentKind, Grade
from inventory.presets import PRESETS
from models_engine import risk
from scenarios.risk.rules import USUAL_TARGET, rules_of, saved_settings
from scenarios.risk.settings.base import SettingsSheet

SIX = range(6)


def _whole(low: int, high: int, required: bool = True) -> forms.IntegerField:
    return forms.IntegerField(min_value=low, max_value=high, required=required)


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
            spec = next((each for each in specs if each.name == action.name), action)
            defaults = {
                "unit_cost": spec.unit_cost,
                "fixed_cost": spec.fixed_cost,
                "is_confirmed": False,
            }
            unit = action.kind.get_unit_display()
            label = f"{action.kind} · {action} ({action.grades_label}) · {unit}"
            self.object_row(
                label, action, names, defaults.get, dict.fromkeys(names[:2], AmountField)
            )


class LawSheet(SettingsSheet):
    advice = _(
        "Each kind of component ages as its inspections show; or through the indicators 1 "
        "(new) to 4 in set numbers of years since it was built or renewed; or as chloride "
        "reaches its steel, which suits piers, walls, edges, deck ends and soffits."
    )
    names: tuple[str, ...] = ("law", "t12_years", "t23_years", "t34_years")
    columns = (_("Ageing law"), _("Years from 1 to 2"), _("From 2 to 3"), _("From 3 to 4"))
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
    )  # type: ignore[assignment]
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
                sorted({each.indicator for each in presets[scale.code].grades})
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


class CriticalitySheet(SettingsSheet):
    advice = _(
        "Criticality must not fall as danger or gravity rises. Traffic is in vehicles a "
        "day, in one direction."
    )
    availability: dict[str, tuple[Any, Any]] = {
        "long_detour_km": (
            _("A detour is long beyond (km)"),
            partial(forms.FloatField, min_value=0, max_value=500),
        ),
        "main_weight": (
            _("Weight of the owner's road"),
            partial(forms.FloatField, min_value=0.01, max_value=10),
        ),
        "secondary_weight": (
            _("Weight of the other road"),
            partial(forms.FloatField, min_value=0, max_value=10),
        ),
        "assumed_gravity": (_("Gravity with no traffic count"), partial(_whole, 1, 6)),
    }

    def prepare(self) -> None:
        rules = rules_of(self.network)
        now, usual = (
            asdict(rules.grid) | asdict(rules.tables),
            asdict(risk.CriticalityGrid()) | asdict(risk.GravityTables()),
        )

        def cells(name: str, low: int, high: int, *row: int) -> list[Any]:
            values = zip(
                np.array(now[name])[row].tolist(), np.array(usual[name])[row].tolist(), strict=True
            )
            return [
                ("-".join(map(str, (name, *row, n))), _whole(low, high), *each)
                for n, each in enumerate(values)
            ]

        self.grid(_("Criticality"), ["", *(_("Gravity %s") % (n + 1) for n in SIX)])
        for danger in reversed(SIX):
            self.row(_("Danger %s") % (danger + 1), cells("values", 1, 36, danger))
        self.grid(_("Bands"), ["", _("Low"), _("Moderate"), _("High")])
        self.row(_("From a criticality of"), cells("band_floors", 2, 36))
        self.grid(_("Gravity for safety"), ["", *(_("Traffic class %s") % (n + 1) for n in SIX)])
        self.row(_("From a traffic of"), cells("traffic_floors", 0, 10**6))
        for row, label in enumerate(
            [_("Lane beyond 3 m"), _("1.5 to 3 m"), _("1 to 1.5 m"), _("Under 1 m, or any other")]
        ):
            self.row(label, cells("safety", 1, 6, row))
        self.grid(_("Gravity for availability, from the traffic classes above"), ["", _("Value")])
        for name, (label, field) in self.availability.items():
            self.row(label, [(name, field(), now[name], usual[name])])

    def _listed(self, name: str, count: int = 6) -> list[int]:
        return [self.cleaned_data[f"{name}-{n}"] for n in range(count)]

    def clean(self) -> None:
        if self.errors:
            return
        self.grid_values: dict[str, Any] = {
            "values": [self._listed(f"values-{n}") for n in SIX],
            "band_floors": self._listed("band_floors", 3),
        }
        self.tables: dict[str, Any] = {
            "traffic_floors": self._listed("traffic_floors"),
            "safety": [self._listed(f"safety-{n}") for n in range(4)],
        }
        for name, table in (
            ("values", self.grid_values["values"]),
            ("safety", self.tables["safety"]),
        ):
            falls = np.diff(table, axis=0, prepend=0) < 0
            for row, column in np.argwhere(falls | (np.diff(table, axis=1, prepend=0) < 0)):
                self.add_error(f"{name}-{row}-{column}", _("It is below that of a milder case."))
        for name, floors in (
            ("band_floors", self.grid_values["band_floors"]),
            ("traffic_floors", self.tables["traffic_floors"]),
        ):
            for position in np.flatnonzero(np.diff(floors) <= 0):
                self.add_error(f"{name}-{position + 1}", _("It must be above the one before."))
        if self.tables["traffic_floors"][0]:
            self.add_error("traffic_floors-0", _("The first class starts at 0."))

    def save(self) -> None:
        saved = saved_settings(self.network)
        saved.grid = self.grid_values
        saved.gravity_tables = self.tables | {
            name: self.cleaned_data[name] for name in self.availability
        }
        saved.save()


class TargetSheet(SettingsSheet):
    advice = _(
        "The highest indicator, 1 to 4, that a component may have in the handback year. A "
        "family left empty takes the first row's. On IQOA, 2 means grade 2 or better, and 3 "
        "means 2E or better."
    )

    def prepare(self) -> None:
        targets, kinds = (
            saved_settings(self.network).targets,
            list(self.network.component_kinds.all()),
        )
        self.grid("", [_("Family"), *kinds])
        self.row(
            _("Any"),
            [
                (str(kind.pk), _whole(1, 4), targets.get(str(kind.pk), USUAL_TARGET), USUAL_TARGET)
                for kind in kinds
            ],
        )
        for family in self.network.families.all():
            names = [f"{kind.pk}-{family.pk}" for kind in kinds]
            self.row(
                family,
                [(name, _whole(1, 4, required=False), targets.get(name), None) for name in names],
            )

    def save(self) -> None:
        saved = saved_settings(self.network)
        saved.targets = {name: value for name, value in self.cleaned_data.items() if value}
        saved.save()


SHEETS: dict[str, type[SettingsSheet]] = {
    "costs": CostSheet,
    "laws": LawSheet,
    "stakes": StakeSheet,
    "families": FamilySheet,
    "indicators": IndicatorSheet,
    "criticality": CriticalitySheet,
    "targets": TargetSheet,
}
