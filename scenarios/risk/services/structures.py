"""The forecasts of a structure's parts are combined here into its risk and its condition class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine import risk
from models_engine.arrays import FloatArray, IntArray
from models_engine.projects.internal import ConditionForecast
from models_engine.risk.internal import CLASSES, CONTRACT_GRID, HALF, worst_class_chances
from scenarios.risk.arrays import ComponentRisks, HazardRisks, StructureConditions, StructureRisks
from scenarios.risk.models import CONTRACT
from scenarios.stock.hazards import HazardStock
from scenarios.stock.kind_stock import KindStock


@dataclass(frozen=True)
class JointForecast:
    """Works tie a structure's parts together, so a programme of projects forecasts it as a whole.

    The forecast's structures have these ids, its risks are those of one stake, and its classes are
    the network's.
    """

    structure_ids: Sequence[int] | IntArray
    stake: str
    forecast: ConditionForecast
    hazards: Sequence[HazardStock] = ()
    """These are its last cohorts."""

    def places_in(self, structures: IntArray) -> tuple[IntArray, IntArray]:
        """Return the places of the structures that both have: in those given, then in its own."""
        _both, given, own = np.intersect1d(structures, self.structure_ids, return_indices=True)
        return given, own


def risks_for_stake(
    stocks: Sequence[KindStock],
    forecast: risk.ComponentRisk,
    stake: str,
    joint: JointForecast | None,
    hazards: Sequence[HazardStock],
) -> tuple[ComponentRisks, StructureRisks, HazardRisks]:
    """Return the risks of the components and hazards, and of the structures that have any."""
    grid = stocks[0].rules.grid
    if stake == CONTRACT and forecast.index_shares is not None:
        grid, forecast = CONTRACT_GRID, replace(forecast, danger_shares=forecast.index_shares)
    by_kind = [stock.gravity(stake) for stock in stocks]
    gravity = np.concatenate([of_kind.value for of_kind in by_kind])
    bears = np.concatenate([np.full(len(stock.rows), stock.bears_on(stake)) for stock in stocks])
    structure = np.concatenate([stock.column("structure") for stock in stocks])
    bearing = [hazard for hazard in hazards if hazard.bears_on(stake)]
    shares, of_hazards = _hazard_risks(bearing, stake, forecast.danger_shares.shape[1], joint)
    worst = risk.assess_structures(
        np.concatenate([forecast.danger_shares[..., bears], shares], axis=2),
        np.concatenate([gravity[bears], of_hazards.gravity]),
        np.concatenate([structure[bears], of_hazards.structure]),
        grid,
    )
    median_danger = (forecast.danger_shares.cumsum(axis=0) >= HALF).argmax(axis=0) + 1
    of_components = ComponentRisks(
        danger=median_danger.astype(np.int8),
        gravity=(gravity * bears).astype(np.int8),
        assumed=np.concatenate([of_kind.assumed for of_kind in by_kind]),
        chance_high=forecast.chance_high(gravity, grid).round(5).astype(np.float32),
    )
    of_structures = StructureRisks(
        structure=worst.structures,
        danger=worst.danger.astype(np.int8),
        gravity=worst.gravity.astype(np.int8),
        chance_high=worst.chance_high.astype(np.float32),
    )
    if joint and joint.stake == stake:
        given, own = joint.places_in(worst.structures)
        is_assessed = joint.forecast.is_assessed[own]
        given, own = given[is_assessed], own[is_assessed]
        of_structures.danger[:, given] = joint.forecast.danger[:, own]
        of_structures.gravity[:, given] = joint.forecast.gravity[:, own]
        of_structures.chance_high[:, given] = joint.forecast.chance_high[:, own]
        _raise_to_hazards(of_structures, of_hazards, grid)
    return of_components, of_structures, of_hazards


def _hazard_risks(
    hazards: Sequence[HazardStock], stake: str, steps: int, joint: JointForecast | None
) -> tuple[FloatArray, HazardRisks]:
    """Return the shares by (danger, year, hazard), which only a programme's works can move."""
    planned = {}
    if joint and joint.hazards:
        of_cohorts = joint.forecast.state_shares[-len(joint.hazards) :]
        planned = {
            own.code: (own, found) for own, found in zip(joint.hazards, of_cohorts, strict=True)
        }
    blocks = [np.empty((CLASSES, steps, 0))]
    for hazard in hazards:
        blocks.append(np.repeat(np.eye(CLASSES)[:, None, hazard.danger - 1], steps, axis=1))
        if hazard.code in planned:
            own, found = planned[hazard.code]
            blocks[-1][..., np.searchsorted(hazard.structures, own.structures)] = found.swapaxes(
                0, 1
            )
    shares = np.concatenate(blocks, axis=2)
    return shares, HazardRisks(
        structure=np.array([pk for hazard in hazards for pk in hazard.structures], np.int64),
        code=np.array([hazard.code for hazard in hazards for _pk in hazard.structures], str),
        level=np.array([level for hazard in hazards for level in hazard.rows["level"]], str),
        danger=((shares.cumsum(axis=0) >= HALF).argmax(axis=0) + 1).astype(np.int8),
        gravity=np.array([value for hazard in hazards for value in hazard.gravity(stake)], np.int8),
    )


def _raise_to_hazards(
    risks: StructureRisks, hazards: HazardRisks, grid: risk.CriticalityGrid
) -> None:
    """Move structures up to the cell of any worse hazard, which their programme may leave out."""
    places = np.searchsorted(risks.structure, hazards.structure)
    for place, danger, gravity in zip(places, hazards.danger.T, hazards.gravity, strict=True):
        own = grid.criticality(
            risks.danger[:, place].astype(int), risks.gravity[:, place].astype(int)
        )
        is_worse = grid.criticality(danger.astype(int), gravity) > own
        risks.danger[is_worse, place], risks.gravity[is_worse, place] = danger[is_worse], gravity


def structure_conditions(
    stocks: Sequence[KindStock],
    part_classes: Mapping[int, FloatArray],
    shape: tuple[int, int],
    joint: JointForecast | None,
) -> StructureConditions:
    """Return every structure's deck area and its chance of each class, which is its worst part's.

    `shape` holds the numbers of classes and years. Each kind that grades structures has its id in
    `part_classes`, with chances shaped (class, year, component).
    """
    owners = np.concatenate([stock.column("structure") for stock in stocks])
    structures, firsts = np.unique(owners, return_index=True)
    areas = np.concatenate([stock.column("deck_area_m2") for stock in stocks]).astype(float)
    chances = np.zeros((*shape, len(structures)), np.float32)
    if grading := [stock for stock in stocks if stock.kind.pk in part_classes]:
        graded, worst = worst_class_chances(
            np.concatenate([part_classes[stock.kind.pk] for stock in grading], axis=2),
            np.concatenate([stock.column("structure") for stock in grading]),
        )
        chances[..., np.searchsorted(structures, graded)] = worst
        if joint:
            given, own = joint.places_in(structures)
            has_class = joint.forecast.class_chances[:, 0, own].any(axis=0)
            chances[..., given[has_class]] = joint.forecast.class_chances[..., own[has_class]]
    return StructureConditions(structures, np.nan_to_num(areas[firsts]), chances)
