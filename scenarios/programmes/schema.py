"""What a works programme is asked. Percentages are as typed: 3 means 3 %."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db import models
from django.utils.translation import gettext_lazy as _
from pydantic import ConfigDict

from models_engine.arrays import FloatArray
from scenarios.questions.schema import QuestionInputs
from scenarios.results.schema import Versioned
from scenarios.risk.models import Basis, Stake

Rows = Sequence[dict[str, Any]]


class Question(models.TextChoices):
    BEST = "best", _("What is the best result for this budget?")
    LEAST_BUDGET = "least_budget", _("What is the least flat yearly budget that meets the targets?")
    LEAST_COST = (
        "least_cost",
        _("What is the least total cost that meets them, within this budget?"),
    )


@dataclass(frozen=True)
class ProgrammeRequest:
    budget: float
    first_year: int
    last_year: int
    stake: str = Stake.SAFETY.value
    name: str = ""
    cap_high_risk_area: bool = True
    basis: str = Basis.COMPONENTS.value
    question: str = Question.BEST.value
    confidence_pct: float | None = None
    targets: Rows = ()

    centre: str = ""
    road: str = ""
    family: str = ""
    kind: str = ""

    budget_changes: Rows = ()
    preventive_pct: float | None = None
    period_years: int = 1
    carry_over: bool = False
    centre_shares: Rows = ()
    most_structures: int | None = None
    setup_cost: float = 0
    large_price: float = 0
    instalments: int = 1
    shortest_gap_years: int = 1
    orders: Rows = ()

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

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    def by_year(self, name: str) -> FloatArray:
        """The "budget" or the "preventive_pct", with each change from its year on."""
        values = np.full(len(self.years), getattr(self, name), dtype=float)
        for change in sorted(self.budget_changes, key=lambda each: each["year"]):
            if change.get(name) is not None:
                values[max(change["year"] - self.first_year, 0) :] = change[name]
        return values


def changes_for(years: range, budgets: FloatArray, kept: Rows) -> dict[str, Any]:
    """The inputs that give these yearly budgets, and the preventive shares of `kept`."""
    shares = {each["year"]: each.get("preventive_pct") for each in kept}
    amounts = budgets.tolist()
    changes = [
        {"year": year, "budget": amount, "preventive_pct": shares.get(year)}
        for step, (year, amount) in enumerate(zip(years, amounts, strict=True))
        if amount != amounts[max(step - 1, 0)] or shares.get(year) is not None
    ]
    return {"budget": amounts[0], "budget_changes": changes}


class Inputs(QuestionInputs):
    model_config = ConfigDict(extra="allow")


class Outcome(Versioned):
    model_config = ConfigDict(extra="allow")


class Assumptions(Versioned):
    model_config = ConfigDict(extra="allow")
