"""This form asks for a works programme. It also checks the inputs of the `plan` command."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Max, QuerySet, Sum
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import number
from bridgeapp.ui.forms import AmountField, NumberField, YearField, errors_shown_on
from bridgeapp.ui.rows import RowsField
from inventory.importers.records import SourceFile
from inventory.importers.sheets import check_size
from inventory.models import Component
from scenarios.programmes.forms.order_files import read_orders
from scenarios.programmes.forms.sections import SECTIONS, SHOWN_WHEN
from scenarios.programmes.schema.inputs import (
    HIGH,
    LONGEST_PROGRAMME_YEARS,
    MOST_ORDERS,
    MOST_TARGETS,
    OFF_TARGET,
    STATES,
    Force,
    Goal,
    Inputs,
    OrderType,
    TargetUnit,
)
from scenarios.programmes.services import orders
from scenarios.questions.fields import ALL, optional_choice, optional_number
from scenarios.questions.forms import QuestionForm
from scenarios.questions.schema import Values
from scenarios.risk.models import CONTRACT, VIEWS, Basis, Stake
from scenarios.risk.services.assessment import latest_assessment

LEAST_FUTURES, USUAL_FUTURES, MOST_FUTURES = 100, 1000, 100_000
MOST_COMPONENT_YEARS = 6_000_000
MOST_SIMULATED = 20 * 10**9
"""The limit is on components × years × futures."""
LARGEST_FILE = 5 * 2**20
USUAL_BUDGET_A_M2 = 10
"""This only fills the form. It is about 0.4 % of the replacement value a year."""


class ProgrammeForm(QuestionForm[Inputs]):
    """A field left empty takes the default of `Inputs`."""

    inputs_model = Inputs
    sections, shown_when = SECTIONS, SHOWN_WHEN
    submit_label = _("Compute the programme")

    question = optional_choice(_("Question"), Goal.choices, widget=forms.RadioSelect)
    budget = AmountField(label=_("Yearly budget (¤)"), required=False)
    confidence_pct = optional_number(
        _("How surely (%)"), 50, 99, help_text=_("90 for nine times in ten. Empty: on average.")
    )
    first_year, last_year = YearField(label=_("First year")), YearField(label=_("Last year"))
    stake = optional_choice(_("Stake"), VIEWS)
    basis = optional_choice(
        _("Plan each structure"),
        Basis.choices[1:],
        widget=forms.Select({"data-long": True}),
        help_text=_("Never both, so that nothing is paid twice."),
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
            "targets": self._targets_field(),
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
            "orders": _orders_field(by_kind),
        }
        self.fields["orders_file"].help_text = format_html(
            '<a href="{}">{}</a>', network.url("orders-template"), _("Download a blank template")
        )
        if len({kind.is_overall for kind in kinds}) < 2:
            self.fields["basis"].widget = forms.HiddenInput()
        usual = Inputs(budget=0, first_year=0, last_year=0)
        for name, default in usual.model_dump(mode="json", exclude=usual.model_fields_set).items():
            if default != [] and name in self.fields:
                self.fields[name].initial = default
        first_year = min(timezone.localdate().year + 1, network.handback_year)
        self.fields["first_year"].initial = first_year
        self.fields["last_year"].initial = network.handback_year

    def _targets_field(self) -> RowsField:
        states = _state_choices(self.network)
        columns = {
            "at_most": NumberField(0, 10**6, label=_("At most")),
            "unit": forms.ChoiceField(label=_("Unit"), choices=TargetUnit.choices),
            "state": forms.ChoiceField(label=_("State"), choices=states),
            "year": YearField(label=_("Every year from"), required=False),
            "force": forms.ChoiceField(
                label=_("Force"), choices=Force.choices, initial=Force.REQUIRED.value
            ),
        }
        return RowsField(columns, label=_("Targets"), most=MOST_TARGETS)

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        """Open on a budget in proportion to the network, and the target "no worse than today"."""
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
            self._check_years(values["first_year"], values["last_year"])
        if self.errors:
            return
        if values["question"] == Goal.LEAST_BUDGET:
            values["budget"] = values["budget"] or 0
        else:
            values["confidence_pct"] = None
        inputs = Inputs.from_values(self.cleaned_values() | {"budget": values["budget"] or 0})
        file = values["orders_file"]
        if values["budget"] is None:
            self.add_error("budget", _("Enter a yearly budget."))
        for check in (self._check_money, self._check_targets, self._check_size):
            check(inputs)
        self._read_orders(inputs, file)

    def _check_years(self, first: int, last: int) -> None:
        day = self.network.structures.aggregate(day=Max("latest_inspection__inspected_on"))["day"]
        if day and first < day.year <= timezone.localdate().year:
            message = _("The programme cannot start before %s, the year of the latest inspection.")
            self.add_error("first_year", message % day.year)
        elif first > last:
            message = _("The programme cannot start in %(first)s and end in %(last)s.")
            self.add_error("first_year", message % {"first": first, "last": last})
        elif last - first >= LONGEST_PROGRAMME_YEARS:
            message = _("A programme covers %s years at most.")
            self.add_error("last_year", message % LONGEST_PROGRAMME_YEARS)

    def _require_within(self, name: str, given: list[int | None], years: range) -> None:
        if any(year and year not in years for year in given):
            ends = {"first": years[0], "last": years[-1]}
            self.add_error(name, _("Give years from %(first)s to %(last)s.") % ends)

    def _check_money(self, inputs: Inputs) -> None:
        changes, shares = inputs.budget_changes, inputs.centre_shares
        is_flat = all(change.budget is None for change in changes)
        if inputs.question == Goal.LEAST_BUDGET and not is_flat:
            self.add_error("budget_changes", _("The least budget is flat; remove its changes."))
        self._require_within("budget_changes", [change.year for change in changes], inputs.years)
        if len({change.year for change in changes}) < len(changes):
            self.add_error("budget_changes", _("A year is listed twice."))
        is_split_later = any(change.preventive_pct is not None for change in changes)
        if inputs.preventive_pct is None and is_split_later:
            self.add_error("preventive_pct", _("Give the first year's share too."))
        if len({share.centre for share in shares}) < len(shares):
            self.add_error("centre_shares", _("A centre is listed twice."))
        elif sum(share.share_pct for share in shares) > 100 + 1e-6:
            self.add_error("centre_shares", _("The shares add up to more than the whole."))

    def _check_targets(self, inputs: Inputs) -> None:
        targets = inputs.targets
        self._require_within("targets", [target.year for target in targets], inputs.years)
        if inputs.confidence_pct and not inputs.futures:
            self.add_error("futures", _("A confidence needs futures to be simulated."))
        if inputs.question != Goal.BEST and not targets:
            self.add_error("targets", _("This question needs a target."))
        if any(target.limit > 100 and target.unit != TargetUnit.COUNT for target in targets):
            self.add_error("targets", _("A share is at most the whole: 100."))
        states = {target.state.partition(":")[0] for target in targets}
        if inputs.stake == CONTRACT and HIGH in states:
            message = _("The contract has no high risks. Choose “%s”, or a grade.")
            self.add_error("targets", message % STATES[OFF_TARGET])
        overall = {kind.scale.code for kind in self._kinds if kind.is_overall}
        overall -= {kind.scale.code for kind in self._kinds if not kind.is_overall}
        has_parts = self._components().filter(kind__is_overall=False).exists()
        if states & overall and has_parts and inputs.basis != Basis.OVERALL:
            self.add_error("basis", _("A target on overall grades needs a plan by overall grade."))

    def _components(self) -> QuerySet[Component]:
        return Component.objects.filter(
            kind__network=self.network, is_retired=False, structure__is_retired=False
        )

    def _check_size(self, inputs: Inputs) -> None:
        chosen = {
            "structure__centre": inputs.centre,
            "structure__road": inputs.road,
            "structure__family__name": inputs.family,
            "kind__code": inputs.kind,
        }
        within = {path: value for path, value in chosen.items() if value}
        cells = self._components().filter(**within).count() * len(inputs.years)
        if cells > MOST_COMPONENT_YEARS:
            message = _(
                "Too large: at most %s components × years. Plan fewer years, or one centre."
            )
            self.add_error("last_year", message % number(MOST_COMPONENT_YEARS))
        elif cells * inputs.futures > MOST_SIMULATED:
            message = _("At most %s futures for this many components and years.")
            self.add_error("futures", message % number(MOST_SIMULATED // cells))
        elif 0 < inputs.futures < LEAST_FUTURES:
            self.add_error("futures", _("Simulate at least %s futures, or none.") % LEAST_FUTURES)

    def _read_orders(self, inputs: Inputs, file: UploadedFile | None) -> None:
        if not (file or inputs.orders):
            return
        index, rows = orders.ComponentIndex(self.network, inputs.years), self.cleaned_data["orders"]
        for place, order in enumerate(inputs.orders, start=1):
            try:
                index.components(order)
            except orders.OrderError as error:
                self.add_error("orders", orders.fault_in(place, dict(order), error))
        if file:
            with errors_shown_on(self, "orders_file"):
                check_size(file.name or "", file.size or 0, LARGEST_FILE)
                read = read_orders(SourceFile(file.name or "", file.read()), index)
                rows += [
                    order.model_dump(mode="json") for order in read if order not in inputs.orders
                ]
            if len(rows) > MOST_ORDERS:
                self.add_error("orders_file", _("At most %s rows.") % MOST_ORDERS)


def _state_choices(network: Network) -> list[tuple[str, Any]]:
    choices: list[tuple[str, Any]] = list(STATES.items())
    scales = network.scales.prefetch_related("grades")
    for scale in scales:
        for grade in scale.states()[1:]:
            label = gettext("in %s or worse") % grade.code
            choices.append(
                (f"{scale.code}:{grade.state}", f"{label} · {scale}" if scales[1:] else label)
            )
    return choices


def _orders_field(kinds: list[tuple[str, Any]]) -> RowsField:
    labels = orders.COLUMNS
    columns = {
        "structure": forms.CharField(label=labels["structure"], max_length=50),
        "kind": optional_choice(labels["kind"], kinds),
        "label": forms.CharField(label=labels["label"], max_length=50, required=False),
        "year": YearField(label=labels["year"], required=False),
        "duty": forms.ChoiceField(label=labels["duty"], choices=OrderType.choices),
        "works": forms.CharField(label=labels["works"], max_length=100, required=False),
        "price": AmountField(label=labels["price"], required=False),
    }
    return RowsField(columns, label=_("Orders"), most=MOST_ORDERS)
