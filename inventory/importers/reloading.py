"""A file loaded again: it changes nothing, but for perimeter fields that it did not fill before."""

from collections.abc import Sequence
from typing import Any

from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.parts import BOOKKEEPING, Dossier, Parts
from inventory.importers.records import FileBatch
from inventory.importers.register import Register
from inventory.importers.targets import is_perimeter_target
from inventory.models import Campaign


def find_same_load(held: Sequence[Campaign], new: Campaign) -> Campaign | None:
    """Return the campaign that read this file in the same way, but for new perimeter columns."""
    for campaign in held:
        if (campaign.sha256, len(campaign.mappings)) == (new.sha256, len(new.mappings)) and all(
            map(_extends, new.mappings, campaign.mappings)
        ):
            return campaign
    return None


def _extends(mapping: dict[str, Any], earlier: dict[str, Any]) -> bool:
    columns = {
        header: "" if is_perimeter_target(target) and not earlier["columns"].get(header) else target
        for header, target in mapping["columns"].items()
    }
    return mapping | {"columns": columns} == earlier


def fill_perimeter_fields(register: Register, batch: FileBatch) -> list[tuple[Dossier, Parts]]:
    """Fill the perimeter fields that are blank, and return each dossier changed with its old parts.

    Nothing else is touched, so what was since corrected by hand stays. Of yearly files, only the
    newest to describe a structure fills them, as on a first load.
    """
    changed: dict[int, tuple[Dossier, Parts]] = {}
    in_file = {(record.region, record.number.casefold()) for record in batch.records}
    # Of a number's rows in a yearly file, the last is the newest.
    for record in reversed(batch.records):
        dossier = register.find((record.region, record.number.casefold()), in_file)
        if dossier is None or not record.parts:
            continue
        described = dossier.structure.get(BOOKKEEPING, {}).get("described", "")
        if batch.inventory_dates.get(record.region, described) < described:
            continue
        gained = {
            name: value
            for name, value in record.parts.get(STRUCTURE, {}).items()
            if value and name not in dossier.structure and is_perimeter_target(f"structure.{name}")
        }
        if gained:
            changed.setdefault(id(dossier), (dossier, dict(dossier.parts)))
            dossier.update(STRUCTURE, gained)
    return list(changed.values())
