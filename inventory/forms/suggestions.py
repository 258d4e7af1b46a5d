"""A field of text that suggests the values in use, and accepts any other."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from inventory.codes import CODED_FIELDS, code_of, label_of, labels_of
from inventory.importers.checks import folded, one_line
from inventory.perimeters.selection import Criterion


class SuggestingInput(forms.TextInput):
    def __init__(self, suggestions: Sequence[str]) -> None:
        super().__init__()
        self.suggestions = suggestions

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        list_id = f"suggestions-{name}"
        return format_html(
            '{}<datalist id="{}">{}</datalist>',
            super().render(name, value, (attrs or {}) | {"list": list_id}, renderer),
            list_id,
            format_html_join("", '<option value="{}"></option>', zip(self.suggestions)),
        )


class CriterionValueField(forms.CharField):
    """A structure's value for a perimeter field: shown by its label, and cleaned to its code."""

    def __init__(self, criterion: Criterion) -> None:
        self.key, self.choices = criterion.key, dict(criterion.choices)
        if self.key in CODED_FIELDS and self.key != "county":
            self.choices |= {code: label_of(self.key, code) for code in labels_of(self.key)}
        widget = SuggestingInput(list(self.choices.values()))
        super().__init__(label=criterion.label, max_length=100, required=False, widget=widget)

    def prepare_value(self, value: Any) -> Any:
        return self.choices.get(value, value)

    def to_python(self, value: Any) -> str:
        text = one_line(super().to_python(value) or "")
        if text in self.choices:
            return text
        text = code_of(self.key, text) if self.key in CODED_FIELDS else text
        return next((known for known in self.choices if folded(known) == folded(text)), text)
