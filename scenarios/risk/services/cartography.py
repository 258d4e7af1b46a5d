"""A stored assessment read for the pages. Both it and the list of structures are kept in memory."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from bridgeapp.ui.colours import text_on
from inventory.histories import frame
from models_engine import risk
from models_engine.risk.internal import CLASSES, CONTRACT_GRID, HIGH_BAND
from scenarios.risk.bands import UNASSESSED, describe_band
from scenarios.risk.models import CONTRACT, Assessment

INDICES = 4
FIGURES = ("danger", "gravity", "criticality", "band", "chance_high")


class Cartography:
    """One stake of an assessment, for all kinds or one. Arrays are by (year, structure).

    For the contract, danger stands for the modelled index, and gravity for the target.
    """

    def __init__(self, assessment: Assessment, stake: str, kind: int | None = None) -> None:
        self.assessment, self.stake, self.years = assessment, stake, assessment.years
        self.grid = (
            CONTRACT_GRID
            if stake == CONTRACT
            else risk.CriticalityGrid(**assessment.assumptions["grid"])
        )
        self._arrays: dict[str, Any] = {}
        if kind is None:
            names = ("structure", "danger", "gravity", "chance_high")
            self.structures, self.danger, self.gravity, self.chance_high = (
                self.of_stake(name) for name in names
            )
        else:
            self._keep_worst_of(kind)
        self.criticality = self.grid.criticality(self.danger, self.gravity)
        self.band = self.grid.band(self.criticality)

    def array(self, name: str) -> Any:
        if name not in self._arrays:
            self._arrays[name] = self.assessment.arrays[name]
        return self._arrays[name]

    def of_stake(self, name: str) -> Any:
        return self.array(f"{self.stake}_{name}")

    def _keep_worst_of(self, kind: int) -> None:
        """Each structure stands at the worst median among its components of that kind."""
        gravity = self.of_stake("component_gravity")
        own = np.flatnonzero((self.array("kind") == kind) & (gravity > 0))
        self.structures, owner = np.unique(self.array("structure")[own], return_inverse=True)
        danger, gravity = (
            self.of_stake("component_danger")[:, own].astype(int),
            gravity[own].astype(int),
        )
        shape = (len(self.years), len(self.structures))
        worst, safe = np.zeros(shape, dtype=int), np.ones(shape)
        np.maximum.at(
            worst.T, owner, (100 * self.grid.criticality(danger, gravity) + 10 * danger + gravity).T
        )
        np.multiply.at(safe.T, owner, 1 - self.of_stake("component_chance_high")[:, own].T)
        self.danger, self.gravity, self.chance_high = worst // 10 % 10, worst % 10, 1 - safe

    def nearest_year(self, year: int) -> int:
        return min(max(year, self.years[0]), self.years[-1])

    def totals(self, year: int) -> dict[str, Any]:
        step = self.years.index(year)
        high = int((self.band[step] == HIGH_BAND).sum())
        return {
            "year": year,
            "assessed": len(self.structures),
            "high": high,
            "expected_high": float(self.chance_high[step].sum()),
        }

    def joined(self, structures: pd.DataFrame, year: int) -> pd.DataFrame:
        """Those structures, indexed by id, with their figures in that year."""
        step = self.years.index(year)
        risks = pd.DataFrame({name: getattr(self, name)[step] for name in FIGURES}, self.structures)
        return structures.join(risks).fillna({"band": UNASSESSED}).astype({"band": int})

    def cells(self, rows: pd.DataFrame) -> list[list[dict[str, Any]]]:
        """The grid's rows, from the highest danger down, each cell with its structures' weight."""
        totals = rows.groupby(["danger", "gravity"])["weight"].agg(["sum", "size"])
        found = dict(zip(totals.index, totals.to_numpy().tolist(), strict=True))
        bands = self.grid.band(np.array(self.grid.values))

        def cell(danger: int, gravity: int) -> dict[str, Any]:
            label, colour = describe_band(int(bands[danger - 1, gravity - 1]), self.stake)
            total, count = found.get((danger, gravity), (0, 0))
            place = {"danger": danger, "gravity": gravity}
            return place | {
                "total": total,
                "count": int(count),
                "band": label,
                "colour": colour,
                "ink": text_on(colour),
            }

        classes = range(1, (INDICES if self.stake == CONTRACT else CLASSES) + 1)
        return [[cell(danger, gravity) for gravity in classes] for danger in reversed(classes)]


def cartography_of(assessment: Assessment, stake: str, kind: int | None = None) -> Cartography:
    return _cartography(assessment, assessment.created_at, stake, kind)


@lru_cache(maxsize=8)
def _cartography(
    assessment: Assessment, _created_at: object, stake: str, kind: int | None
) -> Cartography:
    """An assessment never changes; its date guards against an id that is used again."""
    return Cartography(assessment, stake, kind)


def structures_of(network: Network) -> pd.DataFrame:
    """Those in service, indexed and ordered by id. Callers must not change it."""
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
        "family",
        "type",
        "latitude",
        "longitude",
    )
    columns = {name: name for name in names} | {
        "km": "kilometre_point",
        "area": "deck_area_m2",
        "grade": "latest_inspection__grade",
        "grade_rank": "latest_inspection__grade__rank",
    }
    rows = frame(network.structures.filter(is_retired=False), columns)
    numbers = dict.fromkeys(["latitude", "longitude", "km", "area", "family", "grade_rank"], float)
    return rows.astype(numbers).set_index("pk").sort_index()
