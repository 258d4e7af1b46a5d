"""Changes made by hand to structures, each logged and refused if it would undo another's."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock, note_data_change
from inventory.dossiers.changes import Log
from inventory.dossiers.keys import STRUCTURE, ComponentKey, Key, belongs_to
from inventory.dossiers.parts import Dossier, Values
from inventory.dossiers.reading import read_dossiers
from inventory.dossiers.writing import batches, write_dossiers
from inventory.importers.register import former_numbers_of, joined_numbers, numbers_of
from inventory.merging import absorb
from inventory.models import Change, Structure


def dossier_of(structure: Structure) -> Dossier:
    found = read_dossiers(Structure.objects.filter(pk=structure.pk))
    if not found:
        raise UserError(_("This structure no longer exists."))
    return found[0]


@contextmanager
def editing(network: Network, structure: Structure | None, user: User | None) -> Iterator[Dossier]:
    """Yield a structure's dossier, or an empty one, then store and log what the block leaves."""
    with transaction.atomic():
        lock(network)
        dossier = dossier_of(structure) if structure else Dossier()
        yield dossier
        log = Log()
        log.add(dossier, dossier.stored, Change.Cause.EDIT, user=user)
        store(network, [dossier], log)


def store(network: Network, dossiers: Sequence[Dossier], log: Log) -> None:
    """Write edited dossiers with their log, in a transaction that holds the network's lock."""
    if log:
        write_dossiers(network, dossiers)
        note_data_change(network)
        log.store(network)


@transaction.atomic
def merge_structures(kept: Structure, absorbed: Structure, user: User | None) -> None:
    """Make one record of two; `kept` keeps its own fields, and gains all the other's history."""
    if kept.pk == absorbed.pk:
        raise UserError(_("Choose another structure."))
    lock(kept.network)
    dossier, log = dossier_of(kept), Log()
    not_kept = absorb(dossier, dossier_of(absorbed))
    log.add(dossier, dossier.stored, Change.Cause.MERGE, user=user, further_entries=not_kept)
    store(kept.network, [dossier], log)


def set_intervals(
    network: Network, ids: Collection[int], months: int | None, user: User | None
) -> None:
    """Set the inspection interval of many structures in one edit, without reading histories."""
    field, wanted, log = "inspection_interval_months", set(ids), Log()
    with transaction.atomic():
        lock(network)
        changed = []
        for structure in network.structures.exclude(**{field: months}).only(
            "number", field, "network"
        ):
            if structure.pk in wanted:
                before = {"number": structure.number, field: structure.inspection_interval_months}
                dossier = Dossier(
                    {STRUCTURE: before | {field: months}}, ids={STRUCTURE: structure.pk}
                )
                log.add(dossier, {STRUCTURE: before}, Change.Cause.EDIT, user=user)
                changed.append(structure.pk)
        for batch in batches(changed):
            network.structures.filter(pk__in=batch).update(**{field: months})
        if log:
            note_data_change(network)
            log.store(network)


def describe_structure(network: Network, dossier: Dossier, values: Values) -> None:
    """Set a structure's fields. If it is renumbered, its old number becomes a former one."""
    old = dossier.parts.get(STRUCTURE, {})
    held = numbers_of(old) if old else []
    numbers = [*former_numbers_of(old | values), *held[:1]]
    for number in dict.fromkeys([values["number"], *numbers]):
        if number not in held:
            _require_free_number(network, dossier, old.get("region", ""), number)
    dossier.update(
        STRUCTURE, values | {"former_numbers": joined_numbers(numbers, values["number"])}
    )


def _require_free_number(network: Network, dossier: Dossier, region: str, number: str) -> None:
    others = network.structures.exclude(pk=dossier.ids.get(STRUCTURE, 0))
    others = others.filter(region=region) if region else others
    for other in others.values("number", "former_numbers"):
        if number.casefold() in map(str.casefold, numbers_of(dict(other))):
            message = _(
                "The structure %s has or had this number. If they are the same one, merge them; "
                "if not, correct its numbers."
            )
            raise UserError(message % other["number"])


def put(dossier: Dossier, old: Key | None, new: Key, values: Values, taken: object) -> None:
    """Store a part under its key, renaming it from `old`; `taken` is the refusal for a clash."""
    if new != old and new in dossier.parts:
        raise UserError(taken)
    if old and new != old:
        dossier.rename(old, new)
    dossier.update(new, values)


def remove(dossier: Dossier, removed: Key) -> None:
    dependants = [key for key in dossier.parts if belongs_to(key, removed)]
    if isinstance(removed, ComponentKey) and dependants != [removed]:
        raise UserError(_("This component has a history; retire it instead."))
    for key in dependants:
        del dossier.parts[key]


def remove_structure(dossier: Dossier, structure: Structure) -> None:
    """Delete a structure that was made by mistake. The change log keeps its values."""
    if structure.works.exists() or structure.attachments.exists():
        raise UserError(_("This structure has works or files. Retire it, or delete those first."))
    dossier.parts.clear()
