"""Screening says which bridges over navigable water to study first, and where each one stands."""

import math
from dataclasses import dataclass
from enum import IntEnum

from bridgeapp.networks.models import Network
from inventory.models import Structure
from scenarios.studies.ship.models import SavedShipStudy
from scenarios.studies.ship.schema.inputs import SHIP, ClosureBasis
from scenarios.studies.ship.schema.outcome import Assumptions
from scenarios.studies.ship.services import hazards, structures
from scenarios.studies.ship.services.example import example_inputs
from scenarios.studies.ship.services.model_inputs import road_closure_cost
from scenarios.studies.ship.services.recommendation import recommendation

URGENCY = {
    Structure.PierProtection.DETERIORATED.value: 0,
    Structure.PierProtection.TO_REVIEW.value: 1,
    Structure.PierProtection.ABSENT.value: 1,
    "": 2,
    Structure.PierProtection.WORKING.value: 3,
    Structure.PierProtection.NOT_REQUIRED.value: 3,
}


class CollisionVerdict(IntEnum):
    WITHIN = 1
    NOT_ASSESSED = 2
    BEYOND = 3


@dataclass(frozen=True)
class CollisionStanding:
    """A structure stands as its leading study says, if that study is on real figures."""

    study: SavedShipStudy | None

    @property
    def frequency(self) -> float | None:
        """Return the collapses a year with no option in place, or None if not assessed."""
        if self.study is None or self.study.assumptions.is_invented:
            return None
        return self.study.outcome.aashto.unprotected.frequency

    @property
    def verdict(self) -> CollisionVerdict:
        if self.study is None or self.frequency is None:
            return CollisionVerdict.NOT_ASSESSED
        is_within = self.frequency <= self.study.outcome.limit
        return CollisionVerdict.WITHIN if is_within else CollisionVerdict.BEYOND

    @property
    def source(self) -> str:
        return hazards.source_of(self.study.scenario) if self.study else ""

    def is_out_of_date(self, structure: Structure) -> bool:
        return self.study is not None and hazards.is_out_of_date(self.study, structure)

    @property
    def answer(self) -> str:
        return recommendation(self.study) if self.study and self.frequency is not None else ""


@dataclass(frozen=True)
class ScreenedBridge:
    structure: Structure
    standing: CollisionStanding
    closure_cost: float | None
    """A year's closure costs this much by the inventory's figures, if it has any."""
    is_floor: bool
    """The cost of closure is a floor when it is drawn from the bridge's value."""


def _leading_studies(network: Network) -> dict[int, int]:
    """Map each structure's id to that of its latest study on real figures, or else its latest."""
    stored = network.scenarios.filter(kind=SHIP).values_list("pk", "assumptions")
    studies = {pk: Assumptions.from_stored(assumptions) for pk, assumptions in stored}
    leading_last = sorted(studies, key=lambda pk: (not studies[pk].is_invented, pk))
    references = {pk: reference for pk in leading_last if (reference := studies[pk].structure)}
    found = structures.follow(network, list(references.values()))
    return {structure.pk: pk for pk, structure in zip(references, found, strict=True) if structure}


def standing_of(structure: Structure) -> CollisionStanding:
    network = structure.network
    study_id = _leading_studies(network).get(structure.pk)
    scenario = network.scenarios.filter(pk=study_id).first() if study_id else None
    return CollisionStanding(SavedShipStudy(scenario) if scenario else None)


def shortlist(network: Network) -> list[ScreenedBridge]:
    """List the bridges by state of protection, then narrowest passage, then dearest closure."""
    leading, example = _leading_studies(network), example_inputs()
    scenarios = network.scenarios.in_bulk(leading.values())
    bridges = []
    navigable = network.structures.filter(over_navigable_water=True, is_retired=False)
    for structure in navigable.defer("listing").order_by("number"):
        inputs = example.replace(**dict(structures.closure_figures(structure)))
        scenario = scenarios.get(leading.get(structure.pk, 0))
        bridges.append(
            ScreenedBridge(
                structure=structure,
                standing=CollisionStanding(SavedShipStudy(scenario) if scenario else None),
                closure_cost=road_closure_cost(inputs),
                is_floor=inputs.closure == ClosureBasis.INVESTMENT,
            )
        )
    return sorted(bridges, key=_priority)


def _priority(bridge: ScreenedBridge) -> tuple[float, ...]:
    width_m = bridge.structure.navigation_clearance_m or math.inf
    return URGENCY[bridge.structure.pier_protection], width_m, -(bridge.closure_cost or 0)
