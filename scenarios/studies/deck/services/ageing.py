"""A network's fitted chain carried on to closure, with the paper's pace where data are thin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine import markov
from models_engine.arrays import FloatArray
from models_engine.studies import deck
from scenarios.questions.schema import Values


@dataclass(frozen=True)
class Ageing:
    """`states` and `ratings` give each class's state in the chain, and its New York rating."""

    chain: Values
    states: Sequence[int]
    ratings: Sequence[int]
    lines: deck.Lines
    uses_fit: bool

    def is_fitted(self, place: int) -> bool:
        """The chain never leaves its last state, so it says nothing of what follows."""
        state, borrowed = self.states[place], self.chain["borrowed"]
        is_alone = self.states.count(state) == 1
        return self.uses_fit and is_alone and state < len(borrowed) and not borrowed[state]

    def paper_years(self, place: int) -> float:
        """A class lasts down to the next rating in use; classes of one rating share its years."""
        rating = self.ratings[place]
        lower = max((each for each in self.ratings if each < rating), default=0)
        years = (rating - max(lower, 1)) / self.lines.pace + self.lines.closing_years * (not lower)
        return years / self.ratings.count(rating)

    def generator(self, factors: FloatArray) -> FloatArray:
        """`factors` multiply the chain's rates. The last state is a closed deck."""
        fitted = np.array(self.chain["generator"])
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
        """None for a class that is never left."""
        rates = self.generator(factors).diagonal()[:-1].tolist()
        return [-1 / rate if rate else None for rate in rates]

    def departures(self) -> list[int | None]:
        seen = dict(enumerate(self.chain["departures"]))
        return [seen.get(state) for state in self.states]
