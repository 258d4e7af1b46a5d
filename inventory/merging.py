"""Two records of one structure are merged, so that whatever pointed at either still does."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db import IntegrityError, transaction
from django.db.models import ForeignObjectRel, Model
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory.dossiers.changes import SET_ASIDE, Entry
from inventory.dossiers.keys import STRUCTURE, Key, RatingKey, WorkKey
from inventory.dossiers.parts import BOOKKEEPING, Dossier, Values, filled
from inventory.dossiers.writing import MODELS
from inventory.importers.register import joined_numbers, numbers_of

NOT_COMPARED = ("number", "former_numbers", "is_retired", BOOKKEEPING)
NOT_INHERITED = ("inspection_interval_months", "is_one_way", "over_navigable_water")
"""Left empty or unticked, these fields of a structure still say something."""
JOINED = "notes"
LONGEST_DESCRIPTION = 200


class Conflict(NamedTuple):
    key: Key
    field: str
    kept: Any
    absorbed: Any

    @property
    def keeps_both(self) -> bool:
        """Notes are put end to end, and works that differ in cost stay two."""
        return self.field == JOINED or (isinstance(self.key, WorkKey) and self.field == "cost")


def conflicts(dossier: Dossier, other: Dossier) -> list[Conflict]:
    """Return the values on which two records disagree, or refuse two grades for one day."""
    _require_same_grades(dossier, other)
    return [
        Conflict(key, name, own.get(name), value)
        for key, values in other.parts.items()
        if (own := dossier.parts.get(key)) is not None
        for name, value in values.items()
        if name not in NOT_COMPARED and own.get(name) != value
        if name in own or name in NOT_INHERITED
    ]


def absorb(dossier: Dossier, other: Dossier) -> list[Entry]:
    """Give `dossier` the other's parts and numbers, and every row that points at it or its parts.

    Where only one value or row can stay, `dossier`'s does; the entries returned record the other's.
    The caller holds the network's lock, and then stores `dossier`.
    """
    _tell_works_apart(dossier, other)
    overruled: dict[Key, Values] = {}
    found = conflicts(dossier, other)
    for conflict in found:
        if not conflict.keeps_both:
            overruled.setdefault(conflict.key, {})[conflict.field] = conflict.absorbed
    _combine_parts(dossier, other)
    for key, name, kept, absorbed in found:
        dossier.update(key, {name: f"{kept}\n{absorbed}" if name == JOINED else kept})
    number = other.structure["number"]
    set_aside = [[[SET_ASIDE, number, *key], values, None] for key, values in overruled.items()]
    return [*set_aside, *_combine_rows(dossier, other)]


def _require_same_grades(dossier: Dossier, other: Dossier) -> None:
    for key in other.keys_of(RatingKey):
        if dossier.parts.get(key, other.parts[key]) != other.parts[key]:
            message = _(
                "They were graded differently on %s. Correct or delete one of those "
                "inspections first."
            )
            raise UserError(message % key.day)


def _tell_works_apart(dossier: Dossier, other: Dossier) -> None:
    """Add the other's number to its works that have the title of `dossier`'s, but not the cost."""
    mark = f" ({other.structure['number']})"
    for conflict in conflicts(dossier, other):
        if isinstance(key := conflict.key, WorkKey) and conflict.field == "cost":
            description = key.description[: LONGEST_DESCRIPTION - len(mark)] + mark
            other.rename(key, key._replace(description=description))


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
