"""A perimeter as one line of text, for a command's flag: `owner=01;nhs=yes;road=I-95,I-70`."""

import re
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.importers.checks import folded
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import Criterion, criteria, listed

QUOTED = r'"(?:[^"]|"")*"'


def parse_perimeter(network: Network, text: str) -> Perimeter:
    """Read `field=value,value;field=value`, where fields and values may be given by their labels.

    Case, accents and spaces do not count. A value with a comma or semicolon goes in double quotes.
    """
    return read_text(criteria(network), text)


def read_text(available: Sequence[Criterion], text: str) -> Perimeter:
    if text.count('"') % 2:
        raise UserError(_("In the perimeter, a quotation mark is never closed."))
    pairs = []
    for clause in _split(text, ";"):
        field, _equals, written = clause.partition("=")
        if not (values := list(_split(written, ","))):
            message = _("“%s” is not a perimeter such as owner=01;road=I-95,I-70.")
            raise UserError(message % clause)
        for value in values:
            is_quoted = re.fullmatch(QUOTED, value)
            pairs.append((field, value[1:-1].replace('""', '"') if is_quoted else value))
    return read_pairs(available, pairs)


def _split(text: str, separator: str) -> Iterator[str]:
    pieces = re.findall(f'(?:{QUOTED}|[^"{separator}])+', text)
    return filter(None, map(str.strip, pieces))


def read_pairs(available: Sequence[Criterion], pairs: Sequence[tuple[str, str]]) -> Perimeter:
    """Return the perimeter of these fields and values, refusing any that the network lacks."""
    chosen: dict[str, tuple[str, ...]] = {}
    for field, written in pairs:
        criterion = _criterion_named(available, field)
        chosen[criterion.key] = (*chosen.get(criterion.key, ()), _value_named(criterion, written))
    return Perimeter(chosen)


def _criterion_named(available: Sequence[Criterion], name: str) -> Criterion:
    for criterion in available:
        if folded(name) in (criterion.key, folded(criterion.label)):
            return criterion
    message = _("A perimeter has no field “%(name)s”; choose among %(known)s.")
    known = ", ".join(criterion.key for criterion in available)
    raise UserError(message % {"name": name, "known": known})


def _value_named(criterion: Criterion, name: str) -> str:
    if name in criterion.choices:
        return name
    found = [
        value
        for value, label in criterion.choices.items()
        # A county's label ends with its state, which may be left out.
        if folded(name) in (folded(value), folded(label), folded(label.partition(" (")[0]))
    ]
    if len(found) == 1:
        return found[0]
    message = _("“%(name)s” is not one value of the field “%(field)s”, which has: %(known)s.")
    known = listed([criterion.choices[value] for value in found or criterion.choices])
    raise UserError(message % {"name": name, "field": criterion.label, "known": known or "–"})
