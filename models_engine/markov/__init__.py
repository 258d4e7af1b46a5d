"""Deterioration as a Markov chain over the grades of a scale; see docs/methods/ageing.md."""

from models_engine.markov.backtest import Backtest, backtest
from models_engine.markov.counts import counts_matrix
from models_engine.markov.law import MarkovLaw
from models_engine.markov.likelihood import ChainFit, fit_chain
from models_engine.markov.pairs import Pairs, PastWorks, Visits, pair_visits
from models_engine.markov.transitions import (
    generator_from_rates,
    nearest_generator,
    one_grade_down,
    transition_matrices,
)

__all__ = [
    "Backtest",
    "ChainFit",
    "MarkovLaw",
    "Pairs",
    "PastWorks",
    "Visits",
    "backtest",
    "counts_matrix",
    "fit_chain",
    "generator_from_rates",
    "nearest_generator",
    "one_grade_down",
    "pair_visits",
    "transition_matrices",
]
