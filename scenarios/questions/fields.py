"""These functions declare the commonest fields of the forms of risk, scenarios and studies."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import NumberField

ALL = ("", _("All"))
"""This choice narrows nothing."""


def whole_number(label: Any, low: int, high: int, **options: Any) -> NumberField:
    return NumberField(low, high, whole=True, label=label, **options)


def optional_number(label: Any, low: float, high: float, **options: Any) -> NumberField:
    return NumberField(low, high, label=label, required=False, **options)


def optional_choice(label: Any, choices: Any = (), **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=choices, required=False, **options)


def choice(label: Any, choices: Any, **options: Any) -> forms.ChoiceField:
    """Return a list that opens on its first choice, unless `initial` names another."""
    options.setdefault("initial", choices[0][0])
    return forms.ChoiceField(label=label, choices=choices, **options)
