"""This form asks for a deck study, on the paper's example or on a network's decks."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.documents import Link
from bridgeapp.ui.formats import percent
from bridgeapp.ui.forms import AmountField, NumberField, YearField
from inventory.models import ComponentKind
from scenarios.questions.fields import ALL, optional_number, whole_number
from scenarios.questions.forms import REDRAWS, QuestionForm
from scenarios.questions.schema import Values
from scenarios.studies.deck.forms import grids, sections
from scenarios.studies.deck.forms.checks import faults_in
from scenarios.studies.deck.schema import Inputs
from scenarios.studies.deck.schema.choices import (
    CODE,
    PAPER_LINES,
    PAPER_OVERLAY,
    PAPER_TERMS,
    DeckSource,
)
from scenarios.studies.deck.schema.inputs import grades_field_name
from scenarios.studies.deck.services.classes import classes_of
from scenarios.studies.deck.services.queries import deck_kinds, graded_decks
from scenarios.studies.traffic import CAR_COST_KM, TRUCK_COST_KM, TRUCK_PCT

PAPER_BENEFITS = {"5": 75, "9": 105, "12": 125}
"""Llanos (1991) rounds the floor of the benefit to these, by discount rate."""
LEAST_RATE_PCT, MOST_RATE_PCT = 0.5, 30
USUAL_BUDGET_A_M2 = 2
"""This rate only gives the form a yearly budget to open on."""
LEAST_FUTURES = 30


def _cost(label: Any, initial: float, help_text: Any = "") -> NumberField:
    limits = grids.LEAST_UNIT_COST, grids.MOST_UNIT_COST
    return NumberField(*limits, label=label, initial=initial, help_text=help_text)


def _pace(label: Any, initial: float) -> NumberField:
    return NumberField(0.02, 1, label=label, initial=initial)


WITHOUT_DETOURS: Values = {"uses_traffic": False}
"""A form opens so: with the paper's shares of benefit lost, detours dwarf every cost."""


