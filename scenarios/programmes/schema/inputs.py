"""A works programme is asked with these inputs. Percentages are as typed: 3 means 3 %."""

from collections.abc import Mapping, Sequence

import numpy as np
from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from inventory.perimeters.schema import Perimeter
from models_engine.arrays import FloatArray
from scenarios.questions.schema import QuestionInputs, Values
from scenarios.results.schema import Record
from scenarios.risk.models import Basis, Stake
from scenarios.stock.schema import ConditionClass

LONGEST_PROGRAMME_YEARS = 50
MOST_TARGETS = 8
MOST_ORDERS = 2000
POOR_FROM_INDICATOR = 3
MET_WITHIN = 1e-4
"""In a target's own unit, an excess this small comes from rounding."""

HIGH, OFF_TARGET = "high", "contract"
STATES = {HIGH: _("at high risk"), OFF_TARGET: _("worse than their handback target")}
"""A target counts one of these states, a grade and all the worse as "scale:state", or a class."""
CLASS_PREFIX = "class:"


class Goal(TextChoices):
    BEST = "best", _("What is the best result for this budget?")
    BEST_CHANCE = "best_chance", _("What gives the best chance of the targets, for this budget?")
    LEAST_BUDGET = "least_budget", _("What is the least flat yearly budget that meets the targets?")
    LEAST_COST = (
        "least_cost",
        _("What is the least total cost that meets them, within this budget?"),
    )


class Objective(TextChoices):
    RISK = "risk", _("The least risk")
    CONDITION = "condition", _("The least deck area in poor condition")
    COST = "cost", _("The least cost")
    CHANCE = "chance", _("The best chance")


class TargetUnit(TextChoices):
    SHARE = "share", _("% of components")
    AREA = "area", _("% of deck area")
    COUNT = "count", _("components")


STRUCTURE_UNITS = {
    TargetUnit.AREA.value: TargetUnit.AREA.label,
    TargetUnit.SHARE.value: _("% of structures"),
    TargetUnit.COUNT.value: _("structures"),
}
"""The targets of a programme of projects count whole structures."""


class Force(TextChoices):
    REQUIRED = "required", _("Must be met")
    SOUGHT = "sought", _("As nearly as possible")
    MEASURED = "measured", _("Only measured")


class OrderType(TextChoices):
    IMPOSED = "imposed", _("Imposed")
    FORBIDDEN = "forbidden", _("Forbidden")
    CONTRACTED = "contracted", _("Contracted")


class TargetRow(Record):
    """A ceiling counts its class and all the worse, and a floor its class and all the better."""

    at_most: float | None = None
    at_least: float | None = None
    unit: TargetUnit
    state: str
    year: int | None = None
    """The target holds every year from this one, or else in the last year alone."""
    until: int | None = None
    force: Force = Force.REQUIRED
    scope: Perimeter = Perimeter({})

    @property
    def limit(self) -> float:
        return self.at_least or self.at_most or 0

    @property
    def is_floor(self) -> bool:
        return self.at_least is not None

    def years(self, last_year: int) -> range:
        last = self.until or last_year
        return range(self.year or last, last + 1)

    def allows(self, value: float) -> bool:
        excess = self.limit - value if self.is_floor else value - self.limit
        return excess <= MET_WITHIN

    def worst_of(self, values: Sequence[float]) -> float:
        return min(values) if self.is_floor else max(values)


class BudgetChange(Record):
    year: int
    budget: float | None = None
    preventive_pct: float | None = None


class CentreShare(Record):
    centre: str
    share_pct: float


class OrderRow(Record):
    """An order imposes, forbids or contracts works on the components that it names."""

    structure: str
    kind: str = ""
    label: str = ""
    year: int | None = None
    duty: OrderType
    works: str = ""
    price: float | None = None


class Inputs(QuestionInputs):
    budget: float
    first_year: int
    last_year: int
    stake: str = Stake.SAFETY.value
    cap_high_risk_area: bool = True
    basis: Basis = Basis.COMPONENTS
    question: Goal = Goal.BEST
    objective: Objective = Objective.RISK
    poor_class: str = ""
    """Poor condition starts at this class, or by default where `is_poor` says."""
    confidence_pct: float | None = None
    targets: list[TargetRow] = []

    centre: str = ""
    road: str = ""
    family: str = ""
    kind: str = ""
    perimeter: Perimeter = Perimeter({})

    budget_changes: list[BudgetChange] = []
    preventive_pct: float | None = None
    period_years: int = 1
    carry_over: bool = False
    centre_shares: list[CentreShare] = []
    most_structures: int | None = None
    setup_cost: float = 0
    large_price: float = 0
    instalments: int = 1
    shortest_gap_years: int = 1
    orders: list[OrderRow] = []
    reserve_pct: float = 15
    firm_years: int = 4
    """In each of these first years, the reserve takes at most `reserve_pct` of the budget."""

    yearly_inspections_from: int | None = None
    """From this year, what the targets count is inspected every year."""
    inspection_cost: float = 1500
    lead_years_saved: int = 0
    haste_markup_pct: float = 5
    """Works whose lead time is shortened cost this much more."""

    discount_pct: float = 0
    inflation_pct: float = 0
    years_after: int = 0
    weigh_by_area: bool = False
    cost_change_pct: float = 0
    ageing_change_pct: float = 0

    futures: int = 0
    seed: int = 1
    cost_spread: float = 0.2
    duration_spread: float = 0.3
    prepared_in: int | None = None
    """Lead times run from this year, or by default from today's. No form asks for it."""

    def to_values(self) -> Values:
        return {name: value for name, value in super().to_values().items() if name != "prepared_in"}

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def aims_at_chance(self) -> bool:
        return self.question == Goal.BEST_CHANCE or bool(self.confidence_pct)

    def yearly_budgets(self) -> FloatArray:
        changes = {change.year: change.budget for change in self.budget_changes}
        return self._by_year(self.budget, changes)

    def yearly_preventive_shares(self) -> FloatArray | None:
        """Return the share of each year's budget kept for preventive works, if it is split."""
        if self.preventive_pct is None:
            return None
        changes = {change.year: change.preventive_pct for change in self.budget_changes}
        return self._by_year(self.preventive_pct, changes) / 100

    def shares_by_centre(self) -> FloatArray | None:
        """Return each listed centre's share of the budgets, then what they leave to the others."""
        shares = [centre.share_pct / 100 for centre in self.centre_shares]
        return np.array([*shares, max(1 - sum(shares), 0)]) if shares else None

    def _by_year(self, first: float, changes: Mapping[int, float | None]) -> FloatArray:
        values = np.full(len(self.years), first, dtype=float)
        for year, value in sorted(changes.items()):
            if value is not None:
                values[max(year - self.first_year, 0) :] = value
        return values


def is_poor(condition: ConditionClass) -> bool:
    """Say whether a class counts as poor by default, as NBI's Poor and IQOA's 3 and 3U do."""
    return condition.indicator >= POOR_FROM_INDICATOR


def changes_for(years: range, budgets: FloatArray, kept: Sequence[BudgetChange]) -> Values:
    """Return the form's values for these yearly budgets, with the preventive shares of `kept`."""
    shares = {change.year: change.preventive_pct for change in kept}
    amounts = budgets.tolist()
    changes = [
        {"year": year, "budget": amount, "preventive_pct": shares.get(year)}
        for step, (year, amount) in enumerate(zip(years, amounts, strict=True))
        if amount != amounts[max(step - 1, 0)] or shares.get(year) is not None
    ]
    return {"budget": amounts[0], "budget_changes": changes}
