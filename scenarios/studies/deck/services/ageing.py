"""A network's fitted chain is carried on to closure, at the paper's pace where data are thin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.studies import deck
from scenarios.ageing.schema import StoredChain


@dataclass(frozen=True)
class DeckAgeing:
    """`states` and `ratings` give each class's state in the chain, and its New York rating."""

    chain: StoredChain
    states: Sequence[int]
    ratings: Sequence[int]
    lines: deck.Lines
    uses_fit: bool

    def is_fitted(self, place: int) -> bool:
        """Tell whether a class ages by the fit, which says nothing of leaving its last state."""
        state, borrowed = self.states[place], self.chain.borrowed
        is_alone = self.states.count(state) == 1
        return self.uses_fit and is_alone and state < len(borrowed) and not borrowed[state]

    def paper_years(self, place: int) -> float:
        """A class lasts down to the next rating in use; classes of one rating share its years."""
        rating = self.ratings[place]
        lower = max((other for other in self.ratings if other < rating), default=0)
        years = (rating - max(lower, 1)) / self.lines.pace + self.lines.closing_years * (not lower)
        return years / self.ratings.count(rating)

    def generator(self, factors: FloatArray) -> FloatArray:
        """Return the rates shaped (from, to), with the fitted ones multiplied by `factors`.

        The last state is a closed deck.
        """
        fitted = np.array(self.chain.generator)
        fitted[fitted > 0] *= factors
        firsts = [self.states.index(state) for state in range(len(fitted))]
        rates = np.zeros((len(self.states) + 1,) * 2)
        for place, state in enumerate(self.states):
            if self.is_fitted(place):
                rates[place, firsts[state + 1 :]] = fitted[state, state + 1 :]
            else:
                rates[place, place + 1] = 1 / self.paper_years(place)
        return rates - np.diag(rates.sum(axis=1))

    def matrix(self, factors: FloatArray) -> FloatArray:
        return np.triu(markov.transition_matrices(self.generator(factors), np.ones(1))[0])

    def mean_years(self, factors: FloatArray) -> list[float | None]:
        """Return the mean years spent in each class, or None for one that is never left."""
        rates = self.generator(factors).diagonal()[:-1].tolist()
        return [-1 / rate if rate else None for rate in rates]

    def departures(self) -> list[int | None]:
        seen = dict(enumerate(self.chain.departures))
        return [seen.get(state) for state in self.states]
