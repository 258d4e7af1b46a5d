"""The forms of all scenarios and studies share sections, defaults, and inputs in words."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Self

import django_tables2 as tables
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.documents import Link, Panel
from bridgeapp.ui.formats import currency_symbol
from bridgeapp.ui.json_values import require_storable, type_errors
from bridgeapp.ui.rows import MOST_FAULTS, RowsField
from bridgeapp.ui.tables import table_of
from inventory.perimeters.forms import PerimeterField
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import describe
from scenarios.questions.models import InputsT
from scenarios.questions.schema import Values

Faults = Iterator[tuple[str, str]]
"""A check yields the name of each faulty field, with a message."""

CURRENCY = "¤"
"""In a label, this sign stands for the network's currency."""
USUAL_CURRENCY = "EUR"
REDRAWS = {"data-redraws": True}
"""A widget takes these attributes if the form's other fields depend on its value."""


def currency_of(network: Network) -> str:
    """Return a network's currency, or the usual one until its first file or scale gives it one."""
    return network.currency or USUAL_CURRENCY


@dataclass(frozen=True)
class Section:
    title: Any
    names: Sequence[str]
    advice: Any = ""
    is_folded: bool = False
    """A folded section still opens if it holds an error, or a value other than the default."""


class QuestionForm(forms.Form, Generic[InputsT]):
    """Subclasses declare fields with their defaults as `initial`, and lay them out in `sections`.

    A browser posts every field. A program gives a plain dictionary, which the defaults complete.
    """

    inputs_model: type[InputsT]
    sections: Sequence[Section] = ()
    shown_when: Mapping[str, tuple[str, Sequence[Any]]] = {}
    """This maps a field to the field that it depends on, and the values with which it applies."""
    routine: ClassVar[Collection[str]] = ()
    """These fields leave their section folded, whatever valid value they have."""
    submit_label: ClassVar[Any] = _("Compute")

    name = forms.CharField(
        label=_("Name"), max_length=100, required=False, help_text=_("Optional.")
    )

    def __init__(
        self, network: Network, data: Any = None, files: Any = None, initial: Values | None = None
    ) -> None:
        super().__init__(data, files, initial=initial or {})
        self.network = network
        self.prepare({**self.initial, **dict((data or {}).items())})
        self.defaults = {name: field.initial for name, field in self.fields.items()}
        if data is not None and not isinstance(data, QueryDict):
            self.data = self.defaults | data
        symbol = currency_symbol(self.initial.get("currency") or currency_of(network))
        for field in self.fields.values():
            columns = field.columns.values() if isinstance(field, RowsField) else ()
            for labelled in (field, *columns):
                labelled.label = str(labelled.label).replace(CURRENCY, symbol)

    def prepare(self, given: Mapping[str, Any]) -> None:
        """Set the choices, defaults and fields that depend on the network, or on what is given."""

    def current(self, name: str) -> Any:
        """Return, for `prepare`, a field's value as given or shown, or its default if faulty."""
        field = self.fields[name]
        value = self.initial.get(name, field.initial)
        if isinstance(self.data, QueryDict) or name in self.data:
            value = field.widget.value_from_datadict(self.data, self.files, name)
        try:
            return field.clean(value)
        except forms.ValidationError:
            return field.initial

    def as_typed(self) -> Values:
        """Return the values as typed, to draw the form again once a governing field changes."""
        return {
            name: self[name].value()
            for name, field in self.fields.items()
            if not field.widget.value_omitted_from_data(self.data, self.files, name)
        }

    @classmethod
    def starts(cls, network: Network) -> list[Link]:
        """Return links that open the form otherwise, as on an example; `opening` reads them."""
        return []

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        """Return the values that a new form shows in place of its defaults."""
        return {}

    @classmethod
    def example(cls, network: Network) -> Values:
        """Return the values that the API offers to programs, by default those of a new form."""
        return cls.opening(network, {})

    @classmethod
    def typed(cls, network: Network, given: Values) -> Self:
        """Bind the form to a program's inputs, or refuse those of the wrong type."""
        require_storable(given)
        form = cls(network, given)
        known = {name: value for name, value in given.items() if name in form.fields}
        if faults := list(type_errors(form.fields, known)):
            raise UserError(faults[0], faults[1:MOST_FAULTS])
        return form

    @classmethod
    def checked(cls, network: Network, given: Values) -> InputsT:
        """Return the inputs that a command or a program gives, or refuse them with every fault."""
        form = cls.typed(network, given)
        faults = [
            f"{form.fields[name].label}: {error}" if name in form.fields else str(error)
            for name, errors in form.errors.items()
            for error in errors
        ]
        faults += [_("Unknown input: %s") % name for name in given if name not in form.fields]
        if faults:
            raise UserError(faults[0], faults[1:])
        return form.inputs()

    def inputs(self) -> InputsT:
        return self.inputs_model.from_values(self.cleaned_values())

    def cleaned_values(self) -> Values:
        return {
            name: value
            for name, value in self.cleaned_data.items()
            if not isinstance(self.fields[name], forms.FileField)
        }

    def laid_out(self) -> Iterator[dict[str, Any]]:
        for section in self.sections:
            fields = [self[name] for name in section.names if name in self.fields]
            if fields := [bound for bound in fields if not bound.is_hidden]:
                is_used = any(bound.errors or self._differs(bound) for bound in fields)
                cells = [
                    {
                        "field": bound,
                        "is_table": isinstance(bound.field, RowsField | PerimeterField),
                        "condition": self.shown_when.get(bound.name),
                    }
                    for bound in fields
                ]
                yield vars(section) | {"cells": cells, "is_open": is_used or not section.is_folded}

    def _differs(self, bound: forms.BoundField) -> bool:
        try:
            value = bound.field.clean(bound.value()) or None
        except forms.ValidationError:
            return True
        return bound.name not in self.routine and value != (self.defaults[bound.name] or None)

    def described(self, currency: str) -> list[Panel]:
        """Describe the initial values in one table, followed by the inputs that are tables."""
        rows, panels = [], []
        titles = {name: section.title for section in self.sections for name in section.names}
        for name in (name for name in titles if name != "name"):
            field, value = self.fields.get(name), self.initial.get(name)
            other, values = self.shown_when.get(name, (name, [value]))
            if (
                field is None
                or value in (None, "", [], {})
                or self.initial.get(other) not in values
            ):
                continue
            if isinstance(field, RowsField):
                is_same = str(titles[name]) == field.label
                title = field.label if is_same else f"{titles[name]} · {field.label}"
                panels.append(self._table(name, title, field, currency))
            elif not field.widget.is_hidden:
                rows.append({"input": field.label, "value": _in_words(field, value)})
        columns = {"input": tables.Column(_("Input")), "value": tables.Column(_("Value"))}
        table = table_of("inputs", columns, rows, self.network, currency, orderable=False)
        return [Panel(str(_("Inputs")), table=table, is_wide=True, is_folded=True), *panels]

    def _table(self, name: str, title: Any, field: RowsField, currency: str) -> Panel:
        columns = {"row_label": tables.Column("")} if field.row_labels else {}
        columns |= {key: tables.Column(column.label) for key, column in field.columns.items()}
        labels = iter(field.row_labels)
        rows = [
            {key: _in_words(column, row.get(key)) for key, column in field.columns.items()}
            | {"row_label": next(labels, "")}
            for row in self.initial[name]
        ]
        table = table_of(f"input-{name}", columns, rows, self.network, currency, orderable=False)
        return Panel(_("Input: %s") % title, table=table, is_wide=True, is_folded=True)


def _in_words(field: forms.Field, value: Any) -> str:
    if isinstance(field, forms.BooleanField):
        return str(_("yes") if value else _("no"))
    if isinstance(field, PerimeterField):
        return describe(field.widget.network, Perimeter(value or {}))
    if isinstance(field.widget, forms.Select | forms.RadioSelect):
        labels = {str(code): label for code, label in field.widget.choices}
        chosen = value if isinstance(value, list) else [value]
        return ", ".join(str(labels.get(str(code), code or "")) for code in chosen)
    return "" if value is None else str(field.prepare_value(value))
