"""An impossible request is put into words here, with the nearest ones that are possible."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import labelled, money, significant
from models_engine.programme import Shortfall
from models_engine.programme.internal import rounded_up
from scenarios.programmes.schema.inputs import (
    Force,
    Goal,
    changes_for,
)
from scenarios.programmes.schema.targets import describe_target, write_in_unit
from scenarios.programmes.services.components.model_inputs import ModelInputs
from scenarios.questions.schema import Values


def infeasibility_error(problem: ModelInputs, shortfalls: Sequence[Shortfall]) -> UserError:
    first, *others = (_in_words(problem, shortfall) for shortfall in shortfalls)
    if shortfalls[0].constraint == "target":
        return UserError(first, others, _other_targets(problem, shortfalls))
    changes = _more_money(problem, [short for short in shortfalls if short.constraint == "budget"])
    if caps := [short.nearest for short in shortfalls if short.constraint == "structures"]:
        changes["most_structures"] = int(np.ceil(max(caps) - 1e-9))
    return UserError(first, others, {_("Raise the limits just enough"): changes} if changes else {})


def _period(problem: ModelInputs, step: int) -> slice:
    return slice(step - step % problem.inputs.period_years, step + 1)


def _in_words(problem: ModelInputs, shortfall: Shortfall) -> str:
    inputs, currency = problem.inputs, problem.network.currency
    year = inputs.years[shortfall.step]
    if shortfall.constraint == "target":
        target = problem.targets[shortfall.target].stated
        text = (
            _("“%(target)s” cannot be met in %(year)s. The nearest found possible is %(nearest)s.")
            if shortfall.is_proven
            else _(
                "No programme of whole jobs was found to meet “%(target)s” in %(year)s. The "
                "nearest found is %(nearest)s."
            )
        )
        return text % {
            "target": describe_target(target, inputs.last_year),
            "year": year,
            "nearest": write_in_unit(target, _nearest(problem, shortfall)),
        }
    start = inputs.years[_period(problem, shortfall.step).start]
    if shortfall.constraint == "budget":
        start = inputs.first_year if inputs.carry_over else start
        asked, needed = money(shortfall.asked, currency), money(shortfall.nearest, currency)
        text = (
            _(
                "In %(years)s, the works that you order need %(needed)s; the preventive envelope "
                "holds %(asked)s."
            )
            if shortfall.is_preventive
            else _(
                "In %(years)s, the works that you order need %(needed)s; the budget holds "
                "%(asked)s."
            )
        )
    else:
        asked, needed = significant(shortfall.asked), significant(shortfall.nearest)
        text = _("In %(years)s, you order works on %(needed)s structures; the limit is %(asked)s.")
    text %= {"years": f"{start}–{year}" if start < year else year, "asked": asked, "needed": needed}
    centres = [*(share.centre for share in inputs.centre_shares), _("Other centres")]
    return labelled(centres[shortfall.centre], text) if inputs.centre_shares else text


def _nearest(problem: ModelInputs, shortfall: Shortfall) -> float:
    return rounded_up(shortfall.nearest / problem.targets[shortfall.target].unit_weight)


def _other_targets(problem: ModelInputs, shortfalls: Sequence[Shortfall]) -> dict[str, Values]:
    rows = problem.inputs.to_values()["targets"]
    nearest = {short.target: {"at_most": _nearest(problem, short)} for short in shortfalls}
    eased = [row | nearest.get(number, {}) for number, row in enumerate(rows)]
    offers: dict[str, Values] = {_("Take the nearest possible target"): {"targets": eased}}
    if problem.inputs.question != Goal.LEAST_BUDGET:
        offers[_("Find the budget that meets it")] = {"question": Goal.LEAST_BUDGET.value}
        offers[_("Keep the budget, and only measure the targets")] = {
            "question": Goal.BEST.value,
            "targets": [row | {"force": Force.MEASURED.value} for row in rows],
        }
    return offers


def _more_money(problem: ModelInputs, shortfalls: Sequence[Shortfall]) -> Values:
    """Raise each short period's budget, until the envelope at fault has what it needs."""
    inputs, terms = problem.inputs, problem.terms
    budgets = inputs.yearly_budgets()
    for shortfall in shortfalls:
        share = np.ones(len(budgets))
        if terms.preventive_shares is not None:
            share = (
                terms.preventive_shares if shortfall.is_preventive else 1 - terms.preventive_shares
            )
        if terms.centre_shares is not None:
            share = share * terms.centre_shares[shortfall.centre]
        period = _period(problem, shortfall.step)
        covered = slice(0, period.stop) if inputs.carry_over else period
        missing = shortfall.nearest - share[covered] @ budgets[covered]
        if not share[period].any():
            return {}
        if missing > 0:
            raised = budgets[period] + missing / share[period].sum()
            budgets[period] = [rounded_up(amount) for amount in raised]
    return changes_for(inputs.years, budgets, inputs.budget_changes) if shortfalls else {}