class DeckForm(QuestionForm[Inputs]):
    inputs_model = Inputs
    shown_when = sections.SHOWN_WHEN
    submit_label = _("Compute the study")

    source = forms.ChoiceField(
        label=_("Study"),
        choices=DeckSource.choices,
        initial=DeckSource.PAPER.value,
        widget=forms.Select(REDRAWS),
    )
    discount_pct = NumberField(
        LEAST_RATE_PCT, MOST_RATE_PCT, label=_("Discount rate (%)"), initial=5, help_text=_("Real.")
    )
    budget = AmountField(
        label=_("Budget (¤)"), initial=100_000, required=False, help_text=_("Empty: no limit.")
    )
    yearly_budget = AmountField(
        label=_("Yearly budget (¤)"), required=False, help_text=_("Empty: no limit.")
    )
    first_year = YearField(label=_("First year"))
    years = whole_number(_("Years followed"), 1, 50, initial=10)

    benefit = optional_number(
        _("Benefit of a sound deck (¤/m² a year)"),
        0,
        grids.MOST_UNIT_COST,
        help_text=_("Empty: the least that repays a reconstruction, which gives lower bounds."),
    )
    uses_traffic = forms.BooleanField(
        label=_("Work it out from each deck's traffic and detour, where both are known"),
        help_text=_(
            "Only if you would really divert traffic from a worn deck; set how much by grade."
        ),
        initial=True,
        required=False,
    )
    car_cost = NumberField(0, 10**4, label=_("Cost of a car (¤/km)"), initial=CAR_COST_KM)
    truck_cost = NumberField(0, 10**4, label=_("Cost of a truck (¤/km)"), initial=TRUCK_COST_KM)
    truck_pct = NumberField(0, 100, label=_("Trucks, where unknown (%)"), initial=TRUCK_PCT)

    price_factor = NumberField(
        0.01,
        1000,
        label=_("Multiply the paper's costs by"),
        initial=1,
        help_text=_("To bring reconstruction, overlay and the New York table to today's prices."),
    )
    rebuild_cost = _cost(_("Reconstruction under traffic (¤/m²)"), PAPER_TERMS.rebuild_cost)

    uses_fit = forms.BooleanField(
        label=_("Age the decks by the network's model"),
        initial=True,
        required=False,
        help_text=_("A grade with too few observations takes the paper's pace all the same."),
    )
    pace = _pace(_("Points lost a year by a bare deck"), PAPER_LINES.pace)
    closing_years = whole_number(
        _("Years at rating 1 before closure"), 1, 50, initial=PAPER_LINES.closing_years
    )
    futures = whole_number(_("Futures simulated"), LEAST_FUTURES, 2000, initial=100)
    seed = whole_number(_("Seed"), 0, 10**9, initial=1)

    construction_cost = _cost(_("Construction (¤/m²)"), PAPER_OVERLAY.construction_cost)
    first_cost = _cost(
        _("First overlay (¤/m²)"), PAPER_OVERLAY.first_cost, _("Asphalt 10.5, concrete 21.5.")
    )
    renewal_cost = _cost(_("Renewal (¤/m²)"), PAPER_OVERLAY.renewal_cost)
    renewal_years = whole_number(
        _("Years between renewals"), 1, 100, initial=PAPER_OVERLAY.renewal_years
    )
    early_pace = _pace(_("Early pace"), PAPER_OVERLAY.early_pace)
    early_years = whole_number(
        _("Years at the early pace"), 0, 100, initial=PAPER_OVERLAY.early_years
    )
    late_pace = _pace(_("Later pace"), PAPER_OVERLAY.late_pace)

    def prepare(self, given: Mapping[str, Any]) -> None:
        self.fields |= {"ratings": grids.ratings_grid(), "decks": grids.typed_decks_grid()}
        self.kind: ComponentKind | None = None
        is_typed = self.current("source") == DeckSource.PAPER
        if not is_typed:
            self._prepare_inventory()
        for name in sections.INVENTORY_ONLY if is_typed else sections.PAPER_ONLY:
            self.fields.pop(name, None)
        grades_field = grades_field_name(self.kind.scale.code) if self.kind else ""
        self.sections = sections.sections_with(grades_field)

    def _prepare_inventory(self) -> None:
        decks = graded_decks(self.network)
        kinds = {kind.code: kind for kind in deck_kinds(decks)}
        self.fields["structures"] = grids.structures_grid()
        self.fields["first_year"].initial = timezone.localdate().year + 1
        self.fields["kind"] = forms.ChoiceField(
            label=_("Component taken as the deck"),
            choices=[(code, str(kind)) for code, kind in kinds.items()],
            initial=next(iter(kinds), ""),
            required=bool(kinds),
            widget=forms.Select(REDRAWS),
        )
        self.kind = kinds.get(self.current("kind"))
        own = decks.filter(kind=self.kind).order_by()
        choices = {"family": [(family.name, str(family)) for family in self.network.families.all()]}
        for name in ("centre", "road"):
            found = own.values_list(f"structure__{name}", flat=True).distinct()
            choices[name] = [(value, value) for value in sorted(found) if value]
        for name, label in (("centre", _("Centre")), ("road", _("Road")), ("family", _("Family"))):
            self.fields[name] = forms.ChoiceField(
                label=label, choices=[ALL, *choices[name]], required=False
            )
        area = own.aggregate(area=Sum("structure__deck_area_m2"))["area"] or 0
        self.fields["yearly_budget"].initial = float(f"{area * USUAL_BUDGET_A_M2:.2g}")
        if self.kind:
            grid = grids.grades_grid(classes_of(self.kind.scale))
            self.fields[grades_field_name(self.kind.scale.code)] = grid

    def as_typed(self) -> Values:
        """Return what was typed. A box that the last form did not show was not unticked."""
        unseen = () if "first_year" in self.data else sections.INVENTORY_ONLY
        typed = {name: value for name, value in super().as_typed().items() if name not in unseen}
        return WITHOUT_DETOURS | typed

    @classmethod
    def starts(cls, network: Network) -> list[Link]:
        url = f"{network.url('study-create')}?kind={CODE}"
        links = [
            Link(
                _("The paper at %(rate)s") % {"rate": percent(int(pct) / 100)}, f"{url}&rate={pct}"
            )
            for pct in PAPER_BENEFITS
        ]
        if graded_decks(network).exists():
            links.append(
                Link(str(_("This network's decks")), f"{url}&source={DeckSource.INVENTORY}")
            )
        return links

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        if "structure" in query:
            return WITHOUT_DETOURS | _filled_from(network, query["structure"])
        if query.get("source") == DeckSource.INVENTORY:
            return WITHOUT_DETOURS | {"source": DeckSource.INVENTORY.value}
        rate = query["rate"] if query.get("rate") in PAPER_BENEFITS else "5"
        return {"discount_pct": int(rate), "benefit": PAPER_BENEFITS[rate]}

    def clean(self) -> None:
        if self.cleaned_data.get("source") == DeckSource.INVENTORY and self.kind is None:
            self.add_error("source", _("No deck has a grade yet. Import inspections first."))
        if not self.errors:
            for name, fault in faults_in(self.inputs(), self.network, self.kind):
                self.add_error(name, fault)


def _filled_from(network: Network, ids: str) -> Values:
    """Return the values for a study of some structures, whose `ids` are separated by commas."""
    keys = [key for key in ids.split(",") if key.isascii() and key.isdecimal()]
    keys = [key for key in keys if len(key) < 18][: grids.MOST_TYPED]
    decks = graded_decks(network).filter(structure__in=[int(key) for key in keys])
    if not (kinds := deck_kinds(decks)):
        raise UserError(_("This structure has no graded deck in service."))
    numbers = sorted(set(decks.filter(kind=kinds[0]).values_list("structure__number", flat=True)))
    return {
        "source": DeckSource.INVENTORY.value,
        "kind": kinds[0].code,
        "structures": [{"number": number} for number in numbers],
        "yearly_budget": None,
    }
