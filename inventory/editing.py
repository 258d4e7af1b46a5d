"""Changes made by hand to structures, each logged and refused if it would undo another's."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock, note_data_change
from inventory.dossiers.changes import Log
from inventory.dossiers.parts import BOOKKEEPING, ON_A_COMPONENT, STRUCTURE, Dossier, Key, Values
from inventory.dossiers.reading import read_dossiers
from inventory.dossiers.writing import batches, write_dossiers
from inventory.importers.register import SEPARATOR, numbers_of
from inventory.models import Change, Structure

LONGEST_FORMER_NUMBERS = 1000


def dossier_of(structure: Structure) -> Dossier:
    found = read_dossiers(Structure.objects.filter(pk=structure.pk))
    if not found:
        raise UserError(_("This structure no longer exists."))
    return found[0]


@contextmanager
def editing(
    network: Network,
    structure: Structure | None,
    user: User | None,
    cause: Change.Cause = Change.Cause.EDIT,
) -> Iterator[Dossier]:
    """The structure's dossier as it stands, or an empty one; what the block leaves is stored."""
    with transaction.atomic():
        lock(network)
        dossier = dossier_of(structure) if structure else Dossier()
        yield dossier
        log = Log()
        log.add(dossier, dossier.stored, cause, user=user)
        if log:
            write_dossiers(network, [dossier])
            note_data_change(network)
            log.store(network)


def set_intervals(network: Network, ids: Collection[int], months: int, user: User | None) -> None:
    """One edit of many structures' own inspection interval, without reading their histories."""
    field, wanted, log = "inspection_interval_months", set(ids), Log()
    with transaction.atomic():
        lock(network)
        changed = []
        for each in network.structures.exclude(**{field: months}).only("number", field, "network"):
            if each.pk in wanted:
                before = {"number": each.number, field: each.inspection_interval_months}
                dossier = Dossier({STRUCTURE: before | {field: months}}, ids={STRUCTURE: each.pk})
                log.add(dossier, {STRUCTURE: before}, Change.Cause.EDIT, user=user)
                changed.append(each.pk)
        for batch in batches(changed):
            network.structures.filter(pk__in=batch).update(**{field: months})
        if log:
            note_data_change(network)
            log.store(network)


def describe_structure(network: Network, dossier: Dossier, values: Values) -> None:
    """A structure that is renumbered keeps its old number as a former one."""
    old = dossier.parts.get(STRUCTURE, {})
    if values["number"] != old.get("number"):
        _require_free_number(network, dossier, old.get("region", ""), values["number"])
        if old:
            values = values | {"former_numbers": _joined(numbers_of(old), but=values["number"])}
    dossier.update(STRUCTURE, values)


def _require_free_number(network: Network, dossier: Dossier, region: str, number: str) -> None:
    others = network.structures.exclude(pk=dossier.ids.get(STRUCTURE, 0))
    others = others.filter(region=region) if region else others
    for other in others.values("number", "former_numbers"):
        if number.casefold() in map(str.casefold, numbers_of(dict(other))):
            message = _(
                "The structure %s has or had this number. If they are the same one, merge them."
            )
            raise UserError(message % other["number"])


def _joined(numbers: list[str], but: str) -> str:
    text = SEPARATOR.join(dict.fromkeys(number for number in numbers if number != but))
    if len(text) > LONGEST_FORMER_NUMBERS:
        raise UserError(_("This structure has too many former numbers."))
    return text


def belongs_to(key: Key, owner: Key) -> bool:
    """Whether a part is that inspection or component, or depends on it."""
    if owner[0] == "inspection" and key[0] == "rating":
        return key[1] == owner[1]
    if owner[0] == "component" and key[0] in ON_A_COMPONENT:
        return key[2:4] == owner[1:]
    return key == owner


def put(dossier: Dossier, old: Key | None, new: Key, values: Values, taken: object) -> None:
    """Store a part under its key, moving what depends on it; `taken` is the refusal for a clash."""
    if new != old and new in dossier.parts:
        raise UserError(taken)
    if old and new != old:
        moved: Callable[[Key], Key] = {
            "inspection": lambda key: (key[0], new[1], *key[2:]),
            "component": lambda key: new if key == old else (*key[:2], *new[1:], *key[4:]),
            "work": lambda key: new,
        }[old[0]]
        for key in [key for key in dossier.parts if belongs_to(key, old)]:
            dossier.parts[moved(key)] = dossier.parts.pop(key)
    dossier.update(new, values)


def remove(dossier: Dossier, owner: Key) -> None:
    dependants = [key for key in dossier.parts if belongs_to(key, owner)]
    if owner[0] == "component" and dependants != [owner]:
        raise UserError(_("This component has a history; retire it instead."))
    for key in dependants:
        del dossier.parts[key]


def merge_structures(kept: Structure, absorbed: Structure, user: User | None) -> None:
    """`kept` takes the other's history, files and numbers, and keeps its own fields."""
    if kept.pk == absorbed.pk:
        raise UserError(_("Choose another structure."))
    with editing(kept.network, kept, user, Change.Cause.MERGE) as dossier:
        other = dossier_of(absorbed)
        for key in other.keys_of("rating"):
            if dossier.parts.get(key, other.parts[key]) != other.parts[key]:
                message = _(
                    "They were graded differently on %s. Correct or delete one of those "
                    "inspections first."
                )
                raise UserError(message % key[1])
        numbers = numbers_of(dossier.structure) + numbers_of(other.structure)
        listings = [
            each.structure[BOOKKEEPING]
            for each in (dossier, other)
            if BOOKKEEPING in each.structure
        ]
        in_service = not (kept.is_retired and absorbed.is_retired)
        for key, values in other.parts.items():
            own = dossier.parts.get(key)
            both_retired = values.get("is_retired") and (own is None or own.get("is_retired"))
            dossier.update(
                key,
                {
                    **values,
                    **(own or {}),
                    **({"is_retired": both_retired} if "is_retired" in values else {}),
                },
            )
        dossier.update(
            STRUCTURE,
            {
                "former_numbers": _joined(numbers, but=kept.number),
                "region": kept.region or absorbed.region,
                "is_retired": not in_service,
                BOOKKEEPING: max(listings, key=lambda listing: listing["last"], default=None),
            },
        )
        absorbed.attachments.update(structure=kept)
        absorbed.changes.update(structure=kept)
        absorbed.delete()
