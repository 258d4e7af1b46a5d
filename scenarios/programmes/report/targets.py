"""A scenario's targets and their values are put into words here."""

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import percent, significant
from scenarios.programmes.schema.inputs import STATES, TargetRow, TargetUnit
from scenarios.programmes.schema.outcome import StatedTarget


def describe_target(target: StatedTarget, last_year: int) -> str:
    state = STATES.get(target.state) or _("in %s or worse") % target.grade
    year = target.year or last_year
    text = (
        _("At most %(amount)s %(unit)s %(state)s in %(year)s")
        if year == last_year
        else _("At most %(amount)s %(unit)s %(state)s, every year from %(year)s")
    )
    amount = significant(target.limit, 6)
    return text % {"amount": amount, "unit": target.unit.label, "state": state, "year": year}


def write_in_unit(target: TargetRow, value: float) -> str:
    """Write a value that is in the target's own unit, a count or a percentage."""
    return significant(value) if target.unit == TargetUnit.COUNT else percent(value / 100, 2)
