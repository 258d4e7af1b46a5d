"""The form opens on the invented example, whose inputs are given here as the form's values."""

from scenarios.questions.schema import Values
from scenarios.studies.ship.services.example import example_inputs


def tables() -> dict[str, list[Values]]:
    """Return the rows of each editable table, by field name."""
    values = example_inputs().to_values()
    return {name: rows for name, rows in values.items() if isinstance(rows, list)}


def figures() -> Values:
    """Return the value of each field that is not a table and does not open empty."""
    values = example_inputs().to_values()
    return {name: value for name, value in values.items() if not isinstance(value, list)}
