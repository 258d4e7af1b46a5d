"""A contract by component may be for works that Settings lack, named by the grade they leave."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from inventory.importers.languages import in_every_language
from inventory.models import Action, ComponentKind
from scenarios.programmes.schema.inputs import OrderRow

RESTORATION = gettext_noop("Restoration to grade %s")


def restoration_name(grade_code: str) -> str:
    return _(RESTORATION) % grade_code


def restorations(kind: ComponentKind, orders: Sequence[OrderRow]) -> list[Action]:
    """Return an unsaved action for each restoration that the orders name for this kind.

    It has no grades to which it applies and no price: only a contract does it, at its own price.
    """
    names = sorted({row.works for row in orders if row.works and row.kind in ("", kind.code)})
    if not names:
        return []
    grades = {
        (wording % grade.code).casefold(): grade
        for wording in in_every_language(RESTORATION)
        for grade in kind.scale.grades.all()
    }
    return [
        Action(kind=kind, name=name, result_grade=grades[name.casefold()])
        for name in names
        if name.casefold() in grades
    ]


def actions_for(kind: ComponentKind, orders: Sequence[OrderRow]) -> list[Action]:
    """Return a kind's own actions, then the restorations, in the order that the engine has them."""
    return [*kind.actions.all(), *restorations(kind, orders)]
