"""These pages of settings edit the criticality grid, the gravity tables and the targets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import ConvertedField
from scenarios.risk.rules import rules_of, save_tables, save_targets
from scenarios.risk.schema import (
    DEFAULT_GRID,
    DEFAULT_TABLES,
    USUAL_TARGET,
    HandbackTarget,
    HandbackTargets,
)
from scenarios.risk.settings.base import SettingsSheet

CLASSES = range(6)
DISTANCES = (_("Lane beyond 3 m"), _("1.5 to 3 m"), _("1 to 1.5 m"), _("Under 1 m, or any other"))


def _whole(low: int, high: int, required: bool = True) -> forms.IntegerField:
    return forms.IntegerField(min_value=low, max_value=high, required=required)


def _whole_cells(
    name: str, low: int, high: int, current: Sequence[float], defaults: Sequence[float]
) -> list[tuple[str, forms.Field, Any, Any]]:
    """Return a row of whole numbers, each named by `name` and its column."""
    return [
        (f"{name}-{column}", _whole(low, high), int(value), int(default))
        for column, (value, default) in enumerate(zip(current, defaults, strict=True))
    ]


class CriticalitySheet(SettingsSheet):
    advice = _(
        "Criticality must not fall as danger or gravity rises. Traffic is in vehicles a "
        "day, in one direction. Danger 6 is High at any gravity, unless you lift that rule under "
        "Hazards."
    )

    def prepare(self) -> None:
        rules = rules_of(self.network)
        self._grid, self._tables = rules.saved_grid, rules.tables
        self._prepare_criticality()
        self._prepare_safety()
        self._prepare_availability()

    def _prepare_criticality(self) -> None:
        now, usual = self._grid, DEFAULT_GRID
        self.grid(_("Criticality"), ["", *(_("Gravity %s") % (column + 1) for column in CLASSES)])
        for row in reversed(CLASSES):
            cells = _whole_cells(f"values-{row}", 1, 36, now.values[row], usual.values[row])
            self.row(_("Danger %s") % (row + 1), cells)
        self.grid(_("Bands"), ["", _("Low"), _("Moderate"), _("High")])
        cells = _whole_cells("band_floors", 2, 36, now.band_floors, usual.band_floors)
        self.row(_("From a criticality of"), cells)

    def _prepare_safety(self) -> None:
        now, usual = self._tables, DEFAULT_TABLES
        columns = [_("Traffic class %s") % (column + 1) for column in CLASSES]
        self.grid(_("Gravity for safety"), ["", *columns])
        cells = _whole_cells("traffic_floors", 0, 10**6, now.traffic_floors, usual.traffic_floors)
        self.row(_("From a traffic of"), cells)
        for row, label in enumerate(DISTANCES):
            self.row(label, _whole_cells(f"safety-{row}", 1, 6, now.safety[row], usual.safety[row]))

    def _prepare_availability(self) -> None:
        now, usual = self._tables, DEFAULT_TABLES
        self.grid(_("Gravity for availability, from the traffic classes above"), ["", _("Value")])
        units = self.network.units
        detour = ConvertedField(0, 500, units.size("km"))
        self.row(
            units.worded(_("A detour is long beyond (km)")),
            [("long_detour_km", detour, now.long_detour_km, usual.long_detour_km)],
        )
        main = forms.FloatField(min_value=0.01, max_value=10)
        self.row(
            _("Weight of the owner's road"),
            [("main_weight", main, now.main_weight, usual.main_weight)],
        )
        secondary = forms.FloatField(min_value=0, max_value=10)
        self.row(
            _("Weight of the other road"),
            [("secondary_weight", secondary, now.secondary_weight, usual.secondary_weight)],
        )
        self.row(
            _("Gravity with no traffic count"),
            [("assumed_gravity", _whole(1, 6), now.assumed_gravity, usual.assumed_gravity)],
        )

    def _entered(self, name: str, count: int = len(CLASSES)) -> tuple[int, ...]:
        return tuple(self.cleaned_data[f"{name}-{column}"] for column in range(count))

    def clean(self) -> None:
        if self.errors:
            return
        self._grid = grid = replace(
            DEFAULT_GRID,
            values=tuple(self._entered(f"values-{row}") for row in CLASSES),
            band_floors=self._entered("band_floors", len(DEFAULT_GRID.band_floors)),
        )
        self._tables = tables = replace(
            DEFAULT_TABLES,
            traffic_floors=self._entered("traffic_floors"),
            safety=tuple(self._entered(f"safety-{row}") for row in range(len(DISTANCES))),
            long_detour_km=self.cleaned_data["long_detour_km"],
            main_weight=self.cleaned_data["main_weight"],
            secondary_weight=self.cleaned_data["secondary_weight"],
            assumed_gravity=self.cleaned_data["assumed_gravity"],
        )
        self._check_never_falls("values", grid.values)
        self._check_never_falls("safety", tables.safety)
        self._check_rises("band_floors", grid.band_floors)
        self._check_rises("traffic_floors", tables.traffic_floors)
        if tables.traffic_floors[0]:
            self.add_error("traffic_floors-0", _("The first class starts at 0."))

    def _check_never_falls(self, name: str, table: Sequence[Sequence[int]]) -> None:
        falls = (np.diff(table, axis=0, prepend=0) < 0) | (np.diff(table, axis=1, prepend=0) < 0)
        for row, column in np.argwhere(falls):
            self.add_error(f"{name}-{row}-{column}", _("It is below that of a milder case."))

    def _check_rises(self, name: str, floors: Sequence[float]) -> None:
        for column in np.flatnonzero(np.diff(floors) <= 0):
            self.add_error(f"{name}-{column + 1}", _("It must be above the one before."))

    def save(self) -> None:
        save_tables(self.network, self._grid, self._tables)


class TargetSheet(SettingsSheet):
    advice = _(
        "The highest indicator, 1 to 4, that a component may have in the handback year. A "
        "family left empty takes the first row's. On IQOA, 2 means grade 2 or better, and 3 "
        "means 2E or better."
    )

    def prepare(self) -> None:
        targets, kinds = rules_of(self.network).targets, list(self.network.component_kinds.all())
        self._subjects: dict[str, tuple[int, int | None]] = {}
        """Each field sets the target of this kind's id, in this family's id or in any."""
        self.grid("", [_("Family"), *kinds])
        cells = []
        for kind in kinds:
            self._subjects[str(kind.pk)] = kind.pk, None
            cells.append((str(kind.pk), _whole(1, 4), targets.of_kind(kind.pk), USUAL_TARGET))
        self.row(_("Any"), cells)
        by_kind = {kind.pk: targets.by_family(kind.pk) for kind in kinds}
        for family in self.network.families.all():
            own_cells = []
            for kind_id, by_family in by_kind.items():
                name, field = f"{kind_id}-{family.pk}", _whole(1, 4, required=False)
                self._subjects[name] = kind_id, family.pk
                own_cells.append((name, field, by_family.get(family.pk), None))
            self.row(family, own_cells)

    def save(self) -> None:
        targets = tuple(
            HandbackTarget(kind=kind_id, family=family_id, indicator=indicator)
            for name, (kind_id, family_id) in self._subjects.items()
            if (indicator := self.cleaned_data[name])
        )
        save_targets(self.network, HandbackTargets(targets=targets))
