"""The backlog is the cost of mending every part that is worse than its handback target."""

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.projects.internal import ConditionForecast, Portfolio
from models_engine.risk.internal import ROUNDING
from scenarios.risk.models import CONTRACT
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.quantities import quantities_of


def backlog_prices(stock: KindStock, cost_factor: float) -> FloatArray:
    """Return the price of the action that suits a part, by (corrective or preventive, grade, part).

    It is 0 in the grades that meet the part's handback target.
    """
    states, quantities = stock.kind.scale.states(), quantities_of(stock)
    target, actions = stock.gravity(CONTRACT).value, list(stock.kind.actions.all())
    prices = np.zeros((2, len(states), len(quantities)))
    for state, grade in enumerate(states):
        suited = (one for one in actions if one.best_grade.state <= state <= one.worst_grade.state)
        if action := next(suited, None):
            price = cost_factor * (action.fixed_cost + action.unit_cost * quantities)
            prices[int(action.is_preventive), state] = price * (grade.indicator > target + ROUNDING)
    return prices


def expected_backlog(
    portfolio: Portfolio, forecast: ConditionForecast, prices: list[FloatArray]
) -> FloatArray:
    """Return the backlog by (corrective or preventive, year), in the first year's money."""
    backlog = np.zeros((2, portfolio.steps))
    for cohort, shares, priced in zip(
        portfolio.cohorts, forecast.state_shares, prices, strict=True
    ):
        for step, in_year in enumerate(shares):
            by_state = np.take_along_axis(priced, cohort.grades(step)[None], axis=1)
            backlog[:, step] += np.tensordot(by_state, in_year)
    return backlog
