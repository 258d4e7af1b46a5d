"""The table of targets counts components, or whole structures in a programme of projects."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import NumberField, YearField
from bridgeapp.ui.rows import RowsField
from inventory.perimeters.forms import PerimeterField
from scenarios.programmes.schema.inputs import (
    CLASS_PREFIX,
    HIGH,
    MOST_TARGETS,
    STATES,
    STRUCTURE_UNITS,
    Force,
    TargetUnit,
)
from scenarios.questions.fields import optional_number
from scenarios.stock.schema import ConditionClass

MOST_COUNTED = 10**6
PROJECT_COLUMNS = {"at_least", "until", "scope"}
"""Only the targets of a programme of projects have these."""


def component_targets_field(network: Network) -> RowsField:
    states: list[tuple[str, Any]] = list(STATES.items())
    scales = network.scales.prefetch_related("grades")
    for scale in scales:
        for grade in scale.states()[1:]:
            label = gettext("in %s or worse") % grade.code
            states.append(
                (f"{scale.code}:{grade.state}", f"{label} · {scale}" if scales[1:] else label)
            )
    forces = [(force.value, force.label) for force in (Force.REQUIRED, Force.MEASURED)]
    columns = {
        "at_most": NumberField(0, MOST_COUNTED, label=_("At most")),
        "unit": forms.ChoiceField(label=_("Unit"), choices=TargetUnit.choices),
        "state": forms.ChoiceField(label=_("State"), choices=states),
        "year": YearField(label=_("Every year from"), required=False),
        "force": forms.ChoiceField(label=_("Force"), choices=forces, initial=Force.REQUIRED.value),
    }
    return RowsField(columns, label=_("Targets"), most=MOST_TARGETS)


def project_targets_field(network: Network, classes: Sequence[ConditionClass]) -> RowsField:
    states: list[tuple[str, Any]] = [
        (CLASS_PREFIX + condition.key, condition.label) for condition in reversed(classes)
    ]
    columns = {
        "state": forms.ChoiceField(label=_("Class"), choices=[*states, (HIGH, _("High risk"))]),
        "at_most": optional_number(_("At most"), 0, MOST_COUNTED),
        "at_least": optional_number(_("At least"), 0, MOST_COUNTED),
        "unit": forms.ChoiceField(
            label=_("Unit"), choices=list(STRUCTURE_UNITS.items()), initial=TargetUnit.AREA.value
        ),
        "year": YearField(label=_("From"), required=False),
        "until": YearField(label=_("Until"), required=False),
        "scope": PerimeterField(network, in_one_cell=True),
        "force": forms.ChoiceField(
            label=_("Force"), choices=Force.choices, initial=Force.REQUIRED.value
        ),
    }
    advice = _("“At most” counts the class and all the worse; “at least”, it and all the better.")
    return RowsField(columns, label=_("Targets"), most=MOST_TARGETS, help_text=advice)


def asks_for_projects(rows: object) -> bool:
    """Say whether a program's targets are of a form that only a programme of projects takes."""
    return isinstance(rows, list) and any(
        row.keys() & PROJECT_COLUMNS or str(row.get("state")).startswith(CLASS_PREFIX)
        for row in rows
        if isinstance(row, dict)
    )


def restated(rows: object, classes: Sequence[ConditionClass], is_of_projects: bool) -> object:
    """Return the targets with each class named as the chosen basis names it, where it can."""
    pairs = [
        (f"{condition.scale}:{condition.state}", CLASS_PREFIX + condition.key)
        for condition in classes
    ]
    names = dict(pairs) if is_of_projects else {name: grade for grade, name in pairs}
    if not isinstance(rows, list):
        return rows
    return [
        row | {"state": names[row["state"]]}
        if isinstance(row, dict) and str(row.get("state")) in names
        else row
        for row in rows
    ]
