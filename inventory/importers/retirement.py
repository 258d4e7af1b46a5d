"""Retiring the structures that a newer yearly inventory no longer lists."""

from collections.abc import Sequence

from inventory.dossiers.parts import BOOKKEEPING, STRUCTURE, Dossier
from inventory.models import Campaign

MOST_RETIRED_UNASKED = 0.1
"""A file that leaves out more than this share is more likely an extract than an inventory."""


def retire_missing(dossiers: Sequence[Dossier], campaigns: Sequence[Campaign]) -> int:
    """Go through every inventory, oldest first, so that the order of loading does not matter.

    Sets each campaign's `missing` to the number awaiting the user's word; returns those retired.
    """
    listed = [dossier for dossier in dossiers if BOOKKEEPING in dossier.structure]
    inventories = [
        (day, region, campaign)
        for campaign in campaigns
        for region, day in campaign.inventory_dates.items()
        if campaign.coverage != Campaign.Coverage.EXTRACT
    ]
    retired = 0
    awaiting: list[tuple[Campaign, list[Dossier]]] = []
    for day, region, campaign in sorted(inventories, key=lambda each: each[:2]):
        known = [
            dossier
            for dossier in _in_service(listed)
            if dossier.structure.get("region") == region
            and dossier.structure[BOOKKEEPING]["first"] < day
        ]
        missing = [dossier for dossier in known if dossier.structure[BOOKKEEPING]["last"] < day]
        is_whole = campaign.coverage == Campaign.Coverage.WHOLE
        if is_whole or len(missing) <= MOST_RETIRED_UNASKED * len(known):
            retired += len(missing)
            for dossier in missing:
                dossier.update(STRUCTURE, {"is_retired": True})
        else:
            awaiting.append((campaign, missing))
    for campaign in campaigns:
        campaign.missing = 0
    for campaign, missing in awaiting:
        campaign.missing += len(_in_service(missing))
    return retired


def _in_service(dossiers: Sequence[Dossier]) -> list[Dossier]:
    return [dossier for dossier in dossiers if not dossier.structure.get("is_retired")]
