"""How one sheet is to be read: what each column means, and the answers to what was ambiguous."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import labelled
from inventory.importers.checks import squashed
from inventory.importers.dates import ORDERS
from inventory.importers.positions import X_AXES
from inventory.importers.records import SourceFile
from inventory.importers.sheets import decode, refusal
from inventory.presets.own import own_scale
from inventory.presets.specs import GradeSpec, ScaleSpec

FORMAT = 1
ANSWERS = (
    "scale",
    "date_order",
    "decimal_mark",
    "epsg",
    "inspected_on",
    "zero_is_missing",
    "chloride_unit",
    "units",
    "x_axis",
)
UNITS = METRIC, US, UNSTATED = ("metric", "us", "unstated")


@dataclass
class Mapping:
    columns: dict[str, str] = field(default_factory=dict)
    """Each header's target, or "" to ignore it."""
    sheet: str | None = None
    """With a name, the mapping is that sheet's; without, any sheet's that has its columns."""
    header_row: int | None = None
    skip: bool = False
    scale: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    epsg: int | None = None
    inspected_on: str | None = None
    """For grades that have no date of their own."""
    zero_is_missing: bool = False
    chloride_unit: str | None = None
    units: str | None = None
    """Those of lengths and areas whose header names none. If unstated, they are not read."""
    x_axis: str | None = None
    """Whether X is the easting or the northing, in a system where it could be either."""

    def targets_for(self, names: list[str]) -> dict[str, str]:
        """Return the mapping's targets under a sheet's own spelling of the headers."""
        known = {squashed(name): target for name, target in self.columns.items()}
        return {
            name: self.columns.get(name, known[squashed(name)])
            for name in names
            if squashed(name) in known
        }

    def fits(self, names: list[str]) -> bool:
        used = {squashed(name) for name, target in self.columns.items() if target}
        return bool(used) and used <= set(map(squashed, names))

    def repeated_targets(self) -> list[str]:
        return [
            target
            for target, count in Counter(self.columns.values()).items()
            if target and count > 1
        ]

    def reusable(self) -> "Mapping":
        """Return the mapping without what holds for one file only."""
        return replace(self, sheet=None, header_row=None, inspected_on=None)


@dataclass
class Instructions:
    """What the user has said about the files being read."""

    mappings: list[Mapping] = field(default_factory=list)
    answers: dict[str, Any] = field(default_factory=dict)
    """They replace those of any mapping."""
    scales: list[ScaleSpec] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    """The targets of some headers, in whichever sheet they stand."""


def mapping_document(mappings: list[Mapping], scales: list[ScaleSpec]) -> bytes:
    definitions = [
        {
            "code": scale.code,
            "name": scale.name,
            "highest_value": scale.highest_value,
            "grades": [asdict(grade) for grade in scale.grades],
        }
        for scale in scales
    ]
    sheets = [asdict(mapping.reusable()) for mapping in mappings if not mapping.skip]
    document = {"format": FORMAT, "sheets": sheets, "scales": definitions}
    return json.dumps(document, indent=2, ensure_ascii=False).encode()


def read_mapping_document(file: SourceFile) -> Instructions:
    try:
        document = json.loads(decode(file))
        if document["format"] != FORMAT:
            raise refusal(file, _("this mapping is in a format of a later release."))
        mappings = [_checked(Mapping(**sheet)) for sheet in document["sheets"]]
        scales = [
            own_scale(
                **scale
                | {"grades": [GradeSpec(**{"indicator": 0} | grade) for grade in scale["grades"]]}
            )
            for scale in document.get("scales", [])
        ]
    except UserError as error:
        raise refusal(file, str(error).removeprefix(labelled(file.name, ""))) from error
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise refusal(file, _("this is not a valid mapping (%s).") % error) from error
    return Instructions(mappings, scales=scales)


def _checked(mapping: Mapping) -> Mapping:
    for setting in fields(mapping):
        wanted: Any = dict if setting.name == "columns" else setting.type
        if not isinstance(getattr(mapping, setting.name), wanted):
            raise ValueError(setting.name)
    if not all(isinstance(target, str) for target in mapping.columns.values()):
        raise ValueError("columns")
    if mapping.date_order not in (None, *ORDERS) or mapping.decimal_mark not in (None, ".", ","):
        raise ValueError("date_order, decimal_mark")
    if mapping.units not in (None, *UNITS) or mapping.x_axis not in (None, *X_AXES):
        raise ValueError("units, x_axis")
    if mapping.inspected_on:
        date.fromisoformat(mapping.inspected_on)
    return mapping
