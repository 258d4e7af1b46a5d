"""An impossible request in words, with the nearest ones that are possible."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import labelled, money, significant
from models_engine.programme import Shortfall
from models_engine.programme.internal import rounded_up
from scenarios.programmes.schema import Question, changes_for
from scenarios.programmes.services import targets
from scenarios.programmes.services.model_inputs import Brief


def refusal(brief: Brief, shortfalls: Sequence[Shortfall]) -> UserError:
    first, *others = (_in_words(brief, each) for each in shortfalls)
    if shortfalls[0].constraint == "target":
        return UserError(first, others, _other_targets(brief, shortfalls))
    changes = _more_money(brief, [each for each in shortfalls if each.constraint == "budget"])
    if caps := [each.nearest for each in shortfalls if each.constraint == "structures"]:
        changes["most_structures"] = int(np.ceil(max(caps) - 1e-9))
    return UserError(first, others, {_("Raise the limits just enough"): changes} if changes else {})


def _period(brief: Brief, step: int) -> slice:
    return slice(step - step % brief.request.period_years, step + 1)


def _in_words(brief: Brief, shortfall: Shortfall) -> str:
    request, currency = brief.request, brief.network.currency
    year = request.years[shortfall.step]
    if shortfall.constraint == "target":
        aim = brief.aims[shortfall.target]
        text = (
            _("“%(target)s” cannot be met in %(year)s. The nearest found possible is %(nearest)s.")
            if shortfall.is_proven
            else _(
                "No programme of whole jobs was found to meet “%(target)s” in %(year)s. The "
                "nearest found is %(nearest)s."
            )
        )
        return text % {
            "target": targets.in_words(aim.stored(), request.last_year),
            "year": year,
            "nearest": targets.written(aim.row, _nearest(brief, shortfall)),
        }
    start = request.years[_period(brief, shortfall.step).start]
    if shortfall.constraint == "budget":
        start = request.first_year if request.carry_over else start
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
    centres = [*(each["centre"] for each in request.centre_shares), _("Other centres")]
    return labelled(centres[shortfall.centre], text) if request.centre_shares else text


def _nearest(brief: Brief, shortfall: Shortfall) -> float:
    return rounded_up(shortfall.nearest / brief.aims[shortfall.target].unit_weight)


def _other_targets(brief: Brief, shortfalls: Sequence[Shortfall]) -> dict[str, dict[str, Any]]:
    rows = list(brief.request.targets)
    nearest = {each.target: {"at_most": _nearest(brief, each)} for each in shortfalls}
    eased = [row | nearest.get(number, {}) for number, row in enumerate(rows)]
    offers: dict[str, dict[str, Any]] = {_("Take the nearest possible target"): {"targets": eased}}
    if brief.request.question != Question.LEAST_BUDGET:
        offers[_("Find the budget that meets it")] = {"question": Question.LEAST_BUDGET.value}
        offers[_("Keep the budget, and only measure the targets")] = {
            "question": Question.BEST.value,
            "targets": [row | {"force": targets.MEASURED} for row in rows],
        }
    return offers


def _more_money(brief: Brief, shortfalls: Sequence[Shortfall]) -> dict[str, Any]:
    """Each short period is raised, until the envelope at fault has its need."""
    request, terms = brief.request, brief.terms
    budgets = request.by_year("budget")
    for each in shortfalls:
        share = np.ones(len(budgets))
        if terms.preventive_shares is not None:
            share = terms.preventive_shares if each.is_preventive else 1 - terms.preventive_shares
        if terms.centre_shares is not None:
            share = share * terms.centre_shares[each.centre]
        period = _period(brief, each.step)
        covered = slice(0, period.stop) if request.carry_over else period
        missing = each.nearest - share[covered] @ budgets[covered]
        if not share[period].any():
            return {}
        if missing > 0:
            raised = budgets[period] + missing / share[period].sum()
            budgets[period] = [rounded_up(amount) for amount in raised]
    return changes_for(request.years, budgets, request.budget_changes) if shortfalls else {}
