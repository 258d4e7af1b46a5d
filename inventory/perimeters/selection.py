"""The fields that a perimeter may use, the structures within one, and its name in words."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from django.db.models import Q, QuerySet, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.db.models.lookups import In
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from inventory.codes import CODED_FIELDS, label_of
from inventory.models import OwnField, Structure
from inventory.perimeters.schema import Perimeter

STANDARD_FIELDS = {
    "centre": _("Centre"),
    "road": _("Road"),
    "type": _("Type"),
    "family": _("Family"),
    "owner": _("Owner"),
    "nhs": _("NHS"),
    "county": _("County"),
    "functional_class": _("Functional class"),
}
MOST_NAMED = 5
"""A description counts the values of a field beyond these."""


@dataclass(frozen=True)
class Criterion:
    """A field that a perimeter may use."""

    key: str
    label: str
    choices: Mapping[str, str]
    """The label of each value, in the order to show them."""
    is_used: bool
    """Whether any structure has a value for it."""


def criteria(network: Network) -> list[Criterion]:
    """Return the standard fields, then the owner's, each with the values to choose from."""
    rows = list(network.structures.order_by().values_list(*STANDARD_FIELDS).distinct())
    used = {
        key: {str(row[position]) for row in rows if row[position]}
        for position, key in enumerate(STANDARD_FIELDS)
    }
    labels = {key: str(label) for key, label in STANDARD_FIELDS.items()}
    for field in network.own_fields.filter(is_removed=False):
        texts = network.structures.order_by().values_list(own_text(field.key), flat=True)
        labels[field.key], used[field.key] = field.name, set(filter(None, texts.distinct()))
    return [
        Criterion(key, label, _labelled_values(network, key, used[key]), bool(used[key]))
        for key, label in labels.items()
    ]


def _labelled_values(network: Network, key: str, values: Iterable[str]) -> dict[str, str]:
    """Return the labels of these values by value or, for types and families, of all that exist."""
    if key == "type":
        return {code: str(label) for code, label in Structure.Type.choices}
    if key == "family":
        return {str(family.pk): str(family) for family in network.families.all()}
    labels = {value: label_of(key, value) if key in CODED_FIELDS else value for value in values}
    by_code = key in ("owner", "functional_class")
    return dict(sorted(labels.items(), key=lambda pair: _natural(pair[0 if by_code else 1])))


def _natural(text: str) -> list[str]:
    """Return a sorting key under which I-70 comes before I-270."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", text.lower())]


def own_text(key: str) -> Cast:
    """Return the expression of a structure's value for one of the owner's fields."""
    return Cast(KeyTextTransform(key, "own_values"), TextField())


def having(key: str, values: Collection[str]) -> Q:
    """Return the condition that a structure has one of these values for a field."""
    if key.startswith(OwnField.KEY_PREFIX):
        return Q(In(own_text(key), list(values)))
    return Q(**{f"{key}__in": values})


def structures_within(network: Network, perimeter: Perimeter) -> QuerySet[Structure]:
    """Return a perimeter's structures, retired ones included.

    A field that has been removed is refused, since ignoring it would widen the perimeter.
    """
    if own_keys := perimeter.root.keys() - STANDARD_FIELDS.keys():
        known = network.own_fields.filter(is_removed=False).values_list("key", flat=True)
        if gone := own_keys - set(known):
            message = gettext("The perimeter uses the field “%s”, which no longer exists.")
            raise UserError(message % _field_labels(network).get(min(gone), min(gone)))
    return network.structures.filter(
        *(having(key, values) for key, values in perimeter.root.items())
    )


def ids_within(network: Network, perimeter: Perimeter) -> set[int]:
    """Return the ids of a perimeter's structures in service."""
    serving = structures_within(network, perimeter).filter(is_retired=False)
    return set(serving.values_list("pk", flat=True))


def _field_labels(network: Network) -> dict[str, str]:
    standard = {key: str(label) for key, label in STANDARD_FIELDS.items()}
    return standard | dict(network.own_fields.values_list("key", "name"))


def describe(network: Network, perimeter: Perimeter) -> str:
    """Return a perimeter in words, such as "Owner: State highway agency · NHS: yes"."""
    if not perimeter:
        return gettext("Whole network")
    labels, phrases = _field_labels(network), []
    for key in dict.fromkeys([*labels, *perimeter.root]):
        if values := perimeter.root.get(key):
            known = _labelled_values(network, key, values)
            names = [label for value, label in known.items() if value in values]
            names += [value for value in values if value not in known]
            phrases.append(labelled(labels.get(key, key), listed(names)))
    return " · ".join(phrases)


def listed(names: list[str]) -> str:
    shown = ", ".join(names[:MOST_NAMED])
    if rest := names[MOST_NAMED:]:
        return gettext("%(names)s and %(count)s more") % {"names": shown, "count": len(rest)}
    return shown
