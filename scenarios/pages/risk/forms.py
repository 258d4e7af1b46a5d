"""These forms read the Risk page's filter from the address, and override a gravity."""

from typing import Any

import pandas as pd
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import LongSelect
from inventory.attention import REASONS, needing_attention
from inventory.models import Structure
from scenarios.programmes.models import Method
from scenarios.questions.fields import ALL, optional_choice
from scenarios.risk.bands import UNASSESSED
from scenarios.risk.models import CONTRACT, VIEWS, Assessment, Basis, Stake

PICKED = ("band", "danger", "gravity", "unlocated", "structure", "area", "side")
"""A click on a map, grid or chart sets these fields, which have no control."""
PERIMETER = ("centre", "road", "family", "type", "kind", "attention")


def _hidden_number(low: int, high: int) -> forms.IntegerField:
    return forms.IntegerField(
        min_value=low, max_value=high, required=False, widget=forms.HiddenInput
    )


class RiskFilter(forms.Form):
    """A value that is missing or not valid falls back on its default."""

    stake = optional_choice(_("Stake"), VIEWS)
    programme = optional_choice(_("Works"))
    measure = optional_choice(_("Measure"), [("", _("Count")), ("area", _("Deck area"))])
    year = forms.IntegerField(required=False)
    compare = forms.BooleanField(label=_("Compare"), required=False)
    programme_2 = optional_choice(_("Beside it: works"))
    year_2 = optional_choice(_("Beside it: year"))
    centre = optional_choice(_("Centre"))
    road = forms.ChoiceField(label=_("Road"), required=False, widget=LongSelect)
    family, kind = optional_choice(_("Family")), optional_choice(_("Component"))
    type = optional_choice(_("Type"), [ALL, *Structure.Type.choices])
    attention = optional_choice(_("To watch"), [ALL, *REASONS.items()])
    band = _hidden_number(UNASSESSED, 3)
    danger, gravity = _hidden_number(1, 6), _hidden_number(1, 6)
    unlocated, structure = _hidden_number(1, 1), _hidden_number(1, 2**62)
    side = _hidden_number(1, 2)
    """When two grids are compared, this says which one was picked in."""
    area = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(
        self, data: QueryDict, network: Network, assessment: Assessment, structures: pd.DataFrame
    ) -> None:
        super().__init__(data)
        self._network = network
        planned = network.assessments.filter(method__in=Method.values).values_list(
            "pk", "scenario__name", "method", "scenario__inputs__basis"
        )
        kinds = list(network.component_kinds.all())
        has_parts = not all(kind.is_overall for kind in kinds)
        self.by_overall_grade = {
            pk for pk, *_rest, basis in planned if has_parts and basis == Basis.OVERALL
        }
        programmes = [("", Method.NO_WORKS.label)] + [
            (pk, f"{name} · {Method(method).label}")
            for pk, name, method, _basis in planned
            if method != Method.NO_WORKS or pk in self.by_overall_grade
        ]
        self.programmes = {str(pk): label for pk, label in programmes}
        choices = {
            "programme": programmes,
            "programme_2": programmes,
            "year_2": [("", _("The same")), *((year, year) for year in assessment.years)],
            "family": [ALL, *((family.pk, str(family)) for family in network.families.all())],
            "kind": [ALL, *((kind.pk, str(kind)) for kind in kinds)],
            **{
                name: [ALL, *((text, text) for text in sorted(structures[name].unique()) if text)]
                for name in ("centre", "road")
            },
        }
        for name, own in choices.items():
            field: Any = self.fields[name]
            field.choices = own
        self.is_valid()
        self.chosen: dict[str, Any] = {name: self.cleaned_data.get(name) for name in self.fields}
        self.chosen["stake"] = self.chosen["stake"] or Stake.SAFETY.value
        if self.chosen["year"] not in assessment.years:
            self.chosen["year"] = assessment.years[-1 if self.chosen["stake"] == CONTRACT else 0]
        self.errors.clear()

    def clean_area(self) -> list[float] | None:
        """Return the area's west, east, south and north bounds, or None if it is not valid."""
        try:
            bounds = list(map(float, self.cleaned_data["area"].split(",")))
        except ValueError:
            return None
        return bounds if len(bounds) == 4 else None

    def perimeter(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep the structures that match the controls and any pick on the map."""
        chosen = self.chosen
        for name in ("centre", "road", "type"):
            rows = rows[rows[name] == chosen[name]] if chosen[name] else rows
        if chosen["family"]:
            rows = rows[rows["family"] == int(chosen["family"])]
        if chosen["attention"]:
            rows = rows[rows.index.isin(needing_attention(self._network, chosen["attention"]))]
        if area := chosen["area"]:
            rows = rows[
                ((rows["longitude"] - area[0]) % 360 <= area[1] - area[0])
                & rows["latitude"].between(area[2], area[3])
            ]
        return rows[rows.index == chosen["structure"]] if chosen["structure"] else rows

    def narrow(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep the structures that match a pick in the grid or among the bands."""
        for name in ("band", "danger", "gravity"):
            if self.chosen[name] is not None:
                rows = rows[rows[name] == self.chosen[name]]
        return rows[rows["latitude"].isna()] if self.chosen["unlocated"] else rows


class OverrideForm(forms.Form):
    value = forms.TypedChoiceField(coerce=int, empty_value=None, required=False)
    reason = forms.CharField(
        label=_("Reason"),
        max_length=500,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("It is logged, and shown with the risk."),
    )

    def __init__(self, data: QueryDict | None, stake: str, initial: Any) -> None:
        super().__init__(data, initial=initial)
        field: Any = self.fields["value"]
        field.label = _("Target indicator") if stake == CONTRACT else _("Gravity")
        field.choices = [
            ("", _("As computed")),
            *((value, value) for value in range(1, 5 if stake == CONTRACT else 7)),
        ]


class SavedViewForm(forms.Form):
    name = forms.CharField(max_length=60)
    query = forms.CharField(max_length=2000, required=False)
