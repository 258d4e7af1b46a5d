"""Assessments and risk settings store their JSON in these models."""

from typing import ClassVar

from models_engine.risk import CriticalityGrid, GravityTables
from models_engine.risk.internal import HIGH_BAND
from scenarios.results.schema import Json, Record, Upgrade, Versioned
from scenarios.stock.schema import ConditionClass, HazardTerms, StockAssumptions

__all__ = [
    "DEFAULT_GRID",
    "DEFAULT_TABLES",
    "HIGH_BAND",
    "USUAL_TARGET",
    "AssessmentAssumptions",
    "GradeHistory",
    "HandbackTarget",
    "HandbackTargets",
    "HazardTerms",
    "SavedGravityTables",
    "SavedGrid",
    "SavedHazardRules",
    "StructureTotals",
    "YearTotals",
]

DEFAULT_GRID = CriticalityGrid()
DEFAULT_TABLES = GravityTables()
USUAL_TARGET = 2


class GradeHistory(Record):
    """By grade's id, the structures and the deck area last seen in it by the end of each year."""

    years: list[int]
    count: dict[str, list[float]]
    area: dict[str, list[float]]


class AssessmentAssumptions(StockAssumptions):
    grade_history: GradeHistory | None = None
    """Only the first release stored this, in a network's own assessment."""
    classes: list[ConditionClass] | None = None
    """The first release stored none, and took a structure's parts or its overall grade alone."""
    joint_stake: str | None = None
    """Under projects, this stake's chances are exact; the others take the parts as independent."""


class YearTotals(Record):
    """These are one year's figures of `StructureTotals`."""

    year: int
    high_risk_structures: float
    high_risk_structures_m2: float
    shares: dict[str, float]
    shares_by_count: dict[str, float]
    assessed: int
    assessed_m2: float


class StructureTotals(Record):
    """Lists hold expectations by year. Shares are percentages, keyed by condition class.

    They are empty where no structure has a class or, by area, a deck area.
    """

    years: list[int]
    high_risk_structures: list[float]
    high_risk_structures_m2: list[float]
    shares: dict[str, list[float]]
    shares_by_count: dict[str, list[float]]
    assessed: int
    assessed_m2: float

    def in_year(self, year: int) -> YearTotals:
        step = self.years.index(year)
        return YearTotals(
            year=year,
            high_risk_structures=self.high_risk_structures[step],
            high_risk_structures_m2=self.high_risk_structures_m2[step],
            shares={key: shares[step] for key, shares in self.shares.items()},
            shares_by_count={key: shares[step] for key, shares in self.shares_by_count.items()},
            assessed=self.assessed,
            assessed_m2=self.assessed_m2,
        )


def _nest_under(field: str) -> Upgrade:
    """Version 1 of a setting was the engine's fields alone, and empty until it was saved."""
    return lambda stored: {field: stored} if stored else {}


class SavedGrid(Versioned):
    upgrades: ClassVar = (_nest_under("grid"),)

    grid: CriticalityGrid | None = None


class SavedGravityTables(Versioned):
    upgrades: ClassVar = (_nest_under("tables"),)

    tables: GravityTables | None = None


class HandbackTarget(Record):
    """A kind's components may have this indicator at most, in one family or by default in all."""

    kind: int
    family: int | None = None
    indicator: int


def _list_targets(stored: Json) -> Json:
    """Version 1 keyed each indicator by "kind id" or by "kind id-family id"."""
    targets = []
    for key, indicator in stored.items():
        kind, _dash, family = key.partition("-")
        targets.append({"kind": kind, "family": family or None, "indicator": indicator})
    return {"targets": targets}


class HandbackTargets(Versioned):
    upgrades: ClassVar = (_list_targets,)

    targets: tuple[HandbackTarget, ...] = ()

    def of_kind(self, kind_id: int) -> int:
        """Return the target of a kind in the families that have none of their own."""
        for target in self.targets:
            if target.kind == kind_id and target.family is None:
                return target.indicator
        return USUAL_TARGET

    def by_family(self, kind_id: int) -> dict[int, int]:
        """Return a kind's target by the id of each family that has its own."""
        return {
            target.family: target.indicator
            for target in self.targets
            if target.kind == kind_id and target.family is not None
        }


class SavedHazardRules(Versioned):
    """With no terms of its own here, a hazard has the product's proposal."""

    terms: dict[str, HazardTerms] = {}
    failing_is_high: bool = True
