"""This module gathers what a result computed from the stock rests on."""

from collections.abc import Sequence

import numpy as np

from scenarios.ageing.models import AgeingModel
from scenarios.risk.models import Stake
from scenarios.risk.rules import usual_terms
from scenarios.stock.hazards import hazard_stocks
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.laws import law_of
from scenarios.stock.schema import StockAssumptions
from scenarios.stock.years import MID_YEAR


def stock_assumptions(
    stocks: Sequence[KindStock], model: AgeingModel, first_year: int
) -> StockAssumptions:
    """Return the rules and the gaps in the data, with what each kind's ageing law adds."""
    known_years = np.concatenate([stock.column("known_year") for stock in stocks])
    years_unseen = None
    if np.isfinite(known_years).any():
        years_unseen = float(first_year + MID_YEAR - np.nanmedian(known_years))
    rules = stocks[0].rules
    assumptions = StockAssumptions(
        grid=rules.grid,
        gravity_tables=rules.tables,
        rules_are_own=rules.are_own,
        hazards={hazard.code: hazard.terms for hazard in hazard_stocks(stocks)},
        hazards_are_own=any(own != usual_terms(code) for code, own in rules.hazards.terms.items()),
        failing_is_high=rules.hazards.failing_is_high,
        components=len(known_years),
        years_unseen=years_unseen,
        assumed_gravity={stake.value: _count_assumed(stocks, stake) for stake in Stake},
    )
    for stock in stocks:
        assumptions = law_of(stock.kind).add_assumptions(assumptions, stock, model)
    return assumptions


def _count_assumed(stocks: Sequence[KindStock], stake: Stake) -> int:
    return sum(int(stock.gravity(stake).assumed.sum()) for stock in stocks if stock.bears_on(stake))
