"""This form asks for a works programme. It also checks the inputs of the `plan` command."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Sum
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import AmountField, NumberField, YearField, errors_shown_on
from bridgeapp.ui.rows import RowsField
from inventory.importers.records import SourceFile
from inventory.importers.sheets import check_size
from inventory.perimeters.forms import PerimeterField
from scenarios.programmes.forms.checks import faults_in, faults_in_years
from scenarios.programmes.forms.order_files import read_orders
from scenarios.programmes.forms.orders import component_orders_field, project_orders_field
from scenarios.programmes.forms.sections import SECTIONS, SHOWN_WHEN
from scenarios.programmes.forms.targets import (
    asks_for_projects,
    component_targets_field,
    project_targets_field,
    restated,
)
from scenarios.programmes.schema.inputs import (
    CLASS_PREFIX,
    HIGH,
    MOST_ORDERS,
    Force,
    Goal,
    Inputs,
    Objective,
    TargetUnit,
    is_poor,
)
from scenarios.programmes.services.orders import ComponentIndex, OrderError, fault_in
from scenarios.programmes.services.projects.orders import StructureIndex
from scenarios.questions.fields import ALL, optional_choice, optional_number
from scenarios.questions.forms import REDRAWS, Faults, QuestionForm
from scenarios.questions.schema import Values
from scenarios.risk.models import CONTRACT, VIEWS, Basis, Stake
from scenarios.risk.services.assessment import latest_assessment
from scenarios.risk.services.totals import observed_shares
from scenarios.stock.classes import condition_classes
from scenarios.stock.schema import ConditionClass

USUAL_FUTURES, MOST_FUTURES = 1000, 100_000
LARGEST_FILE = 5 * 2**20
USUAL_BUDGET_A_M2 = 10
"""This only fills the form. It is about 0.4 % of the replacement value a year."""
PROJECT_DEFAULTS = {"basis": Basis.PROJECTS.value, "weigh_by_area": True, "years_after": 10}
PROJECT_INPUTS = {"objective", "poor_class", "reserve_pct", "firm_years"}
PROJECT_INPUTS |= {"yearly_inspections_from", "lead_years_saved"}
"""A program that gives one of these, and no basis, asks for projects."""
QUESTION_OF_AIM = {Objective.COST: Goal.LEAST_COST, Objective.CHANCE: Goal.BEST_CHANCE}


class ProgrammeForm(QuestionForm[Inputs]):
    """A field left empty takes the default of `Inputs`."""

    inputs_model = Inputs
    sections, shown_when = SECTIONS, SHOWN_WHEN
    routine = ("futures",)
    submit_label = _("Compute the programme")

    question = optional_choice(_("Question"), Goal.choices, widget=forms.RadioSelect)
    budget = AmountField(label=_("Yearly budget (¤)"), required=False)
    confidence_pct = optional_number(
        _("How surely (%)"), 50, 99, help_text=_("90 for nine times in ten. Optional.")
    )
    first_year, last_year = YearField(label=_("First year")), YearField(label=_("Last year"))
    stake = optional_choice(_("Stake"), VIEWS)
    basis = optional_choice(
        _("Plan each structure"),
        Basis.choices,
        widget=forms.Select({"data-long": True, **REDRAWS}),
        help_text=_("Projects can be let. Components suit a campaign on one kind, such as piers."),
    )
    objective = optional_choice(
        _("Aim"), Objective.choices, widget=forms.Select({"data-long": True})
    )
    budget_change_pct = optional_number(
        _("Change all budgets by (%)"), -100, 1000, help_text=_("−15 for a cut of 15 %.")
    )
    reserve_pct = optional_number(
        _("Largest reserve (% of the budget)"),
        0,
        100,
        help_text=_("It pays for needs that later inspections will show."),
    )
    firm_years = optional_number(
        _("Years with that limit"), 0, 15, whole=True, help_text=_("From the first year.")
    )
    preventive_pct = optional_number(
        _("Kept for preventive works (%)"),
        0,
        100,
        help_text=_("Empty: one envelope for all works."),
    )
    period_years = optional_number(
        _("Years in a period"), 1, 50, whole=True, help_text=_("Their budgets are pooled.")
    )
    carry_over = forms.BooleanField(label=_("Carry unspent money over"), required=False)
    most_structures = optional_number(
        _("Most structures a period"),
        0,
        10**6,
        whole=True,
        help_text=_("Once for each year of works; for each centre, if they have shares."),
    )
    setup_cost = AmountField(
        label=_("Set-up cost (¤)"),
        required=False,
        help_text=_("Paid once for all the works on a structure in a year."),
    )
    large_price = AmountField(label=_("Pay in instalments above (¤)"), required=False)
    instalments = optional_number(_("Years of instalments"), 1, 10, whole=True)
    shortest_gap_years = optional_number(
        _("Shortest gap (years)"),
        1,
        30,
        whole=True,
        help_text=_("Between two works on a component."),
    )
    yearly_inspections_from = YearField(
        label=_("Inspect every year from"),
        required=False,
        help_text=_("Empty: each structure keeps its calendar."),
    )
    inspection_cost = AmountField(
        label=_("Cost of an extra inspection (¤)"),
        required=False,
        help_text=_("A placeholder. It is paid apart from the budget."),
    )
    lead_years_saved = optional_number(
        _("Shorten lead times by (years)"),
        0,
        5,
        whole=True,
        help_text=_("With designs and contracts made ready beforehand."),
    )
    haste_markup_pct = optional_number(
        _("Mark-up for that haste (%)"), 0, 100, help_text=_("A placeholder, on the works' price.")
    )
    orders_file = forms.FileField(label=_("Add rows from a file"), required=False)
    discount_pct = optional_number(
        _("Discount rate (%)"), 0, 20, help_text=_("Real; on costs and on risk alike.")
    )
    inflation_pct = optional_number(
        _("Price inflation (%)"), -5, 20, help_text=_("Budgets do not follow it.")
    )
    years_after = optional_number(
        _("Years valued after the last"),
        0,
        30,
        whole=True,
        help_text=_("So that the last years are not neglected."),
    )
    cost_change_pct = optional_number(_("Change all costs by (%)"), -90, 400)
    ageing_change_pct = optional_number(_("Change ageing speed by (%)"), -90, 400)
    weigh_by_area = forms.BooleanField(label=_("Weigh each risk by deck area"), required=False)
    cap_high_risk_area = forms.BooleanField(
        label=_("Keep the deck area at high risk as low as the ranking does"),
        required=False,
        help_text=_("Without this, many small jobs crowd out the large bridges, which cost more."),
    )
    futures = optional_number(
        _("Futures simulated"), 0, MOST_FUTURES, whole=True, help_text=_("0 for none.")
    )
    seed = optional_number(
        _("Seed"),
        0,
        10**9,
        whole=True,
        help_text=_("Keep it, so that scenarios share their draws."),
    )
    cost_spread = optional_number(_("Spread of costs"), 0, 1)
    duration_spread = optional_number(_("Spread of set durations"), 0, 1)

    def prepare(self, given: Mapping[str, Any]) -> None:
        self._given = set(given)
        self._set_defaults(given)
        classes = condition_classes(self.network)
        self._restate_targets(classes)
        network, structures = self.network, self.network.structures.filter(is_retired=False)
        kinds = list(network.component_kinds.select_related("scale"))
        self._kinds = kinds
        named = {
            name: [
                (value, value)
                for value in sorted(set(structures.values_list(name, flat=True)))
                if value
            ]
            for name in ("centre", "road")
        }
        families = [(family.name, str(family)) for family in network.families.all()]
        by_kind = [ALL, *((kind.code, str(kind)) for kind in kinds)]
        self.fields |= {
            "centre": optional_choice(_("Centre"), [ALL, *named["centre"]]),
            "road": optional_choice(_("Road"), [ALL, *named["road"]]),
            "family": optional_choice(_("Family"), [ALL, *families]),
            "kind": optional_choice(_("Component"), by_kind),
            "perimeter": PerimeterField(network),
            "poor_class": optional_choice(
                _("Poor condition starts at"),
                [
                    ("", _("The usual class")),
                    *((condition.key, condition.label) for condition in classes[1:]),
                ],
            ),
            "targets": project_targets_field(network, classes)
            if self.is_of_projects
            else component_targets_field(network),
            "budget_changes": RowsField(
                {
                    "year": YearField(label=_("From")),
                    "budget": AmountField(label=_("Yearly budget (¤)"), required=False),
                    "preventive_pct": optional_number(_("Preventive (%)"), 0, 100),
                },
                label=_("Changes of budget"),
            ),
            "centre_shares": RowsField(
                {
                    "centre": forms.ChoiceField(label=_("Centre"), choices=named["centre"]),
                    "share_pct": NumberField(0, 100, label=_("Share (%)")),
                },
                label=_("Envelopes by centre"),
                help_text=_("The centres not listed share what is left."),
            ),
            "orders": project_orders_field(network)
            if self.is_of_projects
            else component_orders_field(by_kind),
        }
        self._fit_to_the_basis(given)

    def _set_defaults(self, given: Mapping[str, Any]) -> None:
        """Take projects as the basis where it is chosen, or where only they fit what is given."""
        is_implied = given.keys() & PROJECT_INPUTS or asks_for_projects(given.get("targets"))
        is_implied = is_implied or given.get("question") == Goal.BEST_CHANCE
        basis = given.get("basis") or (Basis.PROJECTS if is_implied else Basis.COMPONENTS)
        self.is_of_projects = basis == Basis.PROJECTS
        first_year = min(timezone.localdate().year + 1, self.network.handback_year)
        usual = Inputs(budget=0, first_year=first_year, last_year=self.network.handback_year)
        defaults = usual.model_dump(mode="json", exclude={"budget", "prepared_in"})
        self._usual = defaults | (PROJECT_DEFAULTS if self.is_of_projects else {})

    def _restate_targets(self, classes: Sequence[ConditionClass]) -> None:
        """Keep the targets' classes when the basis changes, or a grade is given for projects."""
        if rows := self.initial.get("targets"):
            self.initial = {**self.initial, "targets": restated(rows, classes, self.is_of_projects)}
        if self.is_of_projects and (rows := self.data.get("targets")):
            self.data = {**self.data, "targets": restated(rows, classes, is_of_projects=True)}

    def _fit_to_the_basis(self, given: Mapping[str, Any]) -> None:
        """Set the defaults, and leave out of the page what does not apply or is said twice."""
        for name, default in self._usual.items():
            if default not in ([], {}):
                self.fields[name].initial = default
        for name in ("centre", "road", "family"):
            if not given.get(name):
                self.fields[name].widget = forms.HiddenInput()
        unoffered: dict[str, list[str]] = {"objective": [Objective.COST, Objective.CHANCE]}
        unoffered["stake"] = [CONTRACT] if self.is_of_projects else []
        if len({kind.is_overall for kind in self._kinds}) < 2:
            unoffered["basis"] = [Basis.OVERALL]
        for name, codes in unoffered.items():
            widget = self.fields[name].widget
            widget.choices = [
                (code, label)
                for code, label in widget.choices
                if code not in codes or code == given.get(name)
            ]

    def laid_out(self) -> Iterator[dict[str, Any]]:
        """Add the link that only a page shows, as loading the routes would slow every command."""
        self["orders_file"].help_text = format_html(
            '<a href="{}">{}</a>',
            self.network.url("orders-template"),
            _("Download a blank template"),
        )
        return super().laid_out()

    def as_typed(self) -> Values:
        """Return the values as typed, with the defaults of projects once that basis is chosen."""
        return super().as_typed() | (PROJECT_DEFAULTS if self.is_of_projects else {})

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        """Open on projects, with the target of no more poor deck area than was last seen."""
        values = cls.example(network) | PROJECT_DEFAULTS | {"targets": []}
        observed = observed_shares(network)
        poor = [condition for condition in observed.classes if is_poor(condition)]
        if poor and observed.years:
            share = sum(
                observed.by_area[condition.key][-1]
                for condition in poor
                if condition.scale == poor[0].scale
            )
            target = {"state": CLASS_PREFIX + poor[0].key, "at_most": max(round(share, 1), 1)}
            values["targets"] = [
                target | {"unit": TargetUnit.AREA.value, "force": Force.SOUGHT.value}
            ]
        return values

    @classmethod
    def example(cls, network: Network) -> Values:
        """Return inputs by components: a budget to the network's size, and today's high risks."""
        in_service = network.structures.filter(is_retired=False)
        area = in_service.aggregate(area=Sum("deck_area_m2"))["area"] or 0
        budget = float(f"{max(area * USUAL_BUDGET_A_M2, 500_000):.2g}")
        share = 2.0
        if assessment := latest_assessment(network):
            risks = assessment.arrays.component_risks(Stake.SAFETY)
            bears = risks.gravity > 0
            chances = risks.chance_high[0, bears]
            share = round(100 * float(chances.mean()), 1) if bears.any() else share
        target = {"at_most": share, "unit": TargetUnit.SHARE.value, "state": HIGH}
        target |= {"year": None, "force": Force.MEASURED.value}
        return {"budget": budget, "targets": [target], "years_after": 5, "futures": USUAL_FUTURES}

    def clean(self) -> None:
        values = self.cleaned_data
        for name, field in self.fields.items():
            if field.initial is not None and values.get(name, 0) in (None, ""):
                values[name] = field.initial
        if not self.errors:
            self._add_faults(
                faults_in_years(self.network, values["first_year"], values["last_year"])
            )
        if self.errors:
            return
        self._settle_the_question(values)
        self._scale_budgets(values)
        inputs = Inputs.from_values(self.cleaned_values() | {"budget": values["budget"] or 0})
        file = values["orders_file"]
        if values["budget"] is None:
            self.add_error("budget", _("Enter a yearly budget."))
        with errors_shown_on(self):
            self._add_faults(faults_in(self.network, inputs, self._kinds))
        self._read_orders(inputs, file)

    def _add_faults(self, faults: Faults) -> None:
        for name, message in faults:
            self.add_error(name, message)

    def _settle_the_question(self, values: Values) -> None:
        """Read an aim that is a question as that question, and drop what the question ignores."""
        if question := QUESTION_OF_AIM.get(values["objective"]):
            values["objective"] = Objective.RISK.value
            if values["question"] == Goal.BEST:
                values["question"] = question.value
        if values["question"] == Goal.BEST_CHANCE and "futures" not in self._given:
            values["futures"] = USUAL_FUTURES
        if values["question"] == Goal.LEAST_BUDGET:
            values["budget"] = values["budget"] or 0
        elif values["question"] != Goal.BEST_CHANCE:
            values["confidence_pct"] = None

    def _scale_budgets(self, values: Values) -> None:
        """Apply the percentage once and drop it, so that a later copy does not apply it again."""
        if change_pct := values.pop("budget_change_pct"):
            for row in (values, *values["budget_changes"]):
                row["budget"] = row["budget"] and round(row["budget"] * (1 + change_pct / 100), 2)

    def _read_orders(self, inputs: Inputs, file: UploadedFile | None) -> None:
        if not (file or inputs.orders):
            return
        index_type = StructureIndex if self.is_of_projects else ComponentIndex
        index, checked = index_type(self.network, inputs.years), []
        for place, order in enumerate(inputs.orders, start=1):
            try:
                checked.append(index.checked(order))
            except OrderError as error:
                self.add_error("orders", fault_in(place, dict(order), error))
        if file:
            with errors_shown_on(self, "orders_file"):
                check_size(file.name or "", file.size or 0, LARGEST_FILE)
                read = read_orders(SourceFile(file.name or "", file.read()), index)
                checked += [order for order in read if dict(order) not in map(dict, checked)]
            if len(checked) > MOST_ORDERS:
                self.add_error("orders_file", _("At most %s rows.") % MOST_ORDERS)
        unused = {"kind", "label"} if self.is_of_projects else set()
        self.cleaned_data["orders"] = [
            row.model_dump(mode="json", exclude=unused) for row in checked
        ]
