"""The form in which a user checks how one sheet is read."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import DayInput
from inventory.importers.catalogue import OVERALL, Catalogue
from inventory.importers.checks import squashed
from inventory.importers.grading import IQOA_PARTS
from inventory.importers.headers import YEAR, Headers
from inventory.importers.mapping import ANSWERS, METRIC, UNSTATED, US, Mapping
from inventory.importers.targets import GRADE, GROUPS, TARGETS, is_own_target
from inventory.models import CoreSlice
from inventory.presets.own import ON_SCALE

UNSAID = ("", _("As the file shows"))


def _target_choices(catalogue: Catalogue) -> list[Any]:
    groups: dict[str, list[tuple[str, Any]]] = {part: [] for part in GROUPS}
    for target, spec in TARGETS.items():
        groups["inspection" if target == GRADE else target.partition(".")[0]].append(
            (target, spec.label)
        )
    groups["structure"] += [(target, field.name) for target, field in catalogue.own_targets.items()]
    by_kind = [
        (
            f"grade:{code}",
            gettext("Grade of: %s") % gettext(kind.name) + " (IQOA)" * (code in IQOA_PARTS),
        )
        for code, kind in catalogue.kinds.items()
        if (ON_SCALE not in code or code in IQOA_PARTS) and code != OVERALL
    ]
    named = [(GROUPS[part], choices) for part, choices in groups.items()]
    return [("", _("Not read")), *named, (_("One column a component"), by_kind)]


class MappingForm(forms.Form):
    skip = forms.BooleanField(label=_("Leave this sheet out"), required=False)
    header_row = forms.IntegerField(label=_("Row of the header"), min_value=1, max_value=1000)
    scale = forms.ChoiceField(label=_("Scale of the grades"), required=False)
    inspected_on = forms.DateField(
        label=_("Date, for grades with none"), widget=DayInput(), required=False
    )
    date_order = forms.ChoiceField(
        label=_("Dates"),
        choices=[
            UNSAID,
            ("dmy", _("Day first")),
            ("mdy", _("Month first")),
            ("ymd", _("Year first")),
        ],
        required=False,
    )
    decimal_mark = forms.ChoiceField(
        label=_("Numbers"),
        choices=[UNSAID, (",", _("Decimal comma: 1.234,5")), (".", _("Decimal point: 1,234.5"))],
        required=False,
    )
    epsg = forms.IntegerField(
        label=_("EPSG code of X and Y"), min_value=1, max_value=999_999, required=False
    )
    chloride_unit = forms.ChoiceField(
        label=_("Chloride contents"), choices=[UNSAID, *CoreSlice.Unit.choices], required=False
    )
    units = forms.ChoiceField(
        label=_("Sizes whose header names no unit"),
        choices=[
            ("", _("Metres")),
            (US, _("Feet and miles")),
            (UNSTATED, _("Unknown: leave them unread")),
        ],
        required=False,
    )
    x_axis = forms.ChoiceField(
        label=_("X is"),
        choices=[UNSAID, ("easting", _("The easting")), ("northing", _("The northing"))],
        required=False,
    )
    zero_is_missing = forms.BooleanField(label=_("A grade of 0 means none"), required=False)

    def __init__(
        self,
        data: QueryDict | None,
        mapping: Mapping,
        survey: dict[str, Any],
        catalogue: Catalogue,
        prefix: str,
    ) -> None:
        super().__init__(data, initial=asdict(mapping), prefix=prefix)
        self.mapping, self.survey = mapping, survey
        scales = [
            (code, gettext(spec.name))
            for code, spec in catalogue.scales.items()
            if spec.grades_structures
        ]
        scale: Any = self.fields["scale"]
        scale.choices = [UNSAID, *scales]
        for name in survey["questions"].keys() & {
            "scale",
            "date_order",
            "decimal_mark",
            "chloride_unit",
            "x_axis",
        }:
            asked: Any = self.fields[name]
            asked.choices = [("", _("Choose…")), *asked.choices[1:]]
        if "core.content" not in mapping.columns.values():
            self.fields["chloride_unit"].widget = forms.HiddenInput()
        if not mapping.x_axis and "x_axis" not in survey["questions"]:
            self.fields["x_axis"].widget = forms.HiddenInput()
        if mapping.units == METRIC:
            self.initial["units"] = ""
        choices, headers = _target_choices(catalogue), Headers(catalogue)
        for position, (name, _samples) in enumerate(survey["columns"]):
            field = forms.ChoiceField(
                choices=[*choices, *_own_choice(name, mapping.columns[name], headers, catalogue)],
                required=False,
            )
            field.widget.attrs["aria-label"] = name
            self.fields[f"column-{position}"] = field
            self.initial[f"column-{position}"] = mapping.columns[name]

    def columns(self) -> Iterator[tuple[str, list[str], forms.BoundField]]:
        for position, (name, samples) in enumerate(self.survey["columns"]):
            yield name, samples, self[f"column-{position}"]

    def questions(self) -> Iterator[tuple[str, forms.BoundField | None]]:
        return (
            (text, self[name] if name in self.fields else None)
            for name, text in self.survey["questions"].items()
        )

    def options(self) -> list[forms.BoundField]:
        return [
            self[name]
            for name in ("header_row", *ANSWERS, "skip")
            if name not in self.survey["questions"]
        ]

    def entered(self) -> Mapping:
        """Return the mapping as entered.

        With another header row, its columns are proposed afresh.
        """
        values: dict[str, Any] = {
            name: self.cleaned_data[name] or None for name in ("header_row", *ANSWERS)
        }
        values["inspected_on"] = values["inspected_on"] and values["inspected_on"].isoformat()
        flags = {name: self.cleaned_data[name] for name in ("skip", "zero_is_missing")}
        columns = {name: self.cleaned_data[field.name] for name, _samples, field in self.columns()}
        same_header = values["header_row"] == self.mapping.header_row
        return replace(self.mapping, **values | flags, columns=columns if same_header else {})


def _own_choice(
    name: str, target: str, headers: Headers, catalogue: Catalogue
) -> list[tuple[str, str]]:
    """Return the targets that only this column can have: its year, or the kind that it names."""
    year = YEAR.search(squashed(name))
    choices = {f"year:{year[1]}": gettext("Grade in %s") % year[1]} if year else {}
    if GRADE in headers.meanings(name.partition(" #")[0]):
        this_year = timezone.localdate().year
        choices |= {
            f"year:{graded_in}": gettext("Grade in %s") % graded_in
            for graded_in in range(this_year, this_year - 30, -1)
        }
    if target.startswith("year:"):
        choices[target] = gettext("Grade in %s") % target[5:]
    if is_own_target(target) and target not in catalogue.own_targets:
        choices[target] = name
    if (
        ON_SCALE in target and target.removeprefix("grade:") not in IQOA_PARTS
    ) or target == f"grade:{OVERALL}":
        choices[target] = gettext("Grade of: %s") % name
    return list(choices.items())
