"""The plain description of a preset."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from models_engine.arrays import FloatArray


@dataclass(frozen=True)
class GradeSpec:
    """Grades with the same indicator are one state of the ageing model."""

    code: str
    indicator: float
    group: str = ""
    is_urgent: bool = False
    lowest_value: float | None = None


@dataclass(frozen=True)
class ScaleSpec:
    code: str
    name: str
    grades: Sequence[GradeSpec]
    reference_generator: Callable[[], FloatArray]
    reference_source: str
    grades_structures: bool = True
    highest_value: float | None = None


@dataclass(frozen=True)
class ActionSpec:
    name: str
    best_grade: str
    worst_grade: str
    result_grade: str
    unit_cost: float
    fixed_cost: float = 0
    is_preventive: bool = False


@dataclass(frozen=True)
class KindSpec:
    code: str
    name: str
    scale: ScaleSpec
    actions: Sequence[ActionSpec]
    options: Mapping[str, Any] = field(default_factory=dict)
    """Other fields of `ComponentKind`."""


@dataclass(frozen=True)
class Preset:
    code: str
    currency: str
    kinds: Sequence[KindSpec]
    families: Mapping[str, float | None]
    """Each with its structural coefficient."""
    routine_months: int
    detailed_months: int | None = None
    optional_kinds: Sequence[KindSpec] = ()
    """These are added only when a file grades them, or when the owner asks."""

    @property
    def every_kind(self) -> list[KindSpec]:
        return [*self.kinds, *self.optional_kinds]
