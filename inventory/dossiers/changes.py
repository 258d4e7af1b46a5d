"""The change log's entries: made from two states of a dossier, undone, and done again.

An entry is [key, before, after]. A created part has None before, and a removed one None after.
For a changed part, both hold just the fields that changed, with None for an empty one.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone

from bridgeapp.networks.models import Network
from bridgeapp.storage import bulk
from inventory.dossiers.parts import BOOKKEEPING, STRUCTURE, Dossier, Parts, Values
from inventory.models import Campaign, Change

Entry = Sequence[Any]


def entries(before: Parts, after: Parts) -> list[Entry]:
    found: list[Entry] = []
    for key in sorted(before.keys() | after.keys()):
        old, new = before.get(key), after.get(key)
        if old is not None and new is not None:
            if old is new:
                continue
            names = [name for name in {**old, **new} if old.get(name) != new.get(name)]
            if names:
                found.append(
                    [key, *({name: each.get(name) for name in names} for each in (old, new))]
                )
        else:
            found.append([key, old, new])
    return found


def is_visible(entry: Entry) -> bool:
    _key, before, after = entry
    return before is None or after is None or list(after) != [BOOKKEEPING]


def undo(dossier: Dossier, done: Iterable[Entry]) -> None:
    redo(dossier, ([key, after, before] for key, before, after in done))


def redo(dossier: Dossier, done: Iterable[Entry]) -> None:
    """A change to a part that no longer exists has nothing to apply to."""
    for key, before, after in done:
        if after is None:
            dossier.parts.pop(tuple(key), None)
        elif before is None or tuple(key) in dossier.parts:
            dossier.update(tuple(key), after)


class Log:
    """Changes gathered while dossiers are worked on, to be stored once those have their ids."""

    def __init__(self) -> None:
        self._pending: list[tuple[Dossier, Campaign | None, Values]] = []

    def add(
        self,
        dossier: Dossier,
        before: Parts,
        cause: Change.Cause,
        user: User | None = None,
        campaign: Campaign | None = None,
    ) -> None:
        if parts := entries(before, dossier.parts):
            change = {
                "number": (dossier.parts.get(STRUCTURE) or before[STRUCTURE])["number"],
                "cause": cause.value,
                "parts": parts,
                "is_visible": any(map(is_visible, parts)),
                "user_id": user.pk if user else None,
            }
            self._pending.append((dossier, campaign, change))

    def __bool__(self) -> bool:
        return bool(self._pending)

    def store(self, network: Network) -> None:
        now = timezone.now()
        for dossier, campaign, change in self._pending:
            change |= {
                "network_id": network.pk,
                "version": network.data_version,
                "created_at": now,
                "structure_id": dossier.ids.get(STRUCTURE),
                "campaign_id": campaign.pk if campaign else None,
            }
        bulk.insert(Change, [change for *_, change in self._pending])
