"""This service reads an assessment for the pages, and keeps it and the structures in memory."""

from collections.abc import Collection
from functools import cached_property, lru_cache
from typing import TypedDict

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.colours import text_on
from inventory.hazard_codes import hazard_name
from inventory.histories import frame
from models_engine.risk.internal import CLASSES, CONTRACT_GRID
from scenarios.risk.arrays import ComponentRisks, HazardRisks, StructureRisks
from scenarios.risk.bands import UNASSESSED, describe_band
from scenarios.risk.models import CONTRACT, Assessment

INDICES = 4
AGEING = "ageing"


class GridCell(TypedDict):
    """One cell of the grid holds `count` structures, whose weights add up to `total`."""

    danger: int
    gravity: int
    total: float
    count: int
    band: str
    colour: str
    ink: str


class Cartography:
    """A cartography shows one stake of an assessment, for all kinds of component or for one.

    Arrays are shaped (year, structure). For the contract, danger stands for the modelled index,
    and gravity for the target.
    """

    def __init__(self, assessment: Assessment, stake: str, kind: int | None = None) -> None:
        self.assessment, self.stake, self.years = assessment, stake, assessment.years
        self.kind = kind
        self.grid = CONTRACT_GRID if stake == CONTRACT else assessment.rests_on.grid
        risks = assessment.arrays.structure_risks(stake) if kind is None else self._worst_of(kind)
        self.structures, self.danger, self.gravity, self.chance_high = risks
        self.criticality = self.grid.criticality(self.danger, self.gravity)
        self.band = self.grid.band(self.criticality)

    @cached_property
    def component_risks(self) -> ComponentRisks:
        return self.assessment.arrays.component_risks(self.stake)

    @cached_property
    def hazard_risks(self) -> HazardRisks | None:
        return None if self.kind else self.assessment.arrays.hazard_risks(self.stake)

    def causes(self, year: int) -> list[str]:
        """Return what governs each structure: ageing, or the hazard whose cell it stands in."""
        step, causes = self.years.index(year), [AGEING] * len(self.structures)
        if hazards := self.hazard_risks:
            places = np.searchsorted(self.structures, hazards.structure)
            danger = hazards.danger[step].astype(int)
            values = self.grid.criticality(danger, hazards.gravity.astype(int))
            governs = (values >= self.criticality[step, places]) & (danger > 1)
            for place, code in zip(places[governs], hazards.code[governs], strict=True):
                causes[place] = str(code)
        return causes

    def _worst_of(self, kind: int) -> StructureRisks:
        """Place each structure at the worst median among its components of that kind."""
        components, risks = self.assessment.arrays.components, self.component_risks
        own = np.flatnonzero((components.kind == kind) & (risks.gravity > 0))
        structures, owner = np.unique(components.structure[own], return_inverse=True)
        danger, gravity = risks.danger[:, own].astype(int), risks.gravity[own].astype(int)
        shape = (len(self.years), len(structures))
        worst, safe = np.zeros(shape, dtype=int), np.ones(shape)
        # The last two digits carry the danger and the gravity of the most critical component.
        coded = 100 * self.grid.criticality(danger, gravity) + 10 * danger + gravity
        np.maximum.at(worst.T, owner, coded.T)
        np.multiply.at(safe.T, owner, 1 - risks.chance_high[:, own].T)
        return StructureRisks(structures, worst // 10 % 10, worst % 10, 1 - safe)

    def nearest_year(self, year: int) -> int:
        return min(max(year, self.years[0]), self.years[-1])

    def chance_of(self, keys: Collection[str], year: int) -> "pd.Series[float]":
        """Return, by the id of each structure that has a class, its chance of being in these."""
        conditions, classes = self.assessment.arrays.conditions, self.assessment.rests_on.classes
        if conditions is None or not classes:
            return pd.Series(dtype=float)
        chances = conditions.class_chances[:, self.years.index(year)].astype(float)
        within = chances[[condition.key in keys for condition in classes]].sum(axis=0)
        has_class = chances.sum(axis=0) > 0
        return pd.Series(within.clip(0, 1).round(6)[has_class], conditions.structure[has_class])

    def joined(self, structures: pd.DataFrame, year: int) -> pd.DataFrame:
        """Return those structures, indexed by id, with their figures in that year."""
        step = self.years.index(year)
        figures = {
            "danger": self.danger[step],
            "gravity": self.gravity[step],
            "criticality": self.criticality[step],
            "band": self.band[step],
            "chance_high": self.chance_high[step],
            "cause": self.causes(year),
        }
        risks = pd.DataFrame(figures, self.structures)
        return structures.join(risks).fillna({"band": UNASSESSED}).astype({"band": int})

    def cells(self, rows: pd.DataFrame) -> list[list[GridCell]]:
        """Return the grid's rows from the highest danger down, filled with these structures."""
        totals = rows.groupby(["danger", "gravity"])["weight"].agg(["sum", "size"])
        found = dict(zip(totals.index, totals.to_numpy().tolist(), strict=True))
        bands = self.grid.band(np.array(self.grid.values))

        def cell(danger: int, gravity: int) -> GridCell:
            label, colour = describe_band(int(bands[danger - 1, gravity - 1]), self.stake)
            total, count = found.get((danger, gravity), (0, 0))
            return GridCell(
                danger=danger,
                gravity=gravity,
                total=total,
                count=int(count),
                band=label,
                colour=colour,
                ink=text_on(colour),
            )

        classes = range(1, (INDICES if self.stake == CONTRACT else CLASSES) + 1)
        return [[cell(danger, gravity) for gravity in classes] for danger in reversed(classes)]


def cartography_of(assessment: Assessment, stake: str, kind: int | None = None) -> Cartography:
    if assessment.pk is None:
        return Cartography(assessment, stake, kind)
    return _cartography(assessment, assessment.created_at, stake, kind)


@lru_cache(maxsize=8)
def _cartography(
    assessment: Assessment, _created_at: object, stake: str, kind: int | None
) -> Cartography:
    """An assessment never changes; its date guards against an id that is used again."""
    return Cartography(assessment, stake, kind)


def deck_areas(assessment: Assessment) -> "pd.Series[float]":
    """Return deck areas by structure's id: those assessed or, if none were stored, today's."""
    if conditions := assessment.arrays.conditions:
        return pd.Series(conditions.deck_area_m2, conditions.structure)
    return structures_of(assessment.network)["area"].fillna(0)


def structures_of(network: Network) -> pd.DataFrame:
    """Return the structures in service, indexed and ordered by id. Callers must not change them."""
    return _structures(network, network.state)


@lru_cache(maxsize=4)
def _structures(network: Network, _state: str) -> pd.DataFrame:
    names = (
        "pk",
        "number",
        "name",
        "carries",
        "crosses",
        "centre",
        "road",
        "latitude",
        "longitude",
        "year_built",
    )
    columns = {name: name for name in names} | {
        "km": "kilometre_point",
        "area": "deck_area_m2",
        "grade": "latest_inspection__grade",
        "grade_rank": "latest_inspection__grade__rank",
    }
    rows = frame(network.structures.filter(is_retired=False), columns)
    numbers = ["latitude", "longitude", "km", "area", "grade_rank", "year_built"]
    return rows.astype(dict.fromkeys(numbers, float)).set_index("pk").sort_index()


def cause_name(cause: str) -> str:
    return _("Ageing") if cause == AGEING else hazard_name(cause)
