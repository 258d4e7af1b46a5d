"""The form of an inspection study opens on the paper's case or on chosen structures."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.documents import Link
from bridgeapp.ui.forms import NumberField
from inventory.models import ComponentKind
from inventory.schedule import intervals_of
from scenarios.questions.fields import optional_number, whole_number
from scenarios.questions.forms import REDRAWS, QuestionForm, Section
from scenarios.questions.schema import Values
from scenarios.studies.inspection.forms import fields
from scenarios.studies.inspection.schema.inputs import (
    CEILING_BY_SCALE,
    INSPECTION,
    Ceiling,
    Inputs,
    Subject,
    TechniqueSearch,
    field_name,
)
from scenarios.studies.inspection.services import checks
from scenarios.studies.inspection.services.structures import graded_kinds

LONGEST_YEARS = 30
CASE_B: Values = {"repair_weight": 0.15, "failure_weight": 0.3}
CASE_C = CASE_B | {
    "inspection_weight": 0.001,
    "offer": TechniqueSearch.QUALITIES.value,
    "shortest_years": 7,
    "longest_years_defect": 7,
}
CASES: dict[str, tuple[Any, Values]] = {
    "a": (_("The paper's case A"), {}),
    "b": (_("Case B"), CASE_B),
    "c": (_("Case C"), CASE_C),
    "grades": (_("Five grades"), {"subject": Subject.TYPED.value}),
    "network": (_("This network"), {"subject": Subject.FITTED.value}),
}

SECTIONS = (
    Section(_("Question"), ["name", "subject"]),
    Section(
        _("Structures"),
        ["component", "family", "centre", "numbers"],
        _("One policy is found for them all. Study apart those that differ in size or ageing."),
    ),
    Section(
        _("Defect"),
        [
            *("growth_pct", "growth_deviation_pct", "abruptness"),
            *("initial_size", "harmless_size", "failure_exponent"),
        ],
        _("Sizes are in any one unit. The defaults are the paper's, and only illustrate."),
    ),
    Section(
        _("Repairs and failures"),
        [
            *("construction_cost", "repair_weight", "reference_size", "failure_weight"),
            *("grades", "failure_cost", "failure_multiple", "restored"),
        ],
    ),
    Section(
        _("Techniques"),
        [
            *("offer", "detection_size", "quality", "inspection_weight", "reference_quality"),
            "techniques",
        ],
    ),
    Section(
        _("Policies to try"),
        ["shortest_years", "longest_years", "threshold", "acceptable_pct", "searches_threshold"],
    ),
    Section(_("Limits"), ["ceiling", "months", "most_failures"]),
    Section(_("Discounting and simulation"), ["discount_pct", "cycles", "seed"], is_folded=True),
)


class InspectionPolicyForm(QuestionForm[Inputs]):
    inputs_model = Inputs
    subject = forms.ChoiceField(
        label=_("What is inspected"),
        choices=Subject.choices,
        initial=Subject.DEFECT.value,
        widget=forms.Select(REDRAWS),
    )
    shortest_years = whole_number(_("Shortest interval (years)"), 1, LONGEST_YEARS, initial=1)
    most_failures = optional_number(
        _("Most failures in 10,000 years"),
        0.001,
        10_000,
        help_text=_("For one component. Empty for no limit."),
    )
    discount_pct = NumberField(0, 20, label=_("Discount rate (%)"), initial=0)
    cycles = optional_number(
        _("Cycles to simulate"),
        1000,
        100_000,
        whole=True,
        help_text=_("From new to a repair or a failure. Empty for the exact solver alone."),
        initial=50_000,
    )
    seed = whole_number(_("Seed"), 0, 2**31, initial=1)

    kind: ComponentKind | None = None

    def prepare(self, given: Mapping[str, Any]) -> None:
        self.studied = self.current("subject")
        if self.studied == Subject.FITTED:
            self._add_structures()
        else:
            is_defect = self.studied == Subject.DEFECT
            self.fields |= fields.defect_fields() if is_defect else fields.typed_fields()
        self._add_limits()
        self.sections = [
            replace(section, names=[self.named(name) for name in section.names])
            for section in SECTIONS
        ]
        by_quality = ("offer", [TechniqueSearch.QUALITY.value, TechniqueSearch.QUALITIES.value])
        self.shown_when = {
            self.named("months"): (self.named("ceiling"), [Ceiling.OWN.value]),
            "quality": ("offer", [TechniqueSearch.QUALITY.value]),
            "inspection_weight": by_quality,
            "reference_quality": by_quality,
            "techniques_defect": ("offer", [TechniqueSearch.CATALOGUE.value]),
        }

    def named(self, name: str) -> str:
        """Return the name that an input's field has for the subject studied."""
        return field_name(name, self.studied, self.kind.code if self.kind else "")

    def _add_structures(self) -> None:
        structures = self.network.structures.filter(is_retired=False)
        kinds = {kind.code: kind for kind in graded_kinds(structures)}
        self.fields["component"] = forms.ChoiceField(
            label=_("Component"),
            choices=[(code, str(kind)) for code, kind in kinds.items()],
            initial=next(iter(kinds), None),
            widget=forms.Select(REDRAWS),
            help_text="" if kinds else _("Nothing is graded yet: import a campaign first."),
        )
        families = self.network.families.filter(pk__in=structures.values("family"))
        centres = structures.exclude(centre="").order_by("centre").values_list("centre", flat=True)
        for name, label, choices in (
            ("family", _("Family"), [(family.name, str(family)) for family in families]),
            (
                "centre",
                _("Maintenance centre"),
                [(centre, centre) for centre in centres.distinct()],
            ),
        ):
            self.fields[name] = forms.ChoiceField(
                label=label, choices=[("", _("All")), *choices], required=False, initial=""
            )
        self.fields["numbers"] = forms.CharField(
            label=_("Only these structures"),
            help_text=_("Their numbers, one a line. Empty for all."),
            widget=forms.Textarea({"rows": 2}),
            max_length=10_000,
            required=False,
            initial="",
        )
        self.kind = kinds.get(self.current("component"))
        if self.kind:
            for name, field in fields.fitted_fields(self.kind).items():
                self.fields[self.named(name)] = field

    def _add_limits(self) -> None:
        ceiling, months = Ceiling.NONE.value, None
        if self.kind:
            ceiling = CEILING_BY_SCALE.get(self.kind.scale.code, Ceiling.OWN).value
            months = max(intervals_of(self.network).routine_months, 12)
        self.fields[self.named("longest_years")] = whole_number(
            _("Longest interval (years)"),
            1,
            LONGEST_YEARS,
            initial=10 if self.studied == Subject.DEFECT else 15,
        )
        self.fields[self.named("ceiling")] = forms.ChoiceField(
            label=_("Ceiling on the interval"),
            choices=Ceiling.choices,
            initial=ceiling,
            help_text=_("These are the usual ones. Check the rule that binds you."),
        )
        self.fields[self.named("months")] = optional_number(
            _("Ceiling (months)"), 12, 240, whole=True, initial=months
        )

    def clean(self) -> Values:
        if not self.errors:
            for name, fault in checks.faults(self.network, self.inputs()):
                self.add_error(self.named(name), fault)
        return self.cleaned_data

    @classmethod
    def starts(cls, network: Network) -> list[Link]:
        url = f"{network.url('study-create')}?kind={INSPECTION}"
        return [Link(str(label), f"{url}&case={code}") for code, (label, _inputs) in CASES.items()]

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        """Open on the query's `case`, or on its `structure`: one id, or several with commas."""
        if "structure" not in query:
            return dict(CASES.get(query.get("case", ""), CASES["a"])[1])
        ids = [
            text for text in query["structure"].split(",") if text.isdecimal() and len(text) < 18
        ]
        chosen = network.structures.filter(pk__in=ids).order_by("number")
        if not (kinds := graded_kinds(chosen)):
            raise UserError(gettext("This structure is not in service with a graded component."))
        numbers = "\n".join(chosen.values_list("number", flat=True))
        return {"subject": Subject.FITTED.value, "component": kinds[0].code, "numbers": numbers}
