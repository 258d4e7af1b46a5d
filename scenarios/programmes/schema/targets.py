"""A scenario's targets and their values are put into words here."""

from collections.abc import Mapping

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import current_locale, percent, significant
from scenarios.programmes.schema.inputs import STATES, STRUCTURE_UNITS, TargetRow, TargetUnit
from scenarios.programmes.schema.outcome import StatedTarget


def in_language(names: Mapping[str, str]) -> str:
    """Return the reader's version of a name that is stored by language."""
    return names.get(current_locale().language) or next(iter(names.values()), "")


def unit_of(target: StatedTarget) -> str:
    if target.counts_structures:
        return str(STRUCTURE_UNITS[target.unit.value])
    return str(target.unit.label)


def describe_target(target: StatedTarget, last_year: int) -> str:
    """Return a target as a phrase, such as "At most 2 % of deck area in Poor or worse in 2035"."""
    years = target.years(last_year)
    words = {
        "amount": significant(target.limit, 6),
        "unit": unit_of(target),
        "state": _state(target),
        "year": years[0],
        "last": years[-1],
    }
    if len(years) == 1:
        text = _("%(bound)s %(amount)s %(unit)s %(state)s in %(year)s")
    elif years[-1] == last_year:
        text = _("%(bound)s %(amount)s %(unit)s %(state)s, every year from %(year)s")
    else:
        text = _("%(bound)s %(amount)s %(unit)s %(state)s, every year from %(year)s to %(last)s")
    phrase = text % (words | {"bound": _("At least") if target.is_floor else _("At most")})
    return f"{phrase} ({in_language(target.scope_name)})" if target.scope_name else phrase


def _state(target: StatedTarget) -> str:
    if target.state in STATES:
        return str(STATES[target.state])
    if not target.counts_structures:
        return _("in %s or worse") % target.grade
    text = _("rated %s or better") if target.is_floor else _("rated %s or worse")
    return text % capfirst(_(target.grade))


def write_in_unit(target: TargetRow, value: float) -> str:
    """Write a value that is in the target's own unit, a count or a percentage."""
    return significant(value) if target.unit == TargetUnit.COUNT else percent(value / 100, 2)
