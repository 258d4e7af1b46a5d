"""Forms that edit one part of a structure's dossier."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import CellError, UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import DayInput, NumberField
from inventory import editing
from inventory.dossiers.keys import ComponentKey, InspectionKey, RatingKey, StructureKey, WorkKey
from inventory.dossiers.parts import Dossier, Values
from inventory.dossiers.works import is_replacement
from inventory.filters import has_safety_flag
from inventory.forms.parts import PartForm, past_day
from inventory.forms.suggestions import CriterionValueField
from inventory.forms.surveys import ElementForm, HazardForm
from inventory.hazard_codes import SPECIAL_INSPECTIONS
from inventory.importers.catalogue import Catalogue, read_grade, spec_of
from inventory.importers.checks import folded, one_line, structure_number
from inventory.importers.columns import EARLIEST_BUILT
from inventory.importers.dates import YEARS
from inventory.models import Component, ComponentKind, Inspection, Structure
from inventory.models.structures import LARGEST_COST
from inventory.perimeters.selection import criteria
from inventory.works import put_works

CODES = {"scour_code", "posting_code", "posting_level", "fracture_months"}


class StructureForm(PartForm[StructureKey]):
    model = Structure
    sections = {
        _("Identity"): ("number", "former_numbers", "name", "type", "family", "year_built"),
        _("Place"): (
            "centre",
            "road",
            "kilometre_point",
            "latitude",
            "longitude",
            "altitude_m",
            "salt_kg_m2_year",
        ),
        _("Size"): ("length_m", "deck_area_m2", "replacement_value"),
        _("Roads; traffic in vehicles a day, each way"): (
            *(
                "carries",
                "carried_traffic",
                "is_one_way",
                "truck_pct",
                "detour_km",
                "crosses",
                "crossed_traffic",
            ),
        ),
        _("Navigation"): ("over_navigable_water", "navigation_clearance_m", "pier_protection"),
        _("Follow-up"): ("inspection_interval_months", "notes", "is_retired"),
    }
    folded = {
        _("Scour, posting and special inspections"): (
            *("scour_code", "posting_code", "posting_level"),
            *(f"{name}_{end}" for name in SPECIAL_INSPECTIONS for end in ("months", "on")),
        )
    }
    model_fields = tuple(
        name for names in (sections | folded).values() for name in names if name != "family"
    )

    def prepare(self) -> None:
        families = [
            ("", "—"),
            *((family.name, str(family)) for family in self.network.families.all()),
        ]
        self.fields["family"] = forms.ChoiceField(
            label=_("Family"), choices=families, required=False
        )
        typed = {
            criterion.key: CriterionValueField(criterion)
            for criterion in criteria(self.network)
            if criterion.key not in self.fields
        }
        self.fields |= typed
        identity, place, *others = self.sections.items()
        self.sections = dict([identity, place, (_("Perimeters"), tuple(typed)), *others])
        self.fields["inspection_interval_months"].help_text = _("Empty to follow the network's.")
        self.fields["replacement_value"].help_text = _("Empty for the usual value of its size.")
        self.fields["former_numbers"].help_text = _(
            "Separated by “|”. Take out one that was a slip."
        )
        if self.key:
            self.fields["number"].help_text = _("Files that use the old number still find it.")

    def clean_number(self) -> str:
        try:
            return structure_number(one_line(self.cleaned_data["number"]))
        except CellError as error:
            raise forms.ValidationError(str(error)) from error

    def clean_year_built(self) -> int | None:
        year: int | None = self.cleaned_data["year_built"]
        if year is not None and year < EARLIEST_BUILT:
            raise forms.ValidationError(_("Give a year from %s on.") % EARLIEST_BUILT)
        return year

    def clean(self) -> None:
        catalogue = Catalogue(self.network)
        for name in self.cleaned_data.keys() & {"centre", "road"}:
            text = one_line(self.cleaned_data[name])
            # Whoever retypes a structure's own value in another case means to correct it.
            if folded(text) != folded(self.initial.get(name, "")):
                self.cleaned_data[name] = catalogue.place(name, text)
        if [self.cleaned_data.get(name) for name in ("latitude", "longitude")].count(None) == 1:
            self.add_error("longitude", _("Give both coordinates, or neither."))

    def apply(self, dossier: Dossier, values: Values) -> None:
        # A form drawn before a field was added must not clear it.
        unsent = {
            name
            for name, field in self.fields.items()
            if not isinstance(field, forms.BooleanField) and name not in self.data
        }
        values = {name: value for name, value in values.items() if name not in unsent}
        stored = dossier.parts.get(StructureKey(), {})
        if any(
            (values[name] or None) != (stored.get(name) or None) for name in CODES & values.keys()
        ):
            values["coded_on"] = timezone.localdate().isoformat()
        editing.describe_structure(self.network, dossier, values)


def _kinds(network: Network) -> dict[str, ComponentKind]:
    kinds = network.component_kinds.select_related("scale").prefetch_related("scale__grades")
    return {kind.code: kind for kind in kinds}


class ComponentForm(PartForm[ComponentKey]):
    model = Component
    model_fields = (
        "label",
        "quantity",
        "lane_distance_m",
        "cover_mm",
        "cover_deviation_mm",
        "is_retired",
    )

    def prepare(self) -> None:
        kinds = [
            (code, f"{kind} ({self.network.units.worded(kind.get_unit_display())})")
            for code, kind in _kinds(self.network).items()
            if (code == self.key.kind if self.key else not kind.is_overall)
        ]
        self.fields = {
            "kind": forms.ChoiceField(label=_("Kind, and its unit"), choices=kinds),
            **self.fields,
        }
        self.fields["label"].help_text = _("To tell apart several of one kind, such as P1 and P2.")
        self.fields["lane_distance_m"].help_text = _(
            "Only for a pier or wall beside the road beneath."
        )

    def unit_of(self, name: str) -> str:
        """A quantity is in the unit of the kind chosen."""
        if name != "quantity":
            return super().unit_of(name)
        kind = _kinds(self.network).get(self.key.kind if self.key else self.data.get("kind", ""))
        return super().unit_of(kind.unit if kind else "")

    def values_of(self, dossier: Dossier, key: ComponentKey) -> Values:
        return dossier.parts[key] | {"kind": key.kind, "label": key.label}

    def apply(self, dossier: Dossier, values: Values) -> None:
        key = ComponentKey.of(values.pop("kind"), one_line(values.pop("label")))
        editing.put(dossier, self.key, key, values, _("Another component has this kind and label."))


class InspectionRecordForm(PartForm[InspectionKey]):
    model = Inspection
    model_fields: tuple[str, ...] = ("type", "inspector", "notes", "safety_flag")

    date = forms.DateField(label=_("Date"), widget=DayInput(), validators=[past_day])

    def prepare(self) -> None:
        """Add a grade for each component, and for each kind that the structure lacks."""
        if not has_safety_flag(self.network):
            self.model_fields = tuple(name for name in self.model_fields if name != "safety_flag")
            del self.fields["safety_flag"]
        self.kinds = _kinds(self.network)
        own = self.dossier.keys_of(ComponentKey)
        self.rated: dict[str, ComponentKey] = {}
        for code, kind in self.kinds.items():
            for component in [key for key in own if key.kind == code] or [ComponentKey.of(code)]:
                name = f"grade-{code}-{component.label.encode().hex()}"
                self.rated[name] = component
                self.fields[name] = _grade_field(kind, f"{kind} {component.label}".strip())
        usual = [
            name
            for name, component in self.rated.items()
            if component in own or self.kinds[component.kind].is_overall or not own
        ]
        self.sections = {_("Inspection"): ("date", *self.model_fields), _("Grades"): tuple(usual)}
        self.folded = {
            _("Components that it does not have yet"): [
                name for name in self.rated if name not in usual
            ]
        }

    def values_of(self, dossier: Dossier, key: InspectionKey) -> Values:
        ratings = {
            name: dossier.parts.get(RatingKey.of(key.day, component.kind, component.label), {})
            for name, component in self.rated.items()
        }
        grades = {
            name: rating.get("value", rating.get("grade")) for name, rating in ratings.items()
        }
        return dossier.parts[key] | {"date": key.day} | grades

    def apply(self, dossier: Dossier, values: Values) -> None:
        day, grades = values.pop("date"), {name: values.pop(name) for name in self.rated}
        if self.key and self.key.day != day:
            values["year_only"] = False
        editing.put(
            dossier,
            self.key,
            InspectionKey.of(day),
            values,
            _("There is an inspection on this date already."),
        )
        for name, component in self.rated.items():
            rating = RatingKey.of(day, component.kind, component.label)
            dossier.parts.pop(rating, None)
            if grades[name] not in (None, ""):
                reading = read_grade(str(grades[name]), spec_of(self.kinds[component.kind].scale))
                dossier.update(component, {})
                dossier.update(rating, {"grade": reading.grade, "value": reading.value})


def _grade_field(kind: ComponentKind, label: str) -> forms.Field:
    grades = list(kind.scale.grades.all())
    label = f"{label} ({kind.scale.code.upper()})" if kind.is_overall else label
    if kind.scale.highest_value is not None:
        lowest = min(grade.lowest_value or 0 for grade in grades)
        return forms.FloatField(
            label=label, required=False, min_value=lowest, max_value=kind.scale.highest_value
        )
    choices = [("", _("Not assessed")), *((grade.code, grade.label) for grade in grades)]
    return forms.ChoiceField(label=label, required=False, choices=choices)


class WorkForm(PartForm[WorkKey]):
    description = forms.CharField(label=_("Works"), max_length=200)
    year = forms.IntegerField(label=_("Year"), min_value=YEARS.start, required=False)
    done_on = forms.DateField(
        label=_("Or the day they ended"),
        widget=DayInput(),
        required=False,
        validators=[past_day],
        help_text=_("Needed if the structure was inspected in the same year."),
    )
    cost = NumberField(0, LARGEST_COST, label=_("Cost"), required=False)

    def prepare(self) -> None:
        self.kinds = _kinds(self.network)
        components = self.dossier.keys_of(ComponentKey)
        choices = [
            (f"{key.kind}|{key.label}", f"{self.kinds[key.kind]} {key.label}".strip())
            for key in components
        ]
        grades = dict.fromkeys(
            grade.code for key in components for grade in self.kinds[key.kind].scale.grades.all()
        )
        self.fields["component"] = forms.ChoiceField(
            label=_("Component"), choices=[("", _("None in particular")), *choices], required=False
        )
        self.fields["result_grade"] = forms.ChoiceField(
            label=_("Its grade after the works"),
            choices=[("", _("Unknown")), *((code, code) for code in grades)],
            required=False,
            help_text=_("Forecasts restart from it, until the next inspection."),
        )
        self.fields["is_replacement"] = forms.BooleanField(
            label=_("Replacement of the whole structure"),
            required=False,
            help_text=_("Every component is then as new, and the structure's age restarts."),
        )

    def clean(self) -> None:
        values = self.cleaned_data
        year, day = values.get("year"), values.get("done_on")
        if not (year or day or self.errors) or (year and day and year != day.year):
            self.add_error("year", _("Give the year, or a day within it."))
        elif year and year > timezone.localdate().year:
            self.add_error("year", _("This date is in the future."))
        kind = self.kinds.get(values.get("component", "").partition("|")[0])
        if values.get("is_replacement") and kind and not kind.is_overall:
            self.add_error(
                "component", _("A replacement of the whole structure names no component.")
            )
        if (grade := values.get("result_grade")) and not (
            kind and kind.scale.grades.filter(code=grade)
        ):
            self.add_error("result_grade", _("Choose a component, and a grade of its scale."))

    def values_of(self, dossier: Dossier, key: WorkKey) -> Values:
        values = dossier.parts[key]
        return values | {
            "year": None if key.day else int(key.year),
            "done_on": key.day,
            "description": key.description,
            "component": key.kind and f"{key.kind}|{key.label}",
            "is_replacement": is_replacement(key, values),
        }

    def apply(self, dossier: Dossier, values: Values) -> None:
        year, day = values.pop("year"), values.pop("done_on")
        kind, _bar, label = values.pop("component").partition("|")
        key = WorkKey.of(day or str(year), one_line(values.pop("description")), kind, label)
        if key.component and key.component not in dossier.parts:
            raise UserError(
                _("Someone has moved or deleted this component since you opened the form.")
            )
        put_works(dossier, self.key, key, values)


class MergeForm(forms.Form):
    number = forms.CharField(
        label=_("Number of the structure to merge into this one"),
        help_text=_(
            "Its inspections, works, files, numbers, overrides and planned works come here, and it "
            "leaves the list. You see both records first."
        ),
    )

    def __init__(self, data: Any, kept: Structure) -> None:
        super().__init__(data)
        self._kept = kept

    def clean_number(self) -> Structure:
        kept, number = self._kept, self.cleaned_data["number"]
        found = kept.network.structures.filter(number__iexact=number).exclude(pk=kept.pk)
        found = found.filter(region__in=[kept.region, ""]) if kept.region else found
        if len(found) != 1:
            raise forms.ValidationError(_("No other structure has this number, or several have."))
        return found[0]


FORMS: dict[str, type[PartForm[Any]]] = {
    "structure": StructureForm,
    "component": ComponentForm,
    "inspection": InspectionRecordForm,
    "work": WorkForm,
    "hazard": HazardForm,
    "element": ElementForm,
}
