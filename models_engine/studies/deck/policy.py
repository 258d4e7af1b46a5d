"""Dynamic programming over the class and the repairs used says when to wait, repair or rebuild.

Between two reconstructions a deck only worsens or uses up a repair. So, given the value of a new
deck, one backward sweep solves Bellman's equation exactly, and Newton's method finds that value.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.studies.deck.chains import Decks
from models_engine.studies.deck.terms import Terms

TOLERANCE = 1e-8
RELATIVE_TOLERANCE = 1e-13
MOST_SWEEPS = 100


class Action(IntEnum):
    """One of these is done to a deck in each year."""

    WAIT = 0
    REPAIR = 1
    REBUILD = 2


def _bits(terms: Terms) -> IntArray:
    """Return, by state, the bit that its repair sets among those used; 0 if it has none."""
    bits = np.zeros(len(terms.upkeep) + 1, np.int64)
    bits[terms.repairs] = 1 << np.arange(len(terms.repairs))
    return bits


@dataclass(frozen=True)
class Policy:
    """A policy's methods take each deck's state, and the bits of the repairs that it has had."""

    terms: Terms
    decks: Decks
    waiting: FloatArray
    """A m² is worth this with no works now and the best later, shaped (used, state, deck)."""

    @cached_property
    def _repairs(self) -> tuple[IntArray, FloatArray, IntArray]:
        bits = _bits(self.terms)
        costs = np.where(bits, np.append(self.terms.repair_costs, 0), 0)
        return bits, costs, np.where(bits, np.append(self.terms.repair_results, 0), 0)

    def costs(self, states: IntArray) -> FloatArray:
        """Return the cost for a m² of each action, shaped (action, deck)."""
        repair = self._repairs[1][states]
        return np.array([0 * repair, repair, np.full(len(states), self.terms.rebuild_cost)])

    def values(self, states: IntArray, used: IntArray) -> FloatArray:
        """Return the value of a m², shaped (action, deck); −∞ for a repair that cannot be done."""
        bits, _costs, results = self._repairs
        deck, bit = np.arange(len(states)), bits[states]
        repaired = self.waiting[used | bit, results[states], deck]
        values = [
            self.waiting[used, states, deck],
            np.where(bit & ~used, repaired, -np.inf),
            self.waiting[0, 0],
        ]
        return np.array(values) - self.costs(states)

    def after(
        self, states: IntArray, used: IntArray, actions: IntArray
    ) -> tuple[IntArray, IntArray]:
        """Return each deck's state and the bits of its used repairs, after these actions."""
        bits, _costs, results = self._repairs
        return (
            np.choose(actions, [states, results[states], 0 * states]),
            np.choose(actions, [used, used | bits[states], 0 * used]),
        )


def optimal_policy(terms: Terms, decks: Decks) -> Policy:
    """Find the best works, if each repair is allowed once between two reconstructions."""
    matrix = np.ascontiguousarray(decks.matrices[decks.family].transpose(1, 2, 0))
    rewards = terms.benefit_shares[:, None] * decks.benefits - terms.upkeep[:, None]
    rewards = np.vstack([rewards, np.zeros(len(decks))])
    new = np.zeros(len(decks))
    for _ in range(MOST_SWEEPS):
        waiting = _sweep(terms, terms.discount * matrix, rewards, new)
        value, slope = waiting[0, 0]
        if np.allclose(value, new, rtol=RELATIVE_TOLERANCE, atol=TOLERANCE):
            return Policy(terms, decks, waiting[:, :, 0].copy())
        new = new + (value - new) / (1 - slope)
    raise ArithmeticError("The value of a new deck did not settle.")


def _sweep(
    terms: Terms, discounted: FloatArray, rewards: FloatArray, new: FloatArray
) -> FloatArray:
    """Return the value of waiting and its slope in a new deck's, shaped (used, state, 2, deck)."""
    bits, states = _bits(terms), len(rewards)
    waiting = np.empty((2 ** len(terms.repairs), states, 2, len(new)))
    best = np.empty(waiting.shape[1:])
    rebuilt = np.array([new - terms.rebuild_cost, np.ones(len(new))])
    for used in reversed(range(len(waiting))):
        for state in reversed(range(states)):
            onwards = np.einsum("jn,jkn->kn", discounted[state, state + 1 :], best[state + 1 :])
            onwards[0] += rewards[state]
            staying = discounted[state, state]
            best[state] = _better(onwards / (1 - staying), rebuilt)
            if bits[state] & ~used:
                repaired = waiting[used | bits[state], terms.repair_results[state]].copy()
                repaired[0] -= terms.repair_costs[state]
                best[state] = _better(best[state], repaired)
            waiting[used, state] = onwards + staying * best[state]
    return waiting


def _better(first: FloatArray, second: FloatArray) -> FloatArray:
    return np.where(second[0] > first[0], second, first)
