"""The change log's entries: made from two states of a dossier, undone, and done again.

An entry is [key, before, after]. A created part has None before, and a removed one None after.
For a changed part, both hold just the fields that changed, with None for an empty one. A renamed
part is removed under its old key and created under its new one, as is all that depends on it.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.utils import timezone

from bridgeapp.networks.models import Network
from bridgeapp.storage import bulk
from inventory.dossiers.keys import STRUCTURE, Key, key_from, parents_of, renamed
from inventory.dossiers.parts import BOOKKEEPING, Dossier, Parts, Values
from inventory.models import Campaign, Change

Entry = Sequence[Any]

SET_ASIDE = "set_aside"
"""Starts the key of what a merge could not keep; the absorbed number and the part's key follow."""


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
                    [key, *({name: side.get(name) for name in names} for side in (old, new))]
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
    """Apply entries to a dossier, passing over any change to a part that no longer exists."""
    for texts, before, after in done:
        key = key_from(texts)
        if after is None:
            dossier.parts.pop(key, None)
        elif before is None or key in dossier.parts:
            dossier.update(key, after)


class Rename(NamedTuple):
    old: Key
    new: Key
    other_entries: list[Entry]
    """What the same edit changed besides, under the new keys."""


def find_rename(edit: Sequence[Entry]) -> Rename | None:
    """Recognise an edit by hand that gave a component, an inspection or works another key.

    A form edits one part, so removing one and creating another of the same type renames it.
    """
    removed = {key_from(key): before for key, before, after in edit if after is None}
    created = {key_from(key): after for key, before, after in edit if before is None}
    roots = [key for key in removed if not removed.keys() & parents_of(key)]
    if len(roots) != 1:
        return None
    (old,) = roots
    successors = [key for key in created if key.part == old.part]
    if len(successors) != 1 or old.part == "rating":
        return None
    (new,) = successors
    moved = {renamed(key, old, new): values for key, values in removed.items()}
    changed = [entry for entry in edit if None not in entry]
    return Rename(old, new, [*entries(moved, created), *changed])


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
        further_entries: Sequence[Entry] = (),
    ) -> None:
        if parts := [*entries(before, dossier.parts), *further_entries]:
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
