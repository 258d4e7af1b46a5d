"""Adding, renaming and removing the fields that an owner gives its structures."""

from itertools import chain, count

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.text import slugify
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock, note_data_change
from inventory.dossiers.changes import Log
from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.parts import Dossier
from inventory.importers.catalogue import Catalogue
from inventory.importers.headers import Headers
from inventory.models import Change, OwnField, Structure
from inventory.perimeters.selection import STANDARD_FIELDS

MOST_FIELDS = 30
LONGEST_SLUG = 36


@transaction.atomic
def add_field(network: Network, name: str, header: str = "") -> OwnField:
    lock(network)
    if network.own_fields.filter(is_removed=False).count() >= MOST_FIELDS:
        raise UserError(_("A network has %s fields of its own at most.") % MOST_FIELDS)
    _require_free_name(network, name, None)
    stem = OwnField.KEY_PREFIX + slugify(name)[:LONGEST_SLUG].replace("-", "_")
    taken = set(network.own_fields.values_list("key", flat=True))
    keys = chain([stem], (f"{stem}_{number}" for number in count(2)))
    key = next(key for key in keys if key not in taken)
    return network.own_fields.create(key=key, name=name, header=header)


@transaction.atomic
def rename_field(field: OwnField, name: str, header: str) -> None:
    """Change a field's name and header. Its key, which everything stored refers to, stays."""
    lock(field.network)
    _require_free_name(field.network, name, field)
    OwnField.objects.filter(pk=field.pk).update(name=name, header=header)


def _require_free_name(network: Network, name: str, renamed: OwnField | None) -> None:
    """Refuse a name that an export could not tell from another column's."""
    catalogue = Catalogue(network)
    catalogue.own_fields.pop(renamed.key if renamed else "", None)
    standard = [str(label).casefold() for label in STANDARD_FIELDS.values()]
    if name.casefold() in standard or not Headers(catalogue).is_free(name):
        raise UserError(_("This name is taken; choose another."))


@transaction.atomic
def remove_field(field: OwnField, user: User | None) -> None:
    """Clear a field from every structure, with its values kept in the change log."""
    network, log = field.network, Log()
    lock(network)
    valued = network.structures.filter(own_values__has_key=field.key)
    structures = list(valued.only("number", "own_values", "network"))
    for structure in structures:
        after = {"number": structure.number}
        before = after | {field.key: structure.own_values.pop(field.key)}
        dossier = Dossier({STRUCTURE: after}, ids={STRUCTURE: structure.pk})
        log.add(dossier, {STRUCTURE: before}, Change.Cause.EDIT, user=user)
    Structure.objects.bulk_update(structures, ["own_values"], batch_size=300)
    OwnField.objects.filter(pk=field.pk).update(is_removed=True)
    if log:
        note_data_change(network)
        log.store(network)
