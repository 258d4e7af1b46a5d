"""Decks that age along a Markov chain, and what they are worth if left alone."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.studies.deck.lines import BEST_RATING, Lines
from models_engine.studies.deck.terms import Gains, Terms


@dataclass(frozen=True)
class Decks:
    """A stock of decks, with the matrix by which each family ages."""

    matrices: FloatArray
    """Yearly, by (family, from, to). After the classes comes one more state: closed."""
    family: IntArray
    benefits: FloatArray
    """Of each deck when sound, for a m² and a year."""
    areas_m2: FloatArray
    classes: IntArray

    def __post_init__(self) -> None:
        if np.tril(self.matrices, k=-1).any() or not np.allclose(self.matrices.sum(axis=2), 1):
            raise ValueError("Each row of a matrix must sum to 1, and never improve a deck.")

    def __len__(self) -> int:
        return len(self.family)

    @classmethod
    def one_in_each_state(cls, matrix: FloatArray, benefit: float) -> "Decks":
        ones = np.ones(len(matrix))
        family = np.zeros(len(matrix), np.int64)
        return cls(matrix[None], family, benefit * ones, ones, np.arange(len(matrix)))


def paper_matrix(lines: Lines) -> FloatArray:
    """The chain that spends as long in each class, on average, as the paper's bare deck."""
    chances = np.append(np.full(BEST_RATING - 1, lines.pace), 1 / lines.closing_years)
    return np.diag(np.append(1 - chances, 1)) + np.diag(chances, k=1)


def _left_alone(terms: Terms, matrices: FloatArray, yearly: FloatArray) -> FloatArray:
    """(I − vP)⁻¹u, for the open classes."""
    system = np.eye(len(yearly)) - terms.discount * matrices[..., :-1, :-1]
    return np.asarray(np.linalg.inv(system) @ yearly)


def chain_floor(terms: Terms, matrix: FloatArray) -> float:
    """The least yearly benefit with which a deck left alone repays its reconstruction."""
    return float(terms.rebuild_cost / _left_alone(terms, matrix, terms.benefit_shares)[0])


def chain_gains(terms: Terms, decks: Decks) -> Gains:
    """By (deck, class)."""
    service, upkeep = (
        _left_alone(terms, decks.matrices, each)[decks.family]
        for each in (terms.benefit_shares, terms.upkeep)
    )
    return Gains.between(terms, service, upkeep, decks.benefits[:, None])
