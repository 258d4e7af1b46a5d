"""A dossier is a structure's parts, each a few plain values under its key.

| Key | Values |
|---|---|
| `StructureKey` | the fields of `Structure`, the family by name, and each `OwnField` by its key |
| `ComponentKey` | the fields of `Component` |
| `InspectionKey` | the fields of `Inspection` |
| `RatingKey` | "grade", by code, and "value" on a continuous scale |
| `WorkKey` | the fields of `Work` |
| `CoreKey` | the fields of `CoreSlice` |
| `HazardKey`, `ElementKey` | the fields of `HazardAssessment`, and of `ElementRecord` |

Dates are ISO text, and empty values are left out, so that a dossier is also valid JSON.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from inventory.dossiers.keys import STRUCTURE, Key, RatingKey, belongs_to, renamed

Values = dict[str, Any]
Parts = dict[Key, Values]
SomeKey = TypeVar("SomeKey", bound=Key)

BOOKKEEPING = "listing"


def is_empty(value: Any) -> bool:
    return value is None or value is False or value == ""


def filled(values: Mapping[str, Any]) -> Values:
    return {name: value for name, value in values.items() if not is_empty(value)}


def keys_of(parts: Parts, key_type: type[SomeKey]) -> list[SomeKey]:
    """Return the keys of one type in order, which for dated parts is oldest first."""
    return sorted([key for key in parts if isinstance(key, key_type)])


@dataclass
class Dossier:
    """A structure's parts. Values never change in place, so a copy of `parts` keeps a state."""

    parts: Parts = field(default_factory=dict)
    stored: Parts = field(default_factory=dict)
    """The parts as the database holds them."""
    ids: dict[Key, int] = field(default_factory=dict)
    """The id of each part's row."""

    @property
    def structure(self) -> Values:
        return self.parts[STRUCTURE]

    def update(self, key: Key, values: Mapping[str, Any]) -> None:
        self.parts[key] = filled({**self.parts.get(key, {}), **values})

    def keys_of(self, key_type: type[SomeKey]) -> list[SomeKey]:
        return keys_of(self.parts, key_type)

    def ratings_on(self, day: str) -> list[RatingKey]:
        return [key for key in self.keys_of(RatingKey) if key.day == day]

    def rename(self, old: Key, new: Key) -> None:
        """Give a part another key. It keeps its row, and so does all that depends on it."""
        for key in [key for key in self.parts if belongs_to(key, old)]:
            new_key = renamed(key, old, new)
            self.parts[new_key] = self.parts.pop(key)
            if key in self.ids and new_key not in self.ids:
                self.ids[new_key] = self.ids.pop(key)
