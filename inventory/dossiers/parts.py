"""A dossier is a structure's parts, each a few plain values under a key that needs no database id.

| Key | Values |
|---|---|
| ("structure",) | the fields of `Structure`, the family by name |
| ("component", kind code, label) | the fields of `Component` |
| ("inspection", date) | the fields of `Inspection` |
| ("rating", date, kind code, label) | "grade", by code, and "value" on a continuous scale |
| ("work", year or date, kind code, label, description) | the fields of `Work` |
| ("core", date, kind code, label, core, from mm, to mm) | the fields of `CoreSlice` |

Dates are ISO text, and empty values are left out, so that a dossier is also valid JSON.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Key = tuple[str, ...]
Values = dict[str, Any]
Parts = dict[Key, Values]

STRUCTURE: Key = ("structure",)
BOOKKEEPING = "listing"
ON_A_COMPONENT = ("rating", "work", "core")
"""Parts whose keys name their component in third and fourth place."""


def is_empty(value: Any) -> bool:
    return value is None or value is False or value == ""


def filled(values: Mapping[str, Any]) -> Values:
    return {name: value for name, value in values.items() if not is_empty(value)}


@dataclass
class Dossier:
    """Values are replaced, never changed in place, so a copy of `parts` keeps an earlier state."""

    parts: Parts = field(default_factory=dict)
    stored: Parts = field(default_factory=dict)
    """The parts as the database holds them."""
    ids: dict[Key, int] = field(default_factory=dict)

    @property
    def structure(self) -> Values:
        return self.parts[STRUCTURE]

    def update(self, key: Key, values: Mapping[str, Any]) -> None:
        self.parts[key] = filled({**self.parts.get(key, {}), **values})

    def keys_of(self, *prefix: str) -> list[Key]:
        length = len(prefix)
        return sorted([key for key in self.parts if key[:length] == prefix])
