"""An assessment's arrays are packed under their fields' names, and read a group at a time."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from scenarios.results.arrays import pack, unpack

QUANTILES = "indicator_quantiles"
CONDITION = "condition_"


class AssessedComponents(NamedTuple):
    """Each component has its id, its structure's and its kind's, in the order of all arrays."""

    component: IntArray
    structure: IntArray
    kind: IntArray
    coefficient: FloatArray


class ForecastOrigins(NamedTuple):
    """Each component's forecast starts from one row of these arrays."""

    origin: FloatArray
    """The columns are the year and indicator last known, then those of the last renewal."""
    flux_source: IntArray
    """This is a place in `faces.FLUX_SOURCES`, or -1."""
    durations: FloatArray
    """The columns are the years from each whole indicator to the next."""


class ComponentRisks(NamedTuple):
    """For one stake, danger and chance are shaped (year, component), and the others (component).

    A component that does not bear on the stake has a gravity of 0.
    """

    danger: ByteArray
    gravity: ByteArray
    assumed: BoolArray
    chance_high: NDArray[np.float32]


class StructureRisks(NamedTuple):
    """For one stake, `structure` holds ids, and the others are shaped (year, structure)."""

    structure: IntArray
    danger: NDArray[np.signedinteger[Any]]
    gravity: NDArray[np.signedinteger[Any]]
    chance_high: NDArray[np.floating[Any]]


class StructureConditions(NamedTuple):
    """Every structure assessed has its id, its deck area (0 if unknown) and its class."""

    structure: IntArray
    deck_area_m2: FloatArray
    class_chances: NDArray[np.floating[Any]]
    """These are shaped (class, year, structure), and are all 0 where no part sets a class."""


class HazardRisks(NamedTuple):
    """For one stake, each hazard of each structure has its median danger by (year, hazard)."""

    structure: IntArray
    code: NDArray[np.str_]
    level: NDArray[np.str_]
    danger: ByteArray
    gravity: ByteArray


def pack_assessment(
    components: AssessedComponents,
    indicator_quantiles: FloatArray,
    origins: ForecastOrigins,
    risks: Mapping[str, tuple[ComponentRisks, StructureRisks, HazardRisks]],
    conditions: StructureConditions,
) -> bytes:
    """Return the column that `AssessmentArrays` reads. The `risks` are keyed by stake."""
    arrays = {**components._asdict(), QUANTILES: indicator_quantiles, **origins._asdict()}
    arrays |= {CONDITION + name: array for name, array in conditions._asdict().items()}
    for stake, (of_components, of_structures, of_hazards) in risks.items():
        for name, array in of_hazards._asdict().items():
            arrays[f"{stake}_hazard_{name}"] = array
        for name, array in of_components._asdict().items():
            arrays[f"{stake}_component_{name}"] = array
        for name, array in of_structures._asdict().items():
            arrays[f"{stake}_{name}"] = array
    return pack(arrays)


class AssessmentArrays:
    """A group of arrays is decompressed only when a page asks for it."""

    def __init__(self, packed: bytes | memoryview) -> None:
        self._archive = unpack(packed)

    @cached_property
    def components(self) -> AssessedComponents:
        return AssessedComponents(*self._read(AssessedComponents._fields))

    @cached_property
    def indicator_quantiles(self) -> FloatArray:
        """The 5, 50 and 95 % points of the indicator are shaped (quantile, year, component)."""
        return np.asarray(self._archive[QUANTILES])

    @cached_property
    def origins(self) -> ForecastOrigins | None:
        """The earliest assessments were stored without their origins."""
        if "origin" not in self._archive:
            return None
        return ForecastOrigins(*self._read(ForecastOrigins._fields))

    @cached_property
    def conditions(self) -> StructureConditions | None:
        """The first release stored no condition classes."""
        if f"{CONDITION}structure" not in self._archive:
            return None
        return StructureConditions(*self._read(StructureConditions._fields, CONDITION))

    def component_risks(self, stake: str) -> ComponentRisks:
        return ComponentRisks(*self._read(ComponentRisks._fields, f"{stake}_component_"))

    def hazard_risks(self, stake: str) -> HazardRisks | None:
        """The first release knew of no hazards."""
        if f"{stake}_hazard_code" not in self._archive:
            return None
        return HazardRisks(*self._read(HazardRisks._fields, f"{stake}_hazard_"))

    def structure_risks(self, stake: str) -> StructureRisks:
        return StructureRisks(*self._read(StructureRisks._fields, f"{stake}_"))

    def _read(self, names: tuple[str, ...], prefix: str = "") -> list[NDArray[Any]]:
        return [self._archive[prefix + name] for name in names]
