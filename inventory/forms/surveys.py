"""These forms edit a hazard's assessment, and an element's quantities."""

from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import CellError
from bridgeapp.ui.forms import DayInput, NumberField
from inventory import editing
from inventory.dossiers.keys import ElementKey, HazardKey
from inventory.dossiers.parts import Dossier, Values
from inventory.elements import STATES, checked_quantities, element_number
from inventory.forms.parts import PartForm, past_day
from inventory.hazard_codes import Hazard, hazard_name
from inventory.hazards import hazard_code, hazard_spellings
from inventory.models import ElementRecord, HazardAssessment


class HazardForm(PartForm[HazardKey]):
    model, model_fields = HazardAssessment, ("level", "source", "notes")
    hazard = forms.ChoiceField(label=_("Hazard"), required=False)
    own_name = forms.CharField(label=_("Or a hazard of your own"), max_length=60, required=False)
    date = forms.DateField(label=_("Assessment date"), widget=DayInput(), validators=[past_day])

    def prepare(self) -> None:
        self._spellings = hazard_spellings(self.network)
        codes = dict.fromkeys([*Hazard.values, *self._spellings.values()])
        choices = [("", "—"), *((code, hazard_name(code)) for code in codes)]
        self.fields["hazard"].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["hazard"] or self.cleaned_data["own_name"]):
            self.add_error("hazard", _("Choose a hazard, or name one."))

    def values_of(self, dossier: Dossier, key: HazardKey) -> Values:
        return dossier.parts[key] | {"hazard": key.hazard, "date": key.day}

    def apply(self, dossier: Dossier, values: Values) -> None:
        own, chosen = values.pop("own_name"), values.pop("hazard")
        key = HazardKey.of(values.pop("date"), hazard_code(own, self._spellings) if own else chosen)
        editing.put(
            dossier, self.key, key, values, _("This hazard has an assessment of that date.")
        )


class ElementForm(PartForm[ElementKey]):
    date = forms.DateField(label=_("Date"), widget=DayInput(), validators=[past_day])
    element = forms.CharField(label=_("Element number"), max_length=10)
    parent = forms.CharField(
        label=_("Parent element"),
        max_length=10,
        required=False,
        help_text=_("Only for a coating or a wearing surface."),
    )

    def prepare(self) -> None:
        for field in ElementRecord._meta.fields:
            if field.name in ("total", *STATES):
                label = str(field.verbose_name).capitalize()
                self.fields[field.name] = NumberField(0, 1e9, label=label, required=False)
        days = [key.day for key in self.dossier.keys_of(ElementKey)]
        self.fields["date"].initial = max(days, default=None)

    def clean(self) -> None:
        if self.errors:
            return
        values, name = self.cleaned_data, "element"
        try:
            for name in ("parent", "element"):
                values[name] = element_number(values[name])
            if not values["element"]:
                raise CellError(_("not an element's number, such as 12 or 515"))
            name = "total"
            values |= checked_quantities(values)
        except CellError as error:
            self.add_error(name, str(error))

    def values_of(self, dossier: Dossier, key: ElementKey) -> Values:
        return dossier.parts[key] | {"date": key.day, "element": key.element, "parent": key.parent}

    def apply(self, dossier: Dossier, values: Values) -> None:
        key = ElementKey.of(*map(values.pop, ("date", "element", "parent")))
        editing.put(dossier, self.key, key, values, _("This element has quantities of that date."))
