"""These pages of settings edit the terms of each hazard, and name the elements."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import AmountField, NumberField, UnitCostField
from inventory.elements import NAMES, own_names
from inventory.filters import has_safety_flag
from inventory.hazard_codes import Hazard, Level, hazard_name
from inventory.hazards import hazard_spellings
from inventory.models import ElementRecord, Grade
from scenarios.risk.rules import rules_of, save_hazard_rules, usual_terms
from scenarios.risk.schema import HazardTerms, SavedHazardRules
from scenarios.risk.settings.base import SettingsSheet
from scenarios.stock.hazards import mitigation_name

RISING = (Level.MODERATE, Level.HIGH, Level.CRITICAL)
TICK = partial(forms.BooleanField, required=False)
DANGERS: dict[str, Callable[[], forms.Field]] = {
    Level.UNEVALUATED: partial(NumberField, 2, 6, whole=True),
    **dict.fromkeys(RISING, partial(NumberField, 1, 6, whole=True)),
    **dict.fromkeys(
        ["bears_on_safety", "bears_on_availability", "is_cleared_by_replacement"], TICK
    ),
}
MITIGATIONS: dict[str, Callable[[], forms.Field]] = {
    "fixed_sum": AmountField,
    "cost_a_m2": AmountField,
    "lead_years": partial(NumberField, 0, 10, whole=True),
}


class HazardSheet(SettingsSheet):
    advice = _(
        "Until you change them, these classes and prices are the product's proposal, and no "
        "standard's. A slight hazard has danger 1. A mitigation is planned only from danger 4, and "
        "leaves its hazard slight. A hazard of your own joins this table with its first assessment."
    )

    def prepare(self) -> None:
        self._rules = rules_of(self.network)
        self._hazards = list(
            dict.fromkeys([*Hazard.values, *hazard_spellings(self.network).values()])
        )
        levels = [level.label for level in (Level.UNEVALUATED, *RISING)]
        effects = [_("Safety"), _("Availability"), _("A replacement clears it")]
        self.grid(_("Danger class, by level"), [_("Hazard"), *levels, *effects])
        self._rows(DANGERS, hazard_name)
        units = self.network.units
        by_area = units.worded(_("For a m² of deck"))
        self.grid(_("Mitigations"), ["", _("Fixed sum"), by_area, _("Lead time (years)")])
        priced = MITIGATIONS | {"cost_a_m2": partial(UnitCostField, units, "m²")}
        self._rows(priced, lambda hazard: gettext(mitigation_name(hazard)))
        self.grid(_("Failing structures"), ["", _("In force")])
        grades = Grade.objects.filter(scale__network=self.network, is_urgent=True)
        urgent = list(dict.fromkeys(grade.code for grade in grades))
        if has_safety_flag(self.network):
            urgent.append("S")
        label = _("Urgent grades (%s) are danger 6, which is High on any road") % ", ".join(urgent)
        self.row(label, [("failing_is_high", TICK(), self._rules.hazards.failing_is_high, True)])

    def _rows(
        self, fields: dict[str, Callable[[], forms.Field]], label: Callable[[str], str]
    ) -> None:
        for hazard in self._hazards:
            terms = (self._rules.terms_of(hazard), usual_terms(hazard))
            cells = [
                (_name(hazard, name), field(), getattr(terms[0], name), getattr(terms[1], name))
                for name, field in fields.items()
            ]
            self.row(label(hazard), cells)

    def clean(self) -> None:
        for hazard in () if self.errors else self._hazards:
            names = [_name(hazard, level) for level in RISING]
            dangers = [self.cleaned_data[name] for name in names]
            for name, (milder, own) in zip(names[1:], pairwise(dangers), strict=True):
                if own < milder:
                    self.add_error(name, _("It is below that of a milder case."))

    def save(self) -> None:
        entered = {
            hazard: HazardTerms(
                **{
                    str(name): self.cleaned_data[_name(hazard, name)]
                    for name in DANGERS | MITIGATIONS
                }
            )
            for hazard in self._hazards
        }
        own = {
            code: terms for code, terms in entered.items() if dict(terms) != dict(usual_terms(code))
        }
        is_high = self.cleaned_data["failing_is_high"]
        save_hazard_rules(self.network, SavedHazardRules(terms=own, failing_is_high=is_high))


def _name(hazard: str, term: str) -> str:
    return f"{hazard if hazard in Hazard.values else hazard.encode().hex()}-{term}"


class ElementSheet(SettingsSheet):
    advice = _(
        "These are the elements that your inspections use. A blank name is the usual one, if any."
    )
    moves_bands = False

    def prepare(self) -> None:
        used = ElementRecord.objects.filter(structure__network=self.network).order_by()
        names = own_names(self.network)
        numbers = {*used.values_list("element", flat=True).distinct(), *names}
        self.grid("", [_("Element number"), _("Name")])
        for number in sorted(numbers, key=lambda own: own.zfill(10)):
            field = forms.CharField(max_length=100, required=False)
            field.widget.attrs["placeholder"] = gettext(NAMES[number]) if number in NAMES else ""
            field.widget.attrs["class"] = "w-100 text-start"
            self.row(number, [(f"element-{number}", field, names.get(number, ""), "")])

    def save(self) -> None:
        for field, name in self.cleaned_data.items():
            number = field.removeprefix("element-")
            self.network.element_names.filter(number=number).delete()
            if name:
                self.network.element_names.create(number=number, name=name)
