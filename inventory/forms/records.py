"""Forms that edit one part of a structure's dossier."""

from datetime import date

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import CellError, UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import AmountField, DayInput
from inventory import editing
from inventory.dossiers.parts import STRUCTURE, Dossier, Key, Values
from inventory.forms.parts import PartForm
from inventory.importers.catalogue import read_grade, spec_of
from inventory.importers.checks import one_line, structure_number
from inventory.models import Component, ComponentKind, Inspection, Structure


class StructureForm(PartForm):
    model = Structure
    sections = {
        _("Identity"): ("number", "name", "type", "family", "year_built"),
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
    model_fields = tuple(name for names in sections.values() for name in names if name != "family")

    def prepare(self) -> None:
        families = [("", "—"), *((each.name, str(each)) for each in self.network.families.all())]
        self.fields["family"] = forms.ChoiceField(
            label=_("Family"), choices=families, required=False
        )
        self.fields["inspection_interval_months"].help_text = _("Empty to follow the network's.")
        self.fields["replacement_value"].help_text = _("Empty for the usual value of its size.")
        if self.key:
            self.fields["number"].help_text = _("Files that use the old number still find it.")

    def clean_number(self) -> str:
        try:
            return structure_number(one_line(self.cleaned_data["number"]))
        except CellError as error:
            raise forms.ValidationError(str(error)) from error

    def clean(self) -> None:
        if [self.cleaned_data.get(name) for name in ("latitude", "longitude")].count(None) == 1:
            self.add_error("longitude", _("Give both coordinates, or neither."))

    def apply(self, dossier: Dossier, values: Values) -> None:
        editing.describe_structure(self.network, dossier, values)


def _kinds(network: Network) -> dict[str, ComponentKind]:
    kinds = network.component_kinds.select_related("scale").prefetch_related("scale__grades")
    return {kind.code: kind for kind in kinds}


class ComponentForm(PartForm):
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
            (code, f"{kind} ({kind.get_unit_display()})")
            for code, kind in _kinds(self.network).items()
            if (code == self.key[1] if self.key else not kind.is_overall)
        ]
        self.fields = {
            "kind": forms.ChoiceField(label=_("Kind, and its unit"), choices=kinds),
            **self.fields,
        }
        self.fields["label"].help_text = _("To tell apart several of one kind, such as P1 and P2.")
        self.fields["lane_distance_m"].help_text = _(
            "Only for a pier or wall beside the road beneath."
        )

    def values_of(self, dossier: Dossier, key: Key) -> Values:
        return dossier.parts[key] | {"kind": key[1], "label": key[2]}

    def apply(self, dossier: Dossier, values: Values) -> None:
        key = ("component", values.pop("kind"), one_line(values.pop("label")))
        editing.put(dossier, self.key, key, values, _("Another component has this kind and label."))


def _not_in_future(day: date) -> None:
    if day > timezone.localdate():
        raise forms.ValidationError(_("This date is in the future."))


