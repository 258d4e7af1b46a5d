"""The structure that a study is about: what it gives to the form, and how it is found again."""

from collections.abc import Iterable, Sequence

from bridgeapp.networks.models import Network
from inventory.importers.register import numbers_of
from inventory.models import Structure
from scenarios.questions.schema import Values
from scenarios.studies.ship.choices import SHIP, Closure
from scenarios.studies.traffic import TRUCK_PCT


def label_of(structure: Structure) -> str:
    return f"{structure.title} ({structure})" if structure.title else str(structure)


def figures_of(structure: Structure) -> Values:
    """The inputs of the cost of closure that the inventory knows."""
    has_detour = structure.daily_traffic and structure.detour_km
    other = Closure.INVESTMENT if structure.value else Closure.TYPED
    return {
        "closure": (Closure.DETOUR if has_detour else other).value,
        "traffic": structure.daily_traffic,
        "truck_pct": TRUCK_PCT if structure.truck_pct is None else structure.truck_pct,
        "detour_km": structure.detour_km,
        "investment": round(structure.value) if structure.value else None,
    }


def reference_to(structure: Structure) -> Values:
    """What a study keeps of its structure."""
    return {
        "id": structure.pk,
        "region": structure.region,
        "number": structure.number,
        "figures": figures_of(structure),
    }


def follow(network: Network, references: Sequence[Values]) -> list[Structure | None]:
    """Each one's structure today. One that was merged away lives on as a former number."""
    found = network.structures.in_bulk([each["id"] for each in references])
    return [found.get(each["id"]) or _heir(network, each) for each in references]


def _heir(network: Network, reference: Values) -> Structure | None:
    number, structures = reference["number"], network.structures
    named = structures.filter(number=number, region=reference["region"])
    renamed: Iterable[Structure] = structures.filter(former_numbers__contains=number)
    heirs = [*named, *(each for each in renamed if number in numbers_of(vars(each))[1:])]
    return min(heirs, key=lambda each: each.region != reference["region"], default=None)


def find(network: Network, structure_id: int | None) -> Structure | None:
    """By its id, or by the one that it had when it was studied."""
    if structure_id is None:
        return None
    if structure := network.structures.filter(pk=structure_id).first():
        return structure
    study = network.scenarios.filter(kind=SHIP, assumptions__structure__id=structure_id).first()
    return _heir(network, study.assumptions["structure"]) if study else None
