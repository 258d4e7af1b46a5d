"""Merging two records of one structure, so that whatever pointed at either still does."""

from collections.abc import Iterator

from django.db import IntegrityError, transaction
from django.db.models import ForeignObjectRel, Model
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory.dossiers.changes import SET_ASIDE, Entry
from inventory.dossiers.keys import STRUCTURE, RatingKey
from inventory.dossiers.parts import BOOKKEEPING, Dossier, Values, filled
from inventory.dossiers.writing import MODELS
from inventory.importers.register import joined_numbers, numbers_of

NOT_COMPARED = ("number", "former_numbers", "is_retired", BOOKKEEPING)


def absorb(dossier: Dossier, other: Dossier) -> list[Entry]:
    """Give `dossier` the other's parts and numbers, and every row that points at it or its parts.

    Where both have a value, or a row that only one may have, `dossier`'s stands; the entries
    returned record the other's. The caller holds the network's lock, and then stores `dossier`.
    """
    _require_same_grades(dossier, other)
    overruled = list(_overruled_values(dossier, other))
    _combine_parts(dossier, other)
    return [*overruled, *_combine_rows(dossier, other)]


def _require_same_grades(dossier: Dossier, other: Dossier) -> None:
    for key in other.keys_of(RatingKey):
        if dossier.parts.get(key, other.parts[key]) != other.parts[key]:
            message = _(
                "They were graded differently on %s. Correct or delete one of those "
                "inspections first."
            )
            raise UserError(message % key.day)


def _overruled_values(dossier: Dossier, other: Dossier) -> Iterator[Entry]:
    for key, values in other.parts.items():
        own = dossier.parts.get(key, {})
        overruled = {
            name: value
            for name, value in values.items()
            if name not in NOT_COMPARED and own.get(name, value) != value
        }
        if overruled:
            yield [[SET_ASIDE, other.structure["number"], *key], overruled, None]


def _combine_parts(dossier: Dossier, other: Dossier) -> None:
    both = (dossier.structure, other.structure)
    numbers = [number for structure in both for number in numbers_of(structure)]
    listings = [structure[BOOKKEEPING] for structure in both if BOOKKEEPING in structure]
    for key, values in other.parts.items():
        own = dossier.parts.get(key, values)
        both_retired = values.get("is_retired") and own.get("is_retired")
        dossier.update(key, {**values, **own, "is_retired": both_retired})
    dossier.update(
        STRUCTURE,
        {
            "former_numbers": joined_numbers(numbers, but=dossier.structure["number"]),
            BOOKKEEPING: _joined_listing(listings) if listings else None,
        },
    )


def _joined_listing(listings: list[Values]) -> Values:
    first = min(listing["first"] for listing in listings)
    return max(listings, key=lambda listing: listing["last"]) | {"first": first}


def _combine_rows(dossier: Dossier, other: Dossier) -> Iterator[Entry]:
    """Keep the row of a part that only `other` has; of one that both have, keep `dossier`'s."""
    # Dependants go first, so that no rating is moved onto its twin.
    for part, model in reversed(MODELS.items()):
        for key, pk in other.ids.items():
            if key.part == part and dossier.ids.setdefault(key, pk) != pk:
                for row in _repoint(model, pk, dossier.ids[key]):
                    subject = [SET_ASIDE, other.structure["number"], row._meta.model_name]
                    yield [subject, _plain_values(row), None]
                model._default_manager.filter(pk=pk).delete()


def _repoint(model: type[Model], old_pk: int, new_pk: int) -> list[Model]:
    """Point every app's rows from one row to another, and return those that would not be unique."""
    left = []
    for relation in model._meta.get_fields(include_hidden=True):
        if not isinstance(relation, ForeignObjectRel) or relation.many_to_many:
            continue
        column, rows = relation.field.attname, relation.field.model._base_manager
        pointing = rows.filter(**{column: old_pk})
        for pk in list(pointing.values_list("pk", flat=True)):
            try:
                with transaction.atomic():
                    pointing.filter(pk=pk).update(**{column: new_pk})
            except IntegrityError:
                left.append(rows.get(pk=pk))
                rows.filter(pk=pk).delete()
    return left


def _plain_values(row: Model) -> Values:
    values = {
        field.name: field.value_from_object(row)
        for field in row._meta.fields
        if not field.is_relation and not field.primary_key
    }
    return filled(
        {name: value for name, value in values.items() if isinstance(value, str | int | float)}
    )
