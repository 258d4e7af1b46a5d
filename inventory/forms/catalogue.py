"""Forms for a network's families, intervals and scales."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from inventory.models import InspectionIntervals
from inventory.presets.own import MOST_GRADES, own_scale
from inventory.presets.specs import GradeSpec, ScaleSpec

GRADE_COLUMNS = ("code", "lowest_value", "indicator", "is_urgent")


class NewFamilyForm(forms.Form):
    name = forms.CharField(label=_("New family"), max_length=100)


class OwnFieldForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    header = forms.CharField(
        label=_("Header in files"),
        max_length=200,
        required=False,
        help_text=_(
            "If it differs from the name. It may be a column of NBI files, such as TOLL_020."
        ),
    )


class IntervalsForm(forms.ModelForm):
    class Meta:
        model = InspectionIntervals
        fields = ["routine_months", "detailed_months"]


class ScaleForm(forms.Form):
    """A name, and a grid with a row for each grade."""

    name = forms.CharField(label=_("Name of the scale"), max_length=100)
    highest_value = forms.FloatField(
        label=_("Highest value, for a continuous index"),
        required=False,
        help_text=_("Such as 100. Then give each class its lowest value."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for row in range(MOST_GRADES):
            cells = {
                "code": forms.CharField(label=_("Grade"), max_length=20, required=False),
                "lowest_value": forms.FloatField(label=_("Lowest value"), required=False),
                "indicator": forms.FloatField(
                    label=_("Indicator"), min_value=1, max_value=4, required=False
                ),
                "is_urgent": forms.BooleanField(label=_("Urgent"), required=False),
            }
            for column, field in cells.items():
                field.widget.attrs["aria-label"] = f"{field.label} {row + 1}"
                self.fields[f"{column}-{row}"] = field

    def grid(self) -> list[list[forms.BoundField]]:
        return [[self[f"{column}-{row}"] for column in GRADE_COLUMNS] for row in range(MOST_GRADES)]

    def scale(self) -> ScaleSpec:
        values = self.cleaned_data
        rows = [
            {column: values[f"{column}-{row}"] for column in GRADE_COLUMNS}
            for row in range(MOST_GRADES)
        ]
        for row in rows:
            row["indicator"] = row["indicator"] or 0
        grades = [
            GradeSpec(**row)
            for row in rows
            if row["code"] or row["indicator"] or row["lowest_value"] is not None
        ]
        return own_scale(values["name"], grades, values["highest_value"])
