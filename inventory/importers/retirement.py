"""Retiring the structures that a newer yearly inventory no longer lists."""

from collections.abc import Sequence

from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.parts import BOOKKEEPING, Dossier
from inventory.models import Campaign

MOST_RETIRED_UNASKED = 0.1
"""A file that leaves out more than this share is more likely an extract than an inventory."""


def missing_structures(dossiers: Sequence[Dossier], campaigns: Sequence[Campaign]) -> list[Dossier]:
    """Go through every inventory, oldest first, so that the order of loading does not matter.

    Sets each campaign's `missing` to the number awaiting the user's word, and returns the
    dossiers to retire now.
    """
    listed = [dossier for dossier in dossiers if BOOKKEEPING in dossier.parts.get(STRUCTURE, {})]
    inventories = [
        (day, region, campaign)
        for campaign in campaigns
        for region, day in campaign.inventory_dates.items()
        if campaign.coverage != Campaign.Coverage.EXTRACT
    ]
    gone: dict[int, Dossier] = {}

    def in_service(some: Sequence[Dossier]) -> list[Dossier]:
        return [
            dossier
            for dossier in some
            if not dossier.structure.get("is_retired") and id(dossier) not in gone
        ]

    awaiting: list[tuple[Campaign, list[Dossier]]] = []
    for day, region, campaign in sorted(inventories, key=lambda inventory: inventory[:2]):
        known = [
            dossier
            for dossier in in_service(listed)
            if dossier.structure.get("region") == region
            and dossier.structure[BOOKKEEPING]["first"] < day
        ]
        missing = [dossier for dossier in known if dossier.structure[BOOKKEEPING]["last"] < day]
        is_whole = campaign.coverage == Campaign.Coverage.WHOLE
        if is_whole or len(missing) <= MOST_RETIRED_UNASKED * len(known):
            gone |= {id(dossier): dossier for dossier in missing}
        else:
            awaiting.append((campaign, missing))
    for campaign in campaigns:
        campaign.missing = 0
    for campaign, missing in awaiting:
        campaign.missing += len(in_service(missing))
    return list(gone.values())
