"""Which bridges over navigable water to study first, and where each one stands."""

import math
from dataclasses import dataclass
from enum import IntEnum

from bridgeapp.networks.models import Network
from inventory.models import Structure
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.studies.ship.choices import SHIP, Closure
from scenarios.studies.ship.forms.question import ShipForm
from scenarios.studies.ship.report import answers
from scenarios.studies.ship.services import subjects
from scenarios.studies.ship.services.model_inputs import road_closure_cost
from scenarios.studies.ship.services.outcomes import row_of

Protection = Structure.PierProtection
URGENCY = {
    Protection.DETERIORATED.value: 0,
    Protection.TO_REVIEW.value: 1,
    Protection.ABSENT.value: 1,
    "": 2,
    Protection.WORKING.value: 3,
    Protection.NOT_REQUIRED.value: 3,
}


class Verdict(IntEnum):
    WITHIN = 1
    NOT_ASSESSED = 2
    BEYOND = 3


@dataclass(frozen=True)
class Standing:
    study: Scenario | None

    @property
    def frequency(self) -> float | None:
        """Of collapse, with none of the study's options; None until real figures are entered."""
        if self.study is None or self.study.assumptions["is_invented"]:
            return None
        return float(row_of(self.study.outcome["aashto"], [])["frequency"])

    @property
    def verdict(self) -> Verdict:
        if self.study is None or self.frequency is None:
            return Verdict.NOT_ASSESSED
        return Verdict.WITHIN if self.frequency <= self.study.outcome["limit"] else Verdict.BEYOND

    @property
    def answer(self) -> str:
        return answers.answer(self.study) if self.study and self.frequency is not None else ""


def _leading_studies(network: Network) -> dict[int, int]:
    """By structure, its latest study on real figures or, failing that, its latest."""
    studies = network.scenarios.filter(kind=SHIP).values_list("pk", "assumptions")
    attached = sorted(
        (not each["is_invented"], pk, each["structure"])
        for pk, each in studies
        if each["structure"]
    )
    structures = subjects.follow(network, [reference for *_, reference in attached])
    return {each.pk: pk for each, (_, pk, _) in zip(structures, attached, strict=True) if each}


def standing_of(structure: Structure) -> Standing:
    network = structure.network
    study = _leading_studies(network).get(structure.pk)
    return Standing(network.scenarios.filter(pk=study).first() if study else None)


def shortlist(network: Network) -> list[Values]:
    """By the state of the protection, then the narrowest passage, then the dearest closure."""
    leading, defaults = _leading_studies(network), ShipForm(network).defaults
    studies = network.scenarios.in_bulk(leading.values())
    rows = []
    navigable = network.structures.filter(over_navigable_water=True, is_retired=False)
    for structure in navigable.defer("listing").order_by("number"):
        inputs = defaults | subjects.figures_of(structure)
        standing = Standing(studies.get(leading.get(structure.pk, 0)))
        rows.append(
            {
                "structure": structure,
                "title": structure.title or structure.number,
                "protection": structure.get_pier_protection_display(),
                "width_m": structure.navigation_clearance_m,
                "closure": None
                if inputs["closure"] == Closure.TYPED
                else road_closure_cost(inputs),
                "is_floor": inputs["closure"] == Closure.INVESTMENT,
                "verdict": standing.verdict,
                "frequency": standing.frequency,
                "study": standing.study,
            }
        )
    rows.sort(key=_priority)
    return [row | {"rank": rank} for rank, row in enumerate(rows, 1)]


def _priority(row: Values) -> tuple[float, ...]:
    urgency = URGENCY[row["structure"].pier_protection]
    return urgency, row["width_m"] or math.inf, -(row["closure"] or 0)
