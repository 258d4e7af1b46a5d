"""What a program gives a form is checked for its types, and for what can be stored."""

from functools import reduce

import pytest
from django import forms
from django.utils import translation

from bridgeapp.errors import UserError
from bridgeapp.ui.json_values import require_storable, type_errors
from bridgeapp.ui.rows import RowsField

FIELDS = {
    "budget": forms.FloatField(),
    "name": forms.CharField(),
    "roads": forms.MultipleChoiceField(),
    "targets": RowsField({"share": forms.FloatField(), "is_firm": forms.BooleanField()}),
    "file": forms.FileField(),
}


def nested(levels):
    return reduce(lambda inner, _level: [inner], range(levels), 1)


def test_values_that_the_fields_can_read_pass():
    given = {"budget": "1,5", "name": 12, "roads": ("A1",), "targets": [{"share": None}]}
    assert list(type_errors(FIELDS, given)) == []
    require_storable(given | {"deep": nested(7), "large": 10**299, "lines": "a\nb", "on": True})


def test_each_value_of_the_wrong_type_is_named_with_its_row():
    given = {"budget": True, "roads": "A1", "targets": [{}, {"is_firm": 1, "a": 1}], "file": "a"}
    assert list(type_errors(FIELDS, given)) == [
        "budget: Give a number.",
        "roads: Give a list of choices.",
        "targets[1]: is_firm: Give true or false.",
        "targets[1]: Unknown input: a",
        "Unknown input: file",
    ]


@pytest.mark.parametrize("rows", [{}, "a", [1], [{}, None]])
def test_rows_that_are_no_list_of_objects_are_refused_once_in_the_reader_s_language(rows):
    with translation.override("fr"):
        sentence = translation.gettext("Give a list of rows.")
        assert list(type_errors(FIELDS, {"targets": rows})) == [f"targets: {sentence}"]
    assert "Give" not in sentence


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ({"a": ["b\0"]}, "NUL"),
        ({"\ud800": 1}, "surrogate"),
        ([{"a": float("nan")}], "not a number"),
        (-1e301, "too large"),
        ([10**400], "too large"),
        (nested(9), "too deeply"),
        ({"a": [[[[[[[{"b": 1}]]]]]]]}, "too deeply"),
    ],
    ids=range(7),
)
def test_what_cannot_be_stored_is_refused(value, cause):
    with pytest.raises(UserError, match=cause):
        require_storable(value)
