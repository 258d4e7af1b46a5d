"""The application uses these names, which are not released and may change."""

from models_engine.markov import published
from models_engine.markov.counts import pair_counts
from models_engine.markov.drift import USUAL_DRIFT
from models_engine.markov.hindcast import Case, History, Siblings, hindcast
from models_engine.markov.likelihood import even_rates
from models_engine.markov.published import maryland_deck_generator, motorway_generator
from models_engine.markov.together import Parts, together_factors
from models_engine.markov.transitions import faulty_rows, transition_matrix

__all__ = [
    "USUAL_DRIFT",
    "Case",
    "History",
    "Parts",
    "Siblings",
    "even_rates",
    "faulty_rows",
    "hindcast",
    "maryland_deck_generator",
    "motorway_generator",
    "pair_counts",
    "published",
    "together_factors",
    "transition_matrix",
]