class InspectionForm(PartForm):
    model = Inspection
    model_fields = ("type", "inspector", "notes", "safety_flag")

    date = forms.DateField(label=_("Date"), widget=DayInput(), validators=[_not_in_future])

    def prepare(self) -> None:
        """A grade for each component, and for each kind that the structure does not have yet."""
        self.kinds = _kinds(self.network)
        own = [key[1:] for key in self.dossier.keys_of("component")]
        self.rated: dict[str, tuple[str, ...]] = {}
        for code, kind in self.kinds.items():
            for component in [each for each in own if each[0] == code] or [(code, "")]:
                name = f"grade-{code}-{component[1].encode().hex()}"
                self.rated[name] = component
                self.fields[name] = _grade_field(kind, f"{kind} {component[1]}".strip())
        usual = [
            n for n, c in self.rated.items() if c in own or self.kinds[c[0]].is_overall or not own
        ]
        self.sections = {_("Inspection"): ("date", *self.model_fields), _("Grades"): tuple(usual)}
        self.folded = {
            _("Components that it does not have yet"): [n for n in self.rated if n not in usual]
        }

    def values_of(self, dossier: Dossier, key: Key) -> Values:
        ratings = {
            name: dossier.parts.get(("rating", key[1], *each), {})
            for name, each in self.rated.items()
        }
        grades = {
            name: rating.get("value", rating.get("grade")) for name, rating in ratings.items()
        }
        return dossier.parts[key] | {"date": key[1]} | grades

    def apply(self, dossier: Dossier, values: Values) -> None:
        day, grades = values.pop("date"), {name: values.pop(name) for name in self.rated}
        if self.key and self.key[1] != day:
            values["year_only"] = False
        editing.put(
            dossier,
            self.key,
            ("inspection", day),
            values,
            _("There is an inspection on this date already."),
        )
        for name, (code, label) in self.rated.items():
            dossier.parts.pop(("rating", day, code, label), None)
            if grades[name] not in (None, ""):
                reading = read_grade(str(grades[name]), spec_of(self.kinds[code].scale))
                dossier.update(("component", code, label), {})
                dossier.update(
                    ("rating", day, code, label), {"grade": reading.grade, "value": reading.value}
                )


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


class WorkForm(PartForm):
    description = forms.CharField(label=_("Works"), max_length=200)
    year = forms.IntegerField(label=_("Year"), min_value=1700, required=False)
    done_on = forms.DateField(
        label=_("Or the day they ended"),
        widget=DayInput(),
        required=False,
        validators=[_not_in_future],
    )
    cost = AmountField(label=_("Cost"), required=False)

    def prepare(self) -> None:
        self.kinds = _kinds(self.network)
        components = [key[1:] for key in self.dossier.keys_of("component")]
        choices = [
            ("|".join(each), f"{self.kinds[each[0]]} {each[1]}".strip()) for each in components
        ]
        grades = dict.fromkeys(
            g.code for code, _label in components for g in self.kinds[code].scale.grades.all()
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

    def clean(self) -> None:
        values = self.cleaned_data
        year, day = values.get("year"), values.get("done_on")
        if not (year or day or self.errors) or (year and day and year != day.year):
            self.add_error("year", _("Give the year, or a day within it."))
        elif year and year > timezone.localdate().year:
            self.add_error("year", _("This date is in the future."))
        kind = self.kinds.get(values.get("component", "").partition("|")[0])
        if (grade := values.get("result_grade")) and not (
            kind and kind.scale.grades.filter(code=grade)
        ):
            self.add_error("result_grade", _("Choose a component, and a grade of its scale."))

    def values_of(self, dossier: Dossier, key: Key) -> Values:
        _part, when, code, label, description = key
        dated = {"done_on": when} if len(when) > 4 else {"year": int(when)}
        return (
            dossier.parts[key]
            | dated
            | {"description": description, "component": code and f"{code}|{label}"}
        )

    def apply(self, dossier: Dossier, values: Values) -> None:
        year, day = values.pop("year"), values.pop("done_on")
        code, _bar, label = values.pop("component").partition("|")
        if code and ("component", code, label) not in dossier.parts:
            raise UserError(
                _("Someone has moved or deleted this component since you opened the form.")
            )
        key = ("work", day or str(year), code, label, one_line(values.pop("description")))
        editing.put(dossier, self.key, key, values, _("These works are recorded already."))


class MergeForm(forms.Form):
    number = forms.CharField(
        label=_("Number of the structure to merge into this one"),
        help_text=_(
            "Its inspections, works, files and numbers come here, and it leaves the list. "
            "This cannot be undone, "
            "and campaigns that touched either can no longer be withdrawn."
        ),
    )


FORMS: dict[str, type[PartForm]] = {
    STRUCTURE[0]: StructureForm,
    "component": ComponentForm,
    "inspection": InspectionForm,
    "work": WorkForm,
}
