"""This form describes one treatment: who may receive it, what it does, and what it costs."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import labelled
from bridgeapp.ui.forms import AmountField, NumberField, UnitCostField
from bridgeapp.ui.rows import Row, RowsField
from inventory.measures import metric_unit
from inventory.models import ComponentKind, Grade, Structure, TreatedPart, Treatment
from inventory.treatments.defaults import GRADE_FIELDS
from inventory.treatments.editing import save_treatment

Effect = TreatedPart.Effect
PLAIN_FIELDS = (
    *("work_type", "replaces_structure", "lead_years", "may_stand", "types"),
    *("fixed_sum", "design_pct", "traffic_pct", "price_pct", "is_confirmed"),
)
EFFECT_FIELDS = (
    "effect",
    "from_grade",
    "result_grade",
    "ageing_pct",
    "protected_years",
    "unit_cost",
)


class TreatmentForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=100)
    work_type = forms.ChoiceField(label=_("Work type"), choices=Treatment.WorkType.choices)
    lead_years = NumberField(
        0,
        10,
        whole=True,
        label=_("Lead time (years)"),
        help_text=_("From the inspection that shows the need to the works."),
    )
    replaces_structure = forms.BooleanField(
        label=_("It replaces the whole structure"),
        required=False,
        help_text=_("Every part is then new, and the structure's age starts again."),
    )
    may_stand = forms.BooleanField(
        label=_("It may be repeated"),
        required=False,
        help_text=_("After each later inspection that shows the need, on a trade of one part."),
    )
    types = forms.MultipleChoiceField(
        label=_("Only these types"),
        choices=Structure.Type.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    fixed_sum = AmountField(help_text=_("A project of several trades pays only the largest."))
    design_pct = NumberField(0, 200, label=_("Mark-up for design (%)"))
    traffic_pct = NumberField(0, 200, label=_("Mark-up for traffic management (%)"))
    price_pct = NumberField(
        1,
        1000,
        label=_("Price level (%)"),
        required=False,
        help_text=_("100 leaves its costs as they are."),
    )
    is_confirmed = forms.BooleanField(
        label=_("I confirm these prices"),
        required=False,
        help_text=_("Until then, results say that they rest on placeholders."),
    )
    layout = forms.CharField(widget=forms.HiddenInput)
    """The tables' rows are these kinds and families, which may change while a form is open."""

    def __init__(self, data: Any, treatment: Treatment) -> None:
        network, scale = treatment.network, treatment.trade.scale
        self.treatment, self._states = treatment, scale.states()
        self._kinds = list(ComponentKind.objects.filter(trade=treatment.trade))
        self._families, units = list(network.families.all()), network.units
        self._costs = [
            UnitCostField(units, metric_unit(kind.unit), required=False) for kind in self._kinds
        ]
        self._labels = scale.state_labels()
        super().__init__(data, initial=self._current())
        self.fields["fixed_sum"].label = f"{gettext('Fixed sum')} ({network.currency})"
        self.fields |= {
            "first_trigger": self._grade_field(
                _("Worst part seen at least as bad as"), _("Only when imposed")
            ),
            "last_trigger": self._grade_field(
                _("A plan may also wait until"), _("That grade alone")
            ),
            "ranges": RowsField(
                {
                    "best_seen": self._grade_field(_("No better than"), _("Any")),
                    "worst_seen": self._grade_field(_("No worse than"), _("Any")),
                },
                row_labels=self._kinds,
                label=_("Each part, as last seen"),
            ),
            "effects": RowsField(
                self._effect_columns(network.currency),
                row_labels=[
                    f"{kind} ({units.worded(kind.get_unit_display())})" for kind in self._kinds
                ],
                label=_("Effects"),
            ),
            "families": RowsField(
                {
                    "is_eligible": forms.BooleanField(label=_("Eligible"), required=False),
                    "cost_pct": NumberField(1, 1000, label=_("Unit costs (% of the usual)")),
                },
                row_labels=self._families,
                label=_("Families"),
            ),
        }
        if not self._families:
            del self.fields["families"]

    def _grade_field(self, label: Any, empty: Any) -> forms.Field:
        return forms.TypedChoiceField(
            label=label,
            choices=[("", empty), *enumerate(self._labels)],
            coerce=lambda state: self._states[int(state)],
            empty_value=None,
            required=False,
        )

    def _effect_columns(self, currency: str) -> dict[str, forms.Field]:
        return {
            "effect": forms.ChoiceField(label=_("Effect"), choices=Effect.choices),
            "from_grade": self._grade_field(_("If found from"), _("Any")),
            "result_grade": self._grade_field(_("Brought back to"), "–"),
            "ageing_pct": NumberField(0, 100, label=_("Protected: pace (%)"), required=False),
            "protected_years": NumberField(1, 50, whole=True, label=_("For years"), required=False),
            "unit_cost": AmountField(label=f"{gettext('Unit cost')} ({currency})", required=False),
        }

    def _current(self) -> dict[str, Any]:
        treatment = self.treatment
        stored = {part.kind_id: part for part in treatment.parts.all()} if treatment.pk else {}
        parts = [_part_values(stored.get(kind.pk, TreatedPart())) for kind in self._kinds]
        for part, cost in zip(parts, self._costs, strict=True):
            part["unit_cost"] = cost.typed_for(part["unit_cost"])
        families = [
            {
                "is_eligible": not treatment.family_ids or family.pk in treatment.family_ids,
                "cost_pct": treatment.family_cost_pct.get(str(family.pk), 100),
            }
            for family in self._families
        ]
        return {name: getattr(treatment, name) for name in PLAIN_FIELDS} | {
            "name": str(treatment) if treatment.name else "",
            "first_trigger": _state(treatment.first_trigger),
            "last_trigger": _state(treatment.last_trigger),
            "ranges": parts,
            "effects": parts,
            "families": families,
            "layout": "/".join(
                ",".join(str(row.pk) for row in rows) for rows in (self._kinds, self._families)
            ),
        }

    def clean_price_pct(self) -> float:
        return float(self.cleaned_data["price_pct"] or 100)

    def clean_layout(self) -> None:
        if self.cleaned_data["layout"] != self.initial["layout"]:
            text = _("The components or families have changed since. Open the form again.")
            self.add_error(None, text)

    def clean(self) -> None:
        if not self.errors:
            for name, fault in self._faults(self.cleaned_data.copy()):
                self.add_error(name, fault)

    def _faults(self, values: dict[str, Any]) -> Iterator[tuple[str, str]]:
        first, last = values["first_trigger"], values["last_trigger"]
        if last and (not first or last.state < first.state):
            yield "last_trigger", gettext("Choose a grade that is no better than the first.")
        if "families" in values and not any(row["is_eligible"] for row in values["families"]):
            yield "families", gettext("At least one family must be eligible.")
        if all(row["effect"] == Effect.NONE for row in values["effects"]):
            yield "effects", gettext("Give at least one part an effect.")
        protects = any(row["effect"] == Effect.PROTECTED for row in values["effects"])
        if values["may_stand"] and (protects or values["replaces_structure"]):
            yield "may_stand", gettext("A protection or a replacement cannot be repeated.")
        for kind, seen, done in zip(self._kinds, values["ranges"], values["effects"], strict=True):
            best, worst = seen["best_seen"], seen["worst_seen"]
            if best and worst and best.state > worst.state:
                yield "ranges", labelled(kind, gettext("no grade lies between these two."))
            if fault := _fault_in_effect(done, values["replaces_structure"]):
                yield "effects", labelled(kind, fault)

    def save(self) -> None:
        """Store the treatment, or raise UserError."""
        treatment, values = self.treatment, self.cleaned_data
        for name in (*PLAIN_FIELDS, "first_trigger", "last_trigger"):
            setattr(treatment, name, values[name])
        # A preset's name is kept in its own language, so that it is still translated.
        if values["name"] != self.initial["name"]:
            treatment.name = values["name"]
        rows = dict(zip(self._families, values.get("families", []), strict=True))
        eligible = [family.pk for family, row in rows.items() if row["is_eligible"]]
        treatment.family_ids = eligible if len(eligible) < len(rows) else []
        treatment.family_cost_pct = {
            str(family.pk): row["cost_pct"]
            for family, row in rows.items()
            if row["cost_pct"] != 100
        }
        for effect, cost in zip(values["effects"], self._costs, strict=True):
            effect["unit_cost"] = cost.clean(effect["unit_cost"])
        parts = zip(self._kinds, values["ranges"], values["effects"], strict=True)
        save_treatment(
            treatment, [{"kind": kind} | seen | _used(done) for kind, seen, done in parts]
        )


