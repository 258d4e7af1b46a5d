"""The baseline: each year, fund the most critical needs first while the money lasts."""

from collections.abc import Iterator, Sequence

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, Rule, first_moves
from models_engine.programme.funding import Proposal, fund_by_priority


def rank(stock: Sequence[Choices], budgets: FloatArray, skip_misfits: bool) -> list[Rule]:
    def propose(number: int, step: int) -> Iterator[Proposal]:
        year = stock[number].years[step]
        indicators = stock[number].cohort.law.indicators(step)
        for move, offered in first_moves(year):
            yield move, offered, year.criticality[move.source], indicators[move.source]

    return fund_by_priority(stock, budgets, propose, skip_misfits)
