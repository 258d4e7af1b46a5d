"""A form field can be a small table, whose columns are fields and whose value is a list of rows."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import labelled

Row = dict[str, Any]
Cells = Collection[tuple[int | str, str]]

MOST_FAULTS = 20


class RowsWidget(forms.Widget):
    use_fieldset = True

    def __init__(
        self, columns: Mapping[str, forms.Field], row_labels: Sequence[Any], closed: Cells
    ) -> None:
        super().__init__()
        self.columns, self.row_labels, self.closed = columns, row_labels, closed
        self.faulty: set[tuple[int, str]] = set()

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        """Return the rows, which a program gives as a list and a browser as name-row-column."""
        if name in data:
            return data[name]
        cell = re.compile(rf"{re.escape(name)}-(\d{{1,6}})-")
        numbers = sorted({int(found[1]) for key in data if (found := cell.match(key))})
        return [
            {
                key: field.widget.value_from_datadict(data, files, f"{name}-{number}-{key}")
                for key, field in self.columns.items()
            }
            for number in (range(len(self.row_labels)) if self.row_labels else numbers)
        ]

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return not any(key == name or key.startswith(f"{name}-") for key in data)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows: list[Row] = [*(value or []), *[{}] * len(self.row_labels)]
        rows = rows[: len(self.row_labels)] if self.row_labels else rows
        labels = self.row_labels or [""] * len(rows)
        context = {
            "columns": [field.label for field in self.columns.values()],
            "rows": [
                (label, self._cells(name, number, row, label))
                for number, (label, row) in enumerate(zip(labels, rows, strict=True))
            ],
            "blank": None if self.row_labels else self._cells(name, "ROW", {}, ""),
        }
        return render_to_string("ui/rows.html", context)

    def _cells(self, name: str, number: int | str, row: Row, label: Any) -> list[str]:
        cells = []
        for key, field in self.columns.items():
            style = "form-select" if isinstance(field.widget, forms.Select) else "form-control"
            style = "form-check-input" if isinstance(field, forms.BooleanField) else style
            attrs = {
                "class": style + " is-invalid" * ((number, key) in self.faulty),
                "aria-label": f"{label} {field.label}".strip(),
            }
            value = field.prepare_value(row.get(key, field.initial))
            control = field.widget.render(f"{name}-{number}-{key}", value, attrs)
            cells.append("" if (number, key) in self.closed else control)
        return cells


class RowsField(forms.Field):
    """A table has the rows of `row_labels`, less any `closed` cells, or else users add rows."""

    def __init__(
        self,
        columns: Mapping[str, forms.Field],
        *,
        row_labels: Sequence[Any] = (),
        closed: Cells = (),
        most: int = 50,
        required: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(
            widget=RowsWidget(columns, row_labels, closed), required=required, **options
        )
        self.columns, self.row_labels, self.most = columns, row_labels, most

    def clean(self, value: Any) -> list[Row]:
        rows = value or []
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise forms.ValidationError(_("Give a list of rows."))
        if self.row_labels and len(rows) != len(self.row_labels):
            raise forms.ValidationError(_("Give %s rows.") % len(self.row_labels))
        if len(rows) > max(self.most, len(self.row_labels)):
            raise forms.ValidationError(_("At most %s rows.") % self.most)
        cleaned = []
        faults: list[str] = []
        self.widget.faulty = set()
        for number, row in enumerate(rows):
            if self.row_labels or not self._is_untouched(row):
                cleaned.append(self._clean_row(number, row, faults))
        if faults:
            raise forms.ValidationError(faults[:MOST_FAULTS])
        if self.required and not cleaned:
            raise forms.ValidationError(_("Add at least one row."))
        return cleaned

    def _is_untouched(self, row: Row) -> bool:
        """Return whether nothing was typed in a row. A drop-down list always shows some choice."""
        return all(
            row.get(key) in (None, "", []) or row[key] is False
            for key, field in self.columns.items()
            if not isinstance(field, forms.ChoiceField)
        )

    def _clean_row(self, number: int, row: Row, faults: list[str]) -> Row:
        cleaned = {}
        for key, field in self.columns.items():
            try:
                is_closed = (number, key) in self.widget.closed
                cleaned[key] = None if is_closed else field.clean(row.get(key, field.initial))
            except forms.ValidationError as error:
                self.widget.faulty.add((number, key))
                place = self.row_labels[number] if self.row_labels else _("Row %s") % (number + 1)
                cell = _("%(row)s, “%(column)s”") % {"row": place, "column": field.label}
                faults.append(labelled(cell, " ".join(error.messages)))
        return cleaned