def _state(grade: Grade | None) -> int | None:
    return grade.state if grade else None


def _part_values(part: TreatedPart) -> Row:
    values = {name: getattr(part, name) for name in EFFECT_FIELDS}
    values |= {name: _state(getattr(part, name)) for name in GRADE_FIELDS}
    is_protected = part.effect == Effect.PROTECTED
    return values if is_protected else values | {"ageing_pct": None, "protected_years": None}


def _fault_in_effect(row: Row, replaces_structure: bool) -> str:
    effect = row["effect"]
    if replaces_structure and effect not in (Effect.NEW, Effect.NONE):
        return gettext("a replacement makes every part new.")
    if effect == Effect.RESTORED and not row["result_grade"]:
        return gettext("say which grade it is brought back to.")
    needed = (row["ageing_pct"], row["protected_years"], row["unit_cost"])
    if effect == Effect.PROTECTED and None in needed:
        return gettext("protection needs a pace, a number of years and a unit cost.")
    return ""


def _used(row: Row) -> Row:
    """Drop the values that the effect chosen does not read."""
    if row["effect"] != Effect.PROTECTED:
        row = row | {"ageing_pct": 100, "protected_years": 0}
    if row["effect"] not in (Effect.SUITED, Effect.RESTORED):
        row = row | {"from_grade": None}
    return row if row["effect"] == Effect.RESTORED else row | {"result_grade": None}
