"""These fields of a strategy's form are laid out over the grades of its scale."""

from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.ui.forms import AmountField, NumberField
from bridgeapp.ui.rows import RowsField
from scenarios.strategies.schema.grades import Grades, span_in_words


def span_choices(grades: Grades) -> list[tuple[str, str]]:
    """List the spans of grades that a bound can count, coded "first-last"."""
    worst = len(grades) - 1
    spans = [
        *((grade, worst) for grade in range(1, worst)),
        *((grade, grade) for grade in range(len(grades))),
    ]
    return [(f"{first}-{last}", span_in_words(grades.labels, first, last)) for first, last in spans]


def move_choices(grades: Grades) -> list[tuple[str, str]]:
    """List the moves to a better grade, coded "from-to"."""
    return [
        (f"{source}-{target}", f"{grades.labels[source]} → {grades.labels[target]}")
        for source in range(len(grades))
        for target in range(source)
    ]


def shares_field(grades: Grades, **options: Any) -> RowsField:
    columns = {
        str(grade): NumberField(0, 100, label=label, required=False)
        for grade, label in enumerate(grades.labels)
    }
    return RowsField(columns, row_labels=[_("Share (%)")], **options)


def costs_field(grades: Grades, **options: Any) -> RowsField:
    columns = {
        str(grade): AmountField(label=_("to %s") % label, required=False)
        for grade, label in enumerate(grades.labels[:-1])
    }
    closed = {(row, key) for row in range(len(columns)) for key in columns if int(key) > row}
    row_labels = [_("From %s") % label for label in grades.labels[1:]]
    return RowsField(columns, row_labels=row_labels, closed=closed, **options)


def matrix_field(grades: Grades, **options: Any) -> RowsField:
    columns = {
        str(grade): NumberField(0, 1, label=_("to %s") % label, required=False)
        for grade, label in enumerate(grades.labels)
    }
    row_labels = [_("From %s") % label for label in grades.labels]
    return RowsField(columns, row_labels=row_labels, **options)
