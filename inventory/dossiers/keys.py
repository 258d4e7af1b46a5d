"""The keys of a dossier's parts, which need no database id.

A key is a tuple of text that starts with the name of its part, and the change log stores it as a
JSON list. Dates are ISO text; `kind` is the code of a component kind.
"""

from collections.abc import Sequence
from typing import NamedTuple


class StructureKey(NamedTuple):
    part: str = "structure"


class ComponentKey(NamedTuple):
    part: str
    kind: str
    label: str

    @classmethod
    def of(cls, kind: str, label: str = "") -> "ComponentKey":
        return cls("component", kind, label)


class InspectionKey(NamedTuple):
    part: str
    day: str

    @classmethod
    def of(cls, day: str) -> "InspectionKey":
        return cls("inspection", day)


class RatingKey(NamedTuple):
    part: str
    day: str
    kind: str
    label: str

    @classmethod
    def of(cls, day: str, kind: str, label: str = "") -> "RatingKey":
        return cls("rating", day, kind, label)

    @property
    def inspection(self) -> InspectionKey:
        return InspectionKey.of(self.day)

    @property
    def component(self) -> ComponentKey:
        return ComponentKey.of(self.kind, self.label)


class WorkKey(NamedTuple):
    """`when` is a date or a year, and `kind` is empty for works on no component in particular."""

    part: str
    when: str
    kind: str
    label: str
    description: str

    @classmethod
    def of(cls, when: str, description: str, kind: str = "", label: str = "") -> "WorkKey":
        return cls("work", when, kind, label, description)

    @property
    def component(self) -> ComponentKey | None:
        return ComponentKey.of(self.kind, self.label) if self.kind else None

    @property
    def year(self) -> str:
        return self.when[:4]

    @property
    def day(self) -> str | None:
        return None if self.when == self.year else self.when

    @property
    def undated(self) -> "WorkKey":
        return self._replace(when=self.year)


class CoreKey(NamedTuple):
    part: str
    day: str
    kind: str
    label: str
    core: str
    from_mm: str
    to_mm: str

    @classmethod
    def of(
        cls, day: str, kind: str, label: str, core: str, from_mm: float, to_mm: float
    ) -> "CoreKey":
        return cls("core", day, kind, label, core, f"{from_mm:g}", f"{to_mm:g}")

    @property
    def component(self) -> ComponentKey:
        return ComponentKey.of(self.kind, self.label)


class HazardKey(NamedTuple):
    part: str
    day: str
    hazard: str

    @classmethod
    def of(cls, day: str, hazard: str) -> "HazardKey":
        return cls("hazard", day, hazard)


class ElementKey(NamedTuple):
    part: str
    day: str
    element: str
    parent: str

    @classmethod
    def of(cls, day: str, element: str, parent: str = "") -> "ElementKey":
        return cls("element", day, element, parent)


OnComponentKey = RatingKey | WorkKey | CoreKey
Key = StructureKey | ComponentKey | InspectionKey | OnComponentKey | HazardKey | ElementKey

STRUCTURE = StructureKey()
KEY_TYPES: dict[str, type[Key]] = {
    "structure": StructureKey,
    "component": ComponentKey,
    "inspection": InspectionKey,
    "rating": RatingKey,
    "work": WorkKey,
    "core": CoreKey,
    "hazard": HazardKey,
    "element": ElementKey,
}


def key_from(texts: Sequence[str]) -> Key:
    """Rebuild a key from the list that the change log holds."""
    return KEY_TYPES[texts[0]](*texts)


def parents_of(key: Key) -> list[Key]:
    """Return the inspection and the component that a part cannot exist without."""
    parents: list[Key] = [key.inspection] if isinstance(key, RatingKey) else []
    if isinstance(key, OnComponentKey) and key.component:
        parents.append(key.component)
    return parents


def belongs_to(key: Key, parent: Key) -> bool:
    """Say whether a part is `parent` itself, or depends on it."""
    return key == parent or parent in parents_of(key)


def renamed(key: Key, old: Key, new: Key) -> Key:
    """Return the key that a part has once `old` is known as `new`."""
    if key == old:
        return new
    if old in parents_of(key):
        if isinstance(new, InspectionKey) and isinstance(key, RatingKey):
            return key._replace(day=new.day)
        if isinstance(new, ComponentKey) and isinstance(key, OnComponentKey):
            return key._replace(kind=new.kind, label=new.label)
    return key
