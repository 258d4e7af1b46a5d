"""A stored assessment read for the pages: by structure, by cell of the grid, and by component."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bridgeapp.ui.colours import text_on
from inventory.histories import frame
from inventory.models import Structure
from inventory.models.structures import structure_title
from models_engine import risk
from models_engine.arrays import IntArray
from models_engine.risk.criticality import CLASSES, HIGH_BAND
from scenarios.risk.bands import BAND_NAMES, UNASSESSED, describe_band
from scenarios.risk.models import Assessment, Stake


class Cartography:
    """One stake of an assessment. Arrays are by (year, structure)."""

    def __init__(self, assessment: Assessment, stake: Stake) -> None:
        self.assessment, self.stake = assessment, stake
        self.years = assessment.years
        self.grid = risk.CriticalityGrid(**assessment.assumptions["grid"])
        self.structures = self._array("structure")
        self.danger = self._array("danger").astype(np.int64)
        self.gravity = self._array("gravity").astype(np.int64)
        self.chance_high = self._array("chance_high")
        self.criticality = self.grid.criticality(self.danger, self.gravity)
        self.band = self.grid.band(self.criticality)

    def _array(self, name: str) -> Any:
        return self.assessment.arrays[f"{self.stake}_{name}"]

    @cached_property
    def band_counts(self) -> IntArray:
        """By (band, year)."""
        return np.array([(self.band == band).sum(axis=1) for band in range(len(BAND_NAMES))])

    def totals(self, year: int) -> dict[str, Any]:
        step = self.years.index(year)
        return {
            "year": year,
            "assessed": len(self.structures),
            "high": int(self.band_counts[HIGH_BAND, step]),
            "expected_high": float(self.chance_high[step].sum()),
        }

    def table(self, year: int) -> pd.DataFrame:
        """Every structure in service, worst first; those not assessed come last."""
        step = self.years.index(year)
        names = ("number", "name", "carries", "crosses", "road", "latitude", "longitude")
        columns = {name: name for name in ("pk", *names)} | {"grade": "latest_inspection__grade"}
        rows = frame(self.assessment.network.structures.filter(is_retired=False), columns)
        rows["title"] = list(map(structure_title, rows["name"], rows["carries"], rows["crosses"]))
        figures = ("danger", "gravity", "criticality", "band", "chance_high")
        risks = pd.DataFrame({name: getattr(self, name)[step] for name in figures}, self.structures)
        rows = rows.join(risks, on="pk").fillna({"band": UNASSESSED}).astype({"band": int})
        return rows.sort_values(
            ["criticality", "chance_high", "number"], ascending=[False, False, True]
        )

    def cells(self, year: int) -> list[list[dict[str, Any]]]:
        """The grid's rows, from the highest danger down."""
        step = self.years.index(year)
        counts = risk.cartography(self.danger[step], self.gravity[step])
        bands = self.grid.band(np.array(self.grid.values))

        def cell(danger: int, gravity: int) -> dict[str, Any]:
            label, colour = describe_band(int(bands[danger - 1, gravity - 1]))
            count = int(counts[danger - 1, gravity - 1])
            place = {"danger": danger, "gravity": gravity}
            return {
                **place,
                "count": count,
                "band": label,
                "colour": colour,
                "ink": text_on(colour),
            }

        classes = range(1, CLASSES + 1)
        return [[cell(danger, gravity) for gravity in classes] for danger in reversed(classes)]

    def of_structure(self, structure: Structure) -> dict[str, Any] | None:
        """The structure's band in each year, and the first in which it is high."""
        found = np.flatnonzero(self.structures == structure.pk)
        if not len(found):
            return None
        column = found[0]
        years = [
            {
                "year": year,
                "band": describe_band(int(self.band[step, column])),
                "criticality": int(self.criticality[step, column]),
                "chance_high": float(self.chance_high[step, column]),
            }
            for step, year in enumerate(self.years)
        ]
        high = np.flatnonzero(self.band[:, column] == HIGH_BAND)
        return {
            "stake": self.stake.label,
            "years": years,
            "first": years[0],
            "last": years[-1],
            "turns_high": self.years[high[0]] if len(high) else None,
        }

    def of_components(self, structure: Structure, year: int) -> list[dict[str, Any]]:
        """The steps from each component's median indicator to its criticality."""
        step, arrays = self.years.index(year), self.assessment.arrays
        components = {each.pk: each for each in structure.components.select_related("kind")}
        identifiers, gravities = arrays["component"], self._array("component_gravity")
        columns = np.flatnonzero(np.isin(identifiers, list(components)) & (gravities > 0))
        indicator = arrays["indicator_quantiles"][1, step, columns]
        coefficient = arrays["coefficient"][columns]
        danger = risk.danger_class(indicator, coefficient)
        criticality = self.grid.criticality(danger, gravities[columns])
        figures = {
            "component": [components[pk] for pk in identifiers[columns]],
            "indicator": indicator,
            "coefficient": coefficient,
            "danger": danger,
            "gravity": gravities[columns],
            "assumed": self._array("component_assumed")[columns],
            "criticality": criticality,
            "band": [describe_band(band) for band in self.grid.band(criticality)],
            "chance_high": self._array("component_chance_high")[step, columns].astype(float),
        }
        return pd.DataFrame(figures).to_dict("records")  # type: ignore[return-value]
