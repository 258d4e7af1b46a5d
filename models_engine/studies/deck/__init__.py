"""Deck repair economics, after Llanos (1991); see docs/methods/decks.md.

`Terms` prices each class of condition. On the paper's straight `Lines`, `line_gains`, `sequences`
and `overlay` value repairs and a wearing course. On a Markov chain, `chain_gains` values one
repair and `optimal_policy` all the works to come; `first_year`, `variations` and `simulate` then
fund whole `Decks` within a budget.
"""

from models_engine.studies.deck.chains import (
    Decks,
    chain_floor,
    chain_gains,
    paper_matrix,
)
from models_engine.studies.deck.funding import by_return, fund_in_order, knapsack
from models_engine.studies.deck.lines import Lines, line_floor, line_gains, sequences
from models_engine.studies.deck.overlays import Overlay, OverlayWorth, break_even_rate, overlay
from models_engine.studies.deck.policy import Action, Policy, optimal_policy
from models_engine.studies.deck.programme import Rule, first_year, simulate, variations
from models_engine.studies.deck.terms import NEW_YORK, Gains, Terms

__all__ = [
    "NEW_YORK",
    "Action",
    "Decks",
    "Gains",
    "Lines",
    "Overlay",
    "OverlayWorth",
    "Policy",
    "Rule",
    "Terms",
    "break_even_rate",
    "by_return",
    "chain_floor",
    "chain_gains",
    "first_year",
    "fund_in_order",
    "knapsack",
    "line_floor",
    "line_gains",
    "optimal_policy",
    "overlay",
    "paper_matrix",
    "sequences",
    "simulate",
    "variations",
]
