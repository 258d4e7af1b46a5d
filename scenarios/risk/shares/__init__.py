"""Condition shares, as the Overview and each programme show them: seen, forecast and targeted."""

from scenarios.risk.shares.figures import classes_chart, shares_chart
from scenarios.risk.shares.ranges import ClassRange, class_ranges, range_of
from scenarios.risk.shares.series import ConditionShares, ShareForecast, ShareGoal
from scenarios.risk.shares.tables import shares_table

__all__ = [
    "ClassRange",
    "ConditionShares",
    "ShareForecast",
    "ShareGoal",
    "class_ranges",
    "classes_chart",
    "range_of",
    "shares_chart",
    "shares_table",
]
