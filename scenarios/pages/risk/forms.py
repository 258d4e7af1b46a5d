"""These forms read the Risk page's filter from the address, and override a gravity."""

from collections.abc import Collection, Iterable
from typing import Any

import pandas as pd
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from inventory.attention import needing_attention, reason_labels
from inventory.hazard_codes import Level
from inventory.perimeters.selection import ids_within
from scenarios.pages.perimeters import PerimeterForm
from scenarios.pages.risk.programmes import NO_WORKS, ProgrammeChoices
from scenarios.questions.fields import ALL, optional_choice
from scenarios.risk.bands import UNASSESSED
from scenarios.risk.models import CONTRACT, VIEWS, Assessment, Stake
from scenarios.risk.services.cartography import AGEING, cause_name
from scenarios.risk.shares.ranges import ClassRange, class_ranges, range_of, single_class
from scenarios.stock.hazards import flagged, standing_hazards

PICKED = ("band", "danger", "gravity", "unlocated", "structure", "area", "side")
"""A click on a map, grid or chart sets these fields, which have no control."""


FLAG_LABELS = {
    "scour_critical": _("Scour-critical"),
    "posted": _("Posted for load"),
    "closed": _("Closed to traffic"),
    "fracture_critical": _("Fracture-critical"),
    Level.UNEVALUATED.value: _("Not evaluated for a hazard"),
}


def _hidden_number(low: int, high: int) -> forms.IntegerField:
    return forms.IntegerField(
        min_value=low, max_value=high, required=False, widget=forms.HiddenInput
    )


def _years_shown(
    network: Network, assessment: Assessment, programme: str, known: Collection[str]
) -> range:
    """Return the years assessed, with those of the programme chosen, which may run longer."""
    ends = [assessment.first_year, assessment.last_year]
    if programme and programme in known:
        ends += network.assessments.values_list("first_year", "last_year").get(pk=programme)
    return range(min(ends), max(ends) + 1)


class RiskFilter(forms.Form):
    """A value that is missing or not valid falls back on its default."""

    stake = optional_choice(_("Stake"), VIEWS)
    programme = optional_choice(_("Works"))
    measure = optional_choice(_("Measure"), [("", _("Count")), ("area", _("Deck area"))])
    year = forms.IntegerField(required=False)
    compare = forms.BooleanField(label=_("Compare"), required=False)
    programme_2 = optional_choice(_("Beside it: works"))
    year_2 = optional_choice(_("Beside it: year"))
    kind = optional_choice(_("Component"))
    classes = optional_choice(_("List by chance of being"))
    attention = optional_choice(_("To watch"))
    cause = optional_choice(_("Governed by"))
    flag = optional_choice(_("Known to be"), [ALL, *FLAG_LABELS.items()])
    band = _hidden_number(UNASSESSED, 3)
    danger, gravity = _hidden_number(1, 6), _hidden_number(1, 6)
    unlocated, structure = _hidden_number(1, 1), _hidden_number(1, 2**62)
    side = _hidden_number(1, 2)
    """When two grids are compared, this says which one was picked in."""
    area = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: QueryDict, network: Network, assessment: Assessment) -> None:
        super().__init__(data)
        self._network, self.scope = network, PerimeterForm(data, network)
        kinds = list(network.component_kinds.all())
        self.programmes = ProgrammeChoices(network, len({kind.is_overall for kind in kinds}) == 2)
        labels, classes = self.programmes.labels, assessment.rests_on.classes or []
        self.years = _years_shown(network, assessment, data.get("programme", ""), labels)
        singles = {condition.key: single_class(condition) for condition in classes}
        offered = class_ranges(classes)
        better = [range_of(classes, key, or_better=True) for key in singles]
        self._ranges = singles | offered | {found.code: found for found in better}
        self._reasons = reason_labels(network)
        self._set_choices(
            attention=[ALL, *self._reasons.items()],
            programme=labels.items(),
            programme_2=labels.items(),
            year_2=[("", _("The same")), *((year, year) for year in self.years)],
            kind=[ALL, *((kind.pk, str(kind)) for kind in kinds)],
            classes=[(code, code) for code in self._ranges],
            cause=[
                ALL,
                *((code, cause_name(code)) for code in (AGEING, *assessment.rests_on.hazards)),
            ],
        )
        self.is_valid()
        self.chosen: dict[str, Any] = {name: self.cleaned_data.get(name) for name in self.fields}
        chosen = self.chosen
        chosen["stake"] = chosen["stake"] or Stake.SAFETY.value
        if chosen["year"] not in self.years:
            chosen["year"] = assessment.years[-1 if chosen["stake"] == CONTRACT else 0]
        self.errors.clear()

        first, second = chosen["programme"] or NO_WORKS, chosen["programme_2"] or NO_WORKS
        self.shown = self.programmes.paired(first, second) if chosen["compare"] else (first, first)
        """These are the codes of the programmes on the two sides."""
        offered |= {self.class_range.code: self.class_range} if self.class_range else {}
        self._set_choices(
            programme=self.programmes.offered(first),
            programme_2=self.programmes.offered(second if second in self.shown else "", first),
            classes=[
                ("", _("At high risk")),
                *((code, own.label) for code, own in offered.items()),
            ],
        )

    def _set_choices(self, **choices: Iterable[tuple[Any, Any]]) -> None:
        for name, own in choices.items():
            field: Any = self.fields[name]
            field.choices = list(own)

    @property
    def class_range(self) -> ClassRange | None:
        """Return the condition classes by whose chance the structures are listed, if any."""
        return self._ranges.get(self.chosen["classes"])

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
        if self.scope.perimeter:
            rows = rows[rows.index.isin(ids_within(self._network, self.scope.perimeter))]
        if chosen["attention"]:
            rows = rows[rows.index.isin(needing_attention(self._network, chosen["attention"]))]
        if chosen["flag"]:
            rows = rows[rows.index.isin(flagged(standing_hazards(self._network), chosen["flag"]))]
        if area := chosen["area"]:
            rows = rows[
                ((rows["longitude"] - area[0]) % 360 <= area[1] - area[0])
                & rows["latitude"].between(area[2], area[3])
            ]
        return rows[rows.index == chosen["structure"]] if chosen["structure"] else rows

    @property
    def perimeter_name(self) -> str:
        """Return in words all that limits the structures counted."""
        chosen, scope = self.chosen, self.scope
        phrases = [scope.name] if scope.perimeter else []
        if chosen["attention"]:
            reason = (
                _("any reason")
                if chosen["attention"] == "any"
                else self._reasons[chosen["attention"]]
            )
            phrases.append(labelled(self["attention"].label, reason))
        if chosen["flag"]:
            phrases.append(str(FLAG_LABELS[chosen["flag"]]))
        if chosen["cause"]:
            phrases.append(labelled(self["cause"].label, cause_name(chosen["cause"])))
        if chosen["area"] or chosen["structure"]:
            phrases.append(str(_("Selected on the map")))
        phrases = phrases or [scope.name]
        if chosen["kind"]:
            kind = self._network.component_kinds.get(pk=chosen["kind"])
            phrases.append(labelled(self["kind"].label, kind))
        return " · ".join(phrases)

    def of_cause(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[rows["cause"] == self.chosen["cause"]] if self.chosen["cause"] else rows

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
