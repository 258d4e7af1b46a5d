"""Recording works that were done, with their day where the year alone is not enough."""

from datetime import date

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import iso_in_words
from inventory import editing
from inventory.dossiers.keys import WorkKey
from inventory.dossiers.parts import Dossier, Values
from inventory.dossiers.works import inspection_in_doubt
from inventory.models import Component, Grade


class DateNeededError(UserError):
    """The works may have come before or after an inspection of the same year."""


def put_works(dossier: Dossier, old: WorkKey | None, new: WorkKey, values: Values) -> None:
    """Add or correct works in a dossier, unless their place among its inspections is unknown."""
    editing.put(dossier, old, new, values, _("These works are recorded already."))
    if day := inspection_in_doubt(dossier, new):
        message = _(
            "It was inspected on %s. Give the day on which the works ended, "
            "to say whether they came before or after."
        )
        raise DateNeededError(message % iso_in_words(day))


def record_works(
    component: Component,
    user: User | None,
    *,
    description: str,
    year: int,
    done_on: date | None = None,
    cost: float | None = None,
    result_grade: Grade | None = None,
) -> None:
    """Record works on a component, which then ages from the grade that they leave."""
    key = WorkKey.of(_when(year, done_on), description, component.kind.code, component.label)
    values = {"cost": cost, "result_grade": result_grade.code if result_grade else None}
    structure = component.structure
    with editing.editing(structure.network, structure, user) as dossier:
        if key.component is None or dossier.ids.get(key.component) != component.pk:
            raise UserError(
                _("Someone has moved or deleted this component since you opened the form.")
            )
        put_works(dossier, None, key, values)


def _when(year: int, done_on: date | None) -> str:
    if done_on and done_on.year != year:
        raise UserError(_("Give the year, or a day within it."))
    return done_on.isoformat() if done_on else f"{year:04}"
