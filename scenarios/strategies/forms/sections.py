"""A budget strategy's form is laid out in these sections."""

from django.utils.translation import gettext_lazy as _

from scenarios.questions.forms import Section
from scenarios.strategies.schema.choices import BUDGETED, CONSTRAINED, LEAST_COST, StrategyQuestion

BEFORE_FAMILIES = (
    Section(_("Question"), ["question", "name", "first_year", "last_year", "budget", "rules"]),
    Section(
        _("Targets"),
        ["handback", "bounds", "distance_pct", "confidence_pct", "for_each_family"],
    ),
    Section(
        _("Families"),
        ["kinds", "families", "typed_count", "weigh", "cost_unit", "moves"],
        _("They share one budget. Each has its own costs, below."),
    ),
)
AFTER_FAMILIES = (
    Section(
        _("Spending"),
        [
            *("peak_pct", "change_pct", "ceiling", "stock_value_pct"),
            *("discount_pct", "over_all_years", "budget_changes"),
        ],
    ),
    Section(_("Method"), ["step_years", "timing", "foresight", "futures", "seed"], is_folded=True),
)


def _all_but(question: StrategyQuestion) -> tuple[str, list[str]]:
    return "question", [code for code in StrategyQuestion.values if code != question]


SHOWN_WHEN = {
    **dict.fromkeys(["budget", "budget_changes"], ("question", BUDGETED)),
    **dict.fromkeys(["peak_pct", "change_pct", "ceiling"], ("question", LEAST_COST)),
    **dict.fromkeys(["handback", "distance_pct"], _all_but(StrategyQuestion.BOUNDS)),
    "stock_value_pct": ("question", [*LEAST_COST, StrategyQuestion.FLAT.value]),
    "confidence_pct": ("question", CONSTRAINED),
    "over_all_years": ("question", [StrategyQuestion.BEST.value]),
    "rules": ("question", [StrategyQuestion.GIVEN.value]),
    "foresight": _all_but(StrategyQuestion.GIVEN),
}
