"""This form asks the question that a budget strategy answers."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.documents import Link
from bridgeapp.ui.forms import AmountField, NumberField, YearField
from bridgeapp.ui.rows import RowsField
from inventory.summary import serving_components
from scenarios.models import STRATEGY
from scenarios.questions.fields import choice, optional_number, whole_number
from scenarios.questions.forms import REDRAWS, QuestionForm, Section
from scenarios.questions.schema import Values
from scenarios.strategies.forms import grids, initial_values
from scenarios.strategies.forms.checks import MOST_FAMILIES, faults_in
from scenarios.strategies.forms.family_fields import cost_fields, typed_fields
from scenarios.strategies.forms.sections import AFTER_FAMILIES, BEFORE_FAMILIES, SHOWN_WHEN
from scenarios.strategies.schema import Inputs
from scenarios.strategies.schema.choices import (
    TIMINGS,
    AllowedMoves,
    BoundSense,
    Foresight,
    MatrixSource,
    SizeUnit,
    StrategyQuestion,
)
from scenarios.strategies.schema.inputs import typed_key
from scenarios.strategies.services.groups import grades_of, groups_of, kinds_on

SHORTEST_USUAL_YEARS = 5


def _ticks(label: Any, **options: Any) -> forms.MultipleChoiceField:
    widget = forms.CheckboxSelectMultiple(REDRAWS)
    return forms.MultipleChoiceField(label=label, required=False, widget=widget, **options)


class StrategyForm(QuestionForm[Inputs]):
    inputs_model = Inputs
    submit_label = _("Compute the strategy")

    scale = forms.CharField(widget=forms.HiddenInput, required=False)
    question = choice(_("Question"), StrategyQuestion.choices, widget=forms.RadioSelect)
    first_year, last_year = YearField(label=_("First year")), YearField(label=_("Last year"))
    budget = AmountField(label=_("Yearly budget (¤)"), required=False)
    distance_pct = optional_number(
        _("Handback within (points)"),
        0,
        200,
        help_text=_("The gaps to the shares, added up. Empty: those shares or better."),
    )
    confidence_pct = optional_number(
        _("How surely (%)"), 50, 99, help_text=_("90 for nine times in ten. Empty: on average.")
    )
    for_each_family = forms.BooleanField(label=_("Each family must meet them"), required=False)
    kinds = _ticks(_("From the inventory"))
    families = _ticks(_("By family"), help_text=_("None ticked: all the structures as one."))
    typed_count = forms.TypedChoiceField(
        label=_("Typed families"),
        choices=[(count, count) for count in range(MOST_FAMILIES + 1)],
        coerce=int,
        widget=forms.Select(REDRAWS),
    )
    weigh = choice(_("Shares are of"), SizeUnit.choices)
    cost_unit = choice(_("Costs are for"), SizeUnit.choices, widget=forms.Select(REDRAWS))
    moves = choice(_("Repairs allowed"), AllowedMoves.choices)
    peak_pct = optional_number(
        _("Ceiling (% of the mean spend)"), 100, 10_000, initial=150, help_text=_("Empty: none.")
    )
    change_pct = optional_number(
        _("Largest change (% of the mean)"),
        0,
        10_000,
        initial=25,
        help_text=_("From one period to the next. Empty: any."),
    )
    ceiling = AmountField(label=_("Ceiling (¤ a year)"), required=False, help_text=_("Optional."))
    stock_value_pct = NumberField(
        0,
        100,
        label=_("Cost to restore at the end, counted at (%)"),
        initial=50,
        help_text=_("So that the last years are not neglected."),
    )
    discount_pct = NumberField(0, 12, label=_("Discount rate (%)"), initial=0)
    over_all_years = forms.BooleanField(
        label=_("Judge by every year, not only the last"), required=False
    )
    budget_changes = RowsField(
        {"year": YearField(label=_("From")), "budget": AmountField(label=_("Yearly budget (¤)"))},
        label=_("Changes of budget"),
        most=200,
    )
    step_years = whole_number(_("Years in a period"), 1, 30, initial=1)
    timing = choice(_("Timing"), TIMINGS, widget=forms.Select({"data-long": True}))
    foresight = choice(_("Optimise"), Foresight.choices)
    futures = whole_number(_("Futures simulated"), 0, 5000, initial=500, help_text=_("0 for none."))
    seed = whole_number(_("Seed"), 0, 10**9, initial=1)

    def prepare(self, given: Mapping[str, Any]) -> None:
        network, fields = self.network, self.fields
        self.grades = grades = grades_of(network, given.get("scale") or _usual_scale(network))
        first_year = timezone.localdate().year + 1
        last_year = max(network.handback_year, first_year + SHORTEST_USUAL_YEARS - 1)
        kinds = kinds_on(network, grades)
        usual = [kind.code for kind in kinds if kind.is_overall] or [kind.code for kind in kinds]
        components = serving_components(network).filter(kind__in=kinds)
        has_areas = not kinds or components.filter(structure__deck_area_m2__gt=0).exists()
        defaults = {"scale": grades.code, "first_year": first_year, "last_year": last_year}
        defaults |= {"kinds": usual, "typed_count": int(not kinds)}
        defaults |= dict.fromkeys(["weigh", "cost_unit"], SizeUnit.values[not has_areas])
        for name, value in defaults.items():
            fields[name].initial = value
        families = network.families.filter(pk__in=components.values("structure__family"))
        self._set_choices("kinds", [(kind.code, str(kind)) for kind in kinds])
        self._set_choices("families", [(family.name, str(family)) for family in families])
        self._set_choices(
            "moves", AllowedMoves.choices if grades.is_iqoa else AllowedMoves.choices[:2]
        )
        fields |= self._target_fields()

        ticked = [kind for kind in kinds if kind.code in self.current("kinds")]
        self.groups = list(groups_of(network, ticked, self.current("families") or []))
        self._add_families()

    def _set_choices(self, name: str, options: Any) -> None:
        field: Any = self.fields[name]
        field.choices = options
        if not options:
            field.widget = forms.MultipleHiddenInput()

    def _target_fields(self) -> dict[str, forms.Field]:
        years = {
            "from_year": YearField(label=_("From"), required=False),
            "to_year": YearField(label=_("To"), required=False),
        }
        bounds = {
            "sense": choice(_("Bound"), BoundSense.choices),
            "share_pct": NumberField(0, 100, label=_("Share (%)")),
            "grades": choice(_("Grades"), grids.span_choices(self.grades)),
            **years,
            "final_pct": optional_number(_("Moving evenly to (%)"), 0, 100),
        }
        rules = {
            "move": choice(_("Repair"), grids.move_choices(self.grades)),
            "share_pct": NumberField(0, 100, label=_("Share of that grade, each period (%)")),
            **years,
        }
        advice = _("Empty years mean from the first, and to the last.")
        return {
            "handback": grids.shares_field(
                self.grades,
                label=_("Shares to hand back in the last year"),
                help_text=_("Leave them all empty for none."),
                initial=[{}],
            ),
            "bounds": RowsField(bounds, label=_("Bounds in service"), help_text=advice, most=20),
            "rules": RowsField(rules, label=_("Maintenance rule"), help_text=advice, most=200),
        }

    def _add_families(self) -> None:
        unit, sections, conditions = self.current("cost_unit"), [], dict(SHOWN_WHEN)
        for group in self.groups[:MOST_FAMILIES]:
            own = cost_fields(group.key, self.grades, unit, group.usual_costs(self.grades, unit))
            sections.append(Section(str(group), list(own), is_folded=len(self.groups) > 2))
            self.fields |= own
        for number in range(1, self.current("typed_count") + 1):
            own, key = typed_fields(number, self.grades, unit), typed_key(number)
            sections.append(Section(_("Typed family %s") % number, list(own)))
            self.fields |= own
            for name in ("matrix", "years"):
                conditions[f"{name}_{key}"] = f"ageing_{key}", [MatrixSource.TYPED.value]
        self.sections, self.shown_when = [*BEFORE_FAMILIES, *sections, *AFTER_FAMILIES], conditions

    @classmethod
    def starts(cls, network: Network) -> list[Link]:
        scales = network.scales.filter(
            component_kinds__in=serving_components(network).values("kind")
        )
        links = [
            Link(str(scale).partition(" (")[0], f"?kind={STRATEGY}&scale={scale.code}")
            for scale in scales.distinct()
        ]
        links = links if links[1:] else [Link(str(_("This network")), f"?kind={STRATEGY}")]
        cases = initial_values.paper_cases().items()
        return [*links, *(Link(case[0], f"?kind={STRATEGY}&case={code}") for code, case in cases)]

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        if case := initial_values.paper_cases().get(query.get("case", "")):
            return case[1]
        form = cls(network, initial={"scale": query.get("scale", "")})
        return {"scale": form.grades.code} | initial_values.as_it_stands(
            network, form.grades, form.groups
        )

    def clean(self) -> None:
        if not self.errors:
            for name, fault in faults_in(self.inputs(), self.grades, self.groups):
                self.add_error(name, fault)


def _usual_scale(network: Network) -> str:
    """Return the code of the scale of the overall grades, or else of the first components."""
    components = serving_components(network).order_by("-kind__is_overall", "kind")
    return components.values_list("kind__scale__code", flat=True).first() or ""
