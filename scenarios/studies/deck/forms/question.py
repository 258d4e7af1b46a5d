"""The question that a deck study answers: on the paper's example, or on a network's decks."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from django import forms
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.ui.documents import Link
from bridgeapp.ui.formats import number, percent
from bridgeapp.ui.forms import AmountField, NumberField, YearField
from inventory.models import ComponentKind
from models_engine.studies.deck import NEW_YORK, Lines, Overlay
from scenarios.questions.fields import ALL, optional_number, whole_number
from scenarios.questions.forms import REDRAWS, QuestionForm
from scenarios.questions.schema import Values
from scenarios.studies.deck.forms import grids, sections
from scenarios.studies.deck.schema import Inputs
from scenarios.studies.deck.services import classes
from scenarios.studies.deck.services.classes import CODE, INVENTORY, NO_REPAIR, PAPER
from scenarios.studies.deck.services.selection import chosen_decks, deck_kinds, graded_decks
from scenarios.studies.traffic import CAR_COST_KM, TRUCK_COST_KM, TRUCK_PCT

PAPER_BENEFITS = {"5": 75, "9": 105, "12": 125}
"""By discount rate: the floors, as Llanos rounds them."""
LEAST_RATE_PCT, MOST_RATE_PCT = 0.5, 30
USUAL_BUDGET_A_M2 = 2
"""Only fills the form."""
LEAST_FUTURES = 30
MOST_POLICY_CELLS = 15_000_000
"""Decks × classes × sets of repairs used."""
MOST_SIMULATED = 200_000_000
"""Decks × years × futures."""


def _cost(label: Any, initial: float, help_text: Any = "") -> NumberField:
    limits = grids.LEAST_UNIT_COST, grids.MOST_UNIT_COST
    return NumberField(*limits, label=label, initial=initial, help_text=help_text)


def _pace(label: Any, initial: float) -> NumberField:
    return NumberField(0.02, 1, label=label, initial=initial)


class DeckForm(QuestionForm[Inputs]):
    inputs_model = Inputs
    shown_when = sections.SHOWN_WHEN
    submit_label = _("Compute the study")

    source = forms.ChoiceField(
        label=_("Study"),
        choices=[(PAPER, _("Typed decks")), (INVENTORY, _("This network's decks"))],
        initial=PAPER,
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
    rebuild_cost = _cost(_("Reconstruction under traffic (¤/m²)"), NEW_YORK.rebuild_cost)

    uses_fit = forms.BooleanField(
        label=_("Age the decks by the network's model"),
        initial=True,
        required=False,
        help_text=_("A grade with too few observations takes the paper's pace all the same."),
    )
    pace = _pace(_("Points lost a year by a bare deck"), Lines.pace)
    closing_years = whole_number(
        _("Years at rating 1 before closure"), 1, 50, initial=Lines.closing_years
    )
    futures = whole_number(_("Futures simulated"), LEAST_FUTURES, 2000, initial=100)
    seed = whole_number(_("Seed"), 0, 10**9, initial=1)

    construction_cost = _cost(_("Construction (¤/m²)"), Overlay.construction_cost)
    first_cost = _cost(
        _("First overlay (¤/m²)"), Overlay.first_cost, _("Asphalt 10.5, concrete 21.5.")
    )
    renewal_cost = _cost(_("Renewal (¤/m²)"), Overlay.renewal_cost)
    renewal_years = whole_number(_("Years between renewals"), 1, 100, initial=Overlay.renewal_years)
    early_pace = _pace(_("Early pace"), Overlay.early_pace)
    early_years = whole_number(_("Years at the early pace"), 0, 100, initial=Overlay.early_years)
    late_pace = _pace(_("Later pace"), Overlay.late_pace)

    def prepare(self, given: Mapping[str, Any]) -> None:
        self.fields |= {"ratings": grids.ratings_grid(), "decks": grids.typed_decks_grid()}
        self.kind: ComponentKind | None = None
        is_typed = self.current("source") == PAPER
        if not is_typed:
            self._prepare_inventory()
        for name in sections.INVENTORY_ONLY if is_typed else sections.PAPER_ONLY:
            self.fields.pop(name, None)
        self.grades_field = classes.grades_field(self.kind.scale) if self.kind else ""
        self.sections = sections.sections_with(self.grades_field)

    def _prepare_inventory(self) -> None:
        decks = graded_decks(self.network)
        kinds = {each.code: each for each in deck_kinds(decks)}
        self.fields["structures"] = grids.structures_grid()
        self.fields["first_year"].initial = timezone.localdate().year + 1
        self.fields["kind"] = forms.ChoiceField(
            label=_("Component taken as the deck"),
            choices=[(code, str(each)) for code, each in kinds.items()],
            initial=next(iter(kinds), ""),
            required=bool(kinds),
            widget=forms.Select(REDRAWS),
        )
        self.kind = kinds.get(self.current("kind"))
        own = decks.filter(kind=self.kind).order_by()
        choices = {"family": [(each.name, str(each)) for each in self.network.families.all()]}
        for name in ("centre", "road"):
            found = own.values_list(f"structure__{name}", flat=True).distinct()
            choices[name] = [(each, each) for each in sorted(found) if each]
        for name, label in (("centre", _("Centre")), ("road", _("Road")), ("family", _("Family"))):
            self.fields[name] = forms.ChoiceField(
                label=label, choices=[ALL, *choices[name]], required=False
            )
        area = own.aggregate(area=Sum("structure__deck_area_m2"))["area"] or 0
        self.fields["yearly_budget"].initial = float(f"{area * USUAL_BUDGET_A_M2:.2g}")
        if self.kind:
            grid = grids.grades_grid(classes.classes_of(self.kind.scale))
            self.fields[classes.grades_field(self.kind.scale)] = grid

    def as_typed(self) -> Values:
        """A box that the last form did not show was not unticked."""
        unseen = () if "first_year" in self.data else sections.INVENTORY_ONLY
        return {name: value for name, value in super().as_typed().items() if name not in unseen}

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
            links.append(Link(str(_("This network's decks")), f"{url}&source={INVENTORY}"))
        return links

    @classmethod
    def opening(cls, network: Network, query: Mapping[str, str]) -> Values:
        if "structure" in query:
            return _filled_from(network, query["structure"])
        if query.get("source") == INVENTORY:
            return {"source": INVENTORY}
        rate = query["rate"] if query.get("rate") in PAPER_BENEFITS else "5"
        return {"discount_pct": int(rate), "benefit": PAPER_BENEFITS[rate]}

    def clean(self) -> None:
        values = self.cleaned_data
        if values.get("source") == INVENTORY and self.kind is None:
            self.add_error("source", _("No deck has a grade yet. Import inspections first."))
        if self.errors:
            return
        self._check_shares("ratings", classes.paper_terms(values).benefit_shares.tolist())
        if self.kind and not self.errors:
            self._check_grades(values[self.grades_field])
        if self.kind and not self.errors:
            self._check_decks(values.copy())

    def _check_shares(self, name: str, shares: list[float]) -> None:
        if not shares[0] or any(better < worse for better, worse in pairwise(shares)):
            text = _("The benefit kept must start above zero, and never rise as a deck worsens.")
            self.add_error(name, text)

    def _check_grades(self, rows: list[Values]) -> None:
        name, values = self.grades_field, self.cleaned_data.copy()
        if any(better["rating"] < worse["rating"] for better, worse in pairwise(rows)):
            self.add_error(name, _("A worse grade cannot have a higher New York rating."))
        labels: Any = self.fields[name].row_labels  # type: ignore[attr-defined]
        for place, (label, row) in enumerate(zip(labels, rows, strict=True)):
            if row["result"] in (None, "", NO_REPAIR):
                continue
            usual = values["ratings"][classes.RATINGS.index(row["rating"])]["cost"]
            if int(row["result"]) >= place:
                text = _("The repair of grade %(grade)s must lead to a better grade.")
                self.add_error(name, text % {"grade": label})
            elif row["cost"] is None and usual is None:
                text = _("Give the cost of the repair of grade %(grade)s.")
                self.add_error(name, text % {"grade": label})
        if not self.errors:
            self._check_shares(name, classes.native_terms(values, rows).benefit_shares.tolist())

    def _check_decks(self, values: Values) -> None:
        decks = chosen_decks(self.network, values)
        if asked := {row["number"] for row in values["structures"]}:
            for each in sorted(asked - set(decks.values_list("structure__number", flat=True))):
                text = _("“%(number)s” is not a structure with a graded deck in this selection.")
                self.add_error("structures", text % {"number": each})
        terms, count = classes.native_terms(values, values[self.grades_field]), decks.count()
        most_decks = MOST_POLICY_CELLS // ((len(terms.upkeep) + 1) * 2 ** len(terms.repairs))
        if not count and not asked:
            self.add_error("kind", _("No graded deck has this centre, road and family."))
        elif count > most_decks:
            text = _("Too large: at most %(most)s decks with this many repairs. Choose a centre.")
            self.add_error("centre", text % {"most": number(most_decks)})
        elif count * values["years"] * values["futures"] > MOST_SIMULATED:
            most = number(MOST_SIMULATED // count)
            text = _("Too large: for this many decks, years × futures is at most %(most)s.")
            self.add_error("futures", text % {"most": most})


def _filled_from(network: Network, ids: str) -> Values:
    """`ids` are structures' keys, separated by commas."""
    keys = [each for each in ids.split(",") if each.isascii() and each.isdecimal()]
    keys = [each for each in keys if len(each) < 18][: grids.MOST_TYPED]
    decks = graded_decks(network).filter(structure__in=[int(each) for each in keys])
    if not (kinds := deck_kinds(decks)):
        raise UserError(_("This structure has no graded deck in service."))
    numbers = sorted(set(decks.filter(kind=kinds[0]).values_list("structure__number", flat=True)))
    return {
        "source": INVENTORY,
        "kind": kinds[0].code,
        "structures": [{"number": each} for each in numbers],
        "yearly_budget": None,
    }
