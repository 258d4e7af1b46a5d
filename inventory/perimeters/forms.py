"""Form fields that choose a perimeter, from drop-down lists of tick boxes."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.datastructures import MultiValueDict
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import Criterion, criteria
from inventory.perimeters.text import read_pairs, read_text

SEARCHED_FROM = 12
"""A list of this many tick boxes or more has a search box."""

Pairs = list[tuple[str, str]]
"""The keys and values ticked, before they are checked."""


class _Checklist:
    """The tick boxes of one field. A ticked value that no structure has any more stays shown."""

    def __init__(
        self, criterion: Criterion, ticked: Collection[str], name: str, prefix: str = ""
    ) -> None:
        self.label = criterion.label
        labels = {**{value: value for value in ticked}, **criterion.choices}
        self.ticked = [labels[value] for value in ticked]
        self.size = len(labels)
        # Django would render two templates for each of hundreds of roads.
        self.boxes = format_html_join(
            "",
            '<label><input type="checkbox" name="{}" value="{}"{}> {}</label>',
            (
                (name, prefix + value, " checked" * (value in ticked), label)
                for value, label in labels.items()
            ),
        )


def _dropdown(label: str, checklists: Sequence[_Checklist], empty: str) -> dict[str, Any]:
    summaries = [
        labelled(checklist.label, names) if checklists[1:] else names
        for checklist in checklists
        if (names := ", ".join(checklist.ticked))
    ]
    return {
        "label": label,
        "checklists": checklists,
        "empty": empty,
        "summary": " · ".join(summaries),
        "is_searched": sum(checklist.size for checklist in checklists) >= SEARCHED_FROM,
    }


def _render(dropdowns: Sequence[Mapping[str, Any]], has_labels: bool) -> SafeString:
    context = {"dropdowns": dropdowns, "has_labels": has_labels}
    return render_to_string("inventory/perimeter.html", context)


def _values_given(data: Any, name: str) -> list[Any]:
    values = data.getlist(name) if isinstance(data, MultiValueDict) else data.get(name)
    return [value for value in (values if isinstance(values, list) else [values]) if value]


class CriterionWidget(forms.SelectMultiple):
    """One field's values, as a drop-down list of tick boxes."""

    def __init__(self, criterion: Criterion) -> None:
        super().__init__()
        self.criterion = criterion

    def id_for_label(self, id_: str, index: str = "0") -> str:
        return ""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return _values_given(data, name)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        checklist = _Checklist(self.criterion, value or [], name)
        return _render([_dropdown(checklist.label, [checklist], gettext("All"))], has_labels=False)


class PerimeterWidget(forms.Widget):
    """Sends each tick as `name=key=value` or, in a query string, as `key=value`."""

    def __init__(self, network: Network, in_one_cell: bool, in_query: bool) -> None:
        super().__init__()
        self.network, self.in_one_cell, self.in_query = network, in_one_cell, in_query

    @cached_property
    def available(self) -> list[Criterion]:
        return criteria(self.network)

    def id_for_label(self, id_: str) -> str:
        return ""

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        """Return the ticks as pairs, or the mapping or the text that a program gives instead."""
        if self.in_query:
            keys = [criterion.key for criterion in self.available]
            return [(key, value) for key in keys for value in _values_given(data, key)]
        return _values_given(data, name) if isinstance(data, MultiValueDict) else data.get(name)

    def pairs(self, value: Any) -> Pairs:
        """Return the keys and values of a perimeter, its JSON, its text, or a list of ticks."""
        if isinstance(value, str):
            value = read_text(self.available, value)
        if isinstance(value, Perimeter):
            value = value.root
        if isinstance(value, Mapping):
            return [(key, str(given)) for key in value for given in _as_list(value[key])]
        pairs: Pairs = []
        for tick in _as_list(value or []):
            if isinstance(tick, str):
                key, _equals, given = tick.partition("=")
                pairs.append((key, given))
            else:
                pairs += [tick] if isinstance(tick, tuple) else self.pairs(_as_mapping(tick))
        return pairs

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        pairs = self.pairs(value)
        known = {criterion.key for criterion in self.available}
        # A removed field stays ticked and is refused, rather than silently widening the perimeter.
        gone = [Criterion(key, key, {}, False) for key in dict(pairs) if key not in known]
        checklists = []
        for criterion in [*self.available, *gone]:
            ticked = [given for key, given in pairs if key == criterion.key]
            sent_as = (criterion.key, "") if self.in_query else (name, f"{criterion.key}=")
            if criterion.is_used or ticked:
                checklists.append(_Checklist(criterion, ticked, *sent_as))
        if self.in_one_cell:
            whole = _dropdown(gettext("Perimeter"), checklists, gettext("Whole network"))
            return _render([whole], has_labels=False)
        dropdowns = [
            _dropdown(checklist.label, [checklist], gettext("All")) for checklist in checklists
        ]
        return _render(dropdowns, has_labels=True)


def _as_list(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [given]


def _as_mapping(given: Any) -> Mapping[str, Any] | Perimeter:
    if not isinstance(given, Mapping | Perimeter):
        raise UserError(gettext("“%s” is not a perimeter such as owner=01;road=I-95,I-70.") % given)
    return given


class PerimeterField(forms.Field):
    """Cleans to a `Perimeter`, which is empty when nothing is ticked.

    It shows a drop-down for each field that the network uses or, `in_one_cell`, a single one for a
    row of a table. `in_query`, it reads the same address as the list of structures.
    """

    input_type = "perimeter"
    widget: PerimeterWidget

    def __init__(
        self, network: Network, *, in_one_cell: bool = False, in_query: bool = False, **kwargs: Any
    ) -> None:
        kwargs.setdefault("label", _("Perimeter"))
        super().__init__(
            widget=PerimeterWidget(network, in_one_cell, in_query), required=False, **kwargs
        )

    def to_python(self, value: Any) -> Perimeter:
        try:
            return read_pairs(self.widget.available, self.widget.pairs(value))
        except UserError as error:
            raise forms.ValidationError(str(error)) from error

    def has_changed(self, initial: Any, data: Any) -> bool:
        return set(self.widget.pairs(initial)) != set(self.widget.pairs(data))
