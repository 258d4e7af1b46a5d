"""The application uses these names, which are not released and may change."""

from models_engine.markov import published
from models_engine.markov.counts import pair_counts
from models_engine.markov.published import maryland_deck_generator, motorway_generator
from models_engine.markov.transitions import faulty_rows, transition_matrix

__all__ = [
    "faulty_rows",
    "maryland_deck_generator",
    "motorway_generator",
    "pair_counts",
    "published",
    "transition_matrix",
]
