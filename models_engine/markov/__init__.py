"""Deterioration is a Markov chain over the grades of a scale; see docs/methods/ageing.md."""

from models_engine.markov.age_profile import age_profile_matrix
from models_engine.markov.backtest import Backtest, backtest
from models_engine.markov.chain import ChainFit, Effect
from models_engine.markov.checks import RatioTest, homogeneity_test, order_test
from models_engine.markov.counts import counts_matrix, fold_improvements
from models_engine.markov.law import MarkovLaw
from models_engine.markov.likelihood import Term, fit_chain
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
    "Effect",
    "MarkovLaw",
    "Pairs",
    "PastWorks",
    "RatioTest",
    "Term",
    "Visits",
    "age_profile_matrix",
    "backtest",
    "counts_matrix",
    "fit_chain",
    "fold_improvements",
    "generator_from_rates",
    "homogeneity_test",
    "nearest_generator",
    "one_grade_down",
    "order_test",
    "pair_visits",
    "transition_matrices",
]
