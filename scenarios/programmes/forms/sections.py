"""The programme's form is laid out in these sections, each with its advice."""

from django.utils.translation import gettext_lazy as _

from scenarios.programmes.schema.inputs import Goal
from scenarios.questions.forms import Section
from scenarios.risk.models import Basis

WITH_A_BUDGET = (Goal.BEST.value, Goal.BEST_CHANCE.value, Goal.LEAST_COST.value)
KNOWLEDGE = ("yearly_inspections_from", "inspection_cost", "lead_years_saved", "haste_markup_pct")
SHOWN_WHEN = {
    "budget": ("question", WITH_A_BUDGET),
    "confidence_pct": ("question", (Goal.LEAST_BUDGET.value, Goal.BEST_CHANCE.value)),
    "budget_change_pct": ("question", WITH_A_BUDGET),
    **dict.fromkeys(
        ("objective", "poor_class", "reserve_pct", "firm_years", *KNOWLEDGE),
        ("basis", (Basis.PROJECTS.value,)),
    ),
    **dict.fromkeys(
        ("kind", "shortest_gap_years", "cap_high_risk_area"),
        ("basis", (Basis.COMPONENTS.value, Basis.OVERALL.value)),
    ),
}

SECTIONS = (
    Section(
        _("The question"),
        ("question", "budget", "budget_change_pct", "confidence_pct", "name"),
    ),
    Section(
        _("Targets"),
        ("targets",),
        _(
            "With no year, a target holds in the last one. With a first year alone, it holds from "
            "then on. The least budget and the least cost must meet every target."
        ),
    ),
    Section(
        _("Years, stake and aim"),
        ("first_year", "last_year", "stake", "basis", "objective"),
        is_folded=True,
    ),
    Section(_("Perimeter"), ("perimeter", "centre", "road", "family", "kind"), is_folded=True),
    Section(
        _("Budgets by year, and envelopes"),
        ("preventive_pct", "period_years", "carry_over", "budget_changes", "centre_shares"),
        is_folded=True,
    ),
    Section(
        _("Limits on works"),
        (
            "reserve_pct",
            "firm_years",
            "most_structures",
            "shortest_gap_years",
            "setup_cost",
            "large_price",
            "instalments",
        ),
        is_folded=True,
    ),
    Section(
        _("Inspections and lead times"),
        KNOWLEDGE,
        _(
            "Projects follow only what an inspection has shown, after their lead time. Where that "
            "stands in a target's way, these can help and money cannot."
        ),
        is_folded=True,
    ),
    Section(
        _("Imposed, forbidden and contracted works"),
        ("orders", "orders_file"),
        _(
            "An imposed project is done in its year. Works imposed on a component are those that "
            "suit the state found, if any do. Contracted works are done and paid whatever the "
            "state. Works forbidden with no year are forbidden in all."
        ),
        is_folded=True,
    ),
    Section(
        _("Economics"),
        (
            *("discount_pct", "inflation_pct", "years_after", "cost_change_pct"),
            *("ageing_change_pct", "poor_class", "weigh_by_area", "cap_high_risk_area"),
        ),
        is_folded=True,
    ),
    Section(
        _("Uncertainty"),
        ("futures", "seed", "cost_spread", "duration_spread"),
        _(
            "Spreads are coefficients of variation. Those of chloride ingress are under Settings; "
            "fitted rates carry their own errors."
        ),
        is_folded=True,
    ),
)
