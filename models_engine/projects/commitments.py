"""What is settled before any optimising: the pinned projects, then the urgent ones."""

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.optimisation.rows import Rows, over_limits
from models_engine.projects.costing import Costing
from models_engine.projects.eligibility import treats_urgent_part
from models_engine.projects.oracle import Choices
from models_engine.projects.table import NO_PLAN
from models_engine.projects.terms import OrderFault, PinError
from models_engine.projects.units import urgent_units


def commit(costing: Costing, resources: Rows, criticality: FloatArray) -> Choices:
    """Return the choices left within `resources`, or raise a PinError.

    Urgent units are served in order of their `criticality`, each in the first year in which
    one of its treatments fits. The optimiser still chooses the treatment.
    """
    table, start = costing.table, costing.pinned_plans.copy()
    savings = costing.savings(start)
    is_allowed = table.is_allowed & (costing.is_affordable(resources) | (start >= 0)[table.unit])
    pinned = np.flatnonzero(start != NO_PLAN)
    pinned = pinned[np.argsort(start[pinned] % table.steps, kind="stable")]
    used = np.zeros(len(resources))
    for place, uses in enumerate(_uses(costing, resources, start[pinned], savings)):
        used += uses
        if over_limits(used, resources.limits).any():
            raise PinError(costing.pins[int(pinned[place])], OrderFault.OVER_LIMIT)
    if not costing.terms.urgent_first:
        return Choices(is_allowed, start, savings)

    answers = answers_urgency(costing) & (start == NO_PLAN)[table.unit]
    step, option = np.nonzero(is_allowed & answers & ~table.is_standing)
    plans, unit = option * table.steps + step, table.unit[option]
    price = costing.outlay(plans).cost.sum(axis=(0, 1))
    order = np.lexsort((price, step, unit, -criticality[unit]))
    for place, uses in zip(
        order.tolist(), _uses(costing, resources, plans[order], savings), strict=True
    ):
        if start[unit[place]] == NO_PLAN and not over_limits(used + uses, resources.limits).any():
            start[unit[place]] = plans[place]
            used += uses
    is_served = (start != costing.pinned_plans)[table.unit]
    is_that_year = np.arange(table.steps)[:, None] == start[table.unit] % table.steps
    return Choices(is_allowed & (~is_served | (answers & is_that_year)), start, savings)


def answers_urgency(costing: Costing) -> BoolArray:
    """Return the firm options that treat an urgent unit's urgent parts."""
    portfolio, table = costing.portfolio, costing.table
    seen = portfolio.known_grades(0)
    answers = table.is_firm & urgent_units(portfolio, costing.units)[table.unit]
    for number, treatment in enumerate(portfolio.treatments):
        own = answers & (table.treatment == number)
        structures = costing.units.structure[table.unit[own]]
        answers[own] = treats_urgent_part(portfolio, treatment, seen)[structures]
    return answers


def _uses(costing: Costing, rows: Rows, plans: IntArray, savings: FloatArray) -> FloatArray:
    """Return the coefficients by (plan, row)."""
    return costing.uses(rows, plans, costing.outlay(plans, savings)).T
