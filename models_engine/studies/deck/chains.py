"""Decks age along a Markov chain, which gives what they are worth if left alone."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.studies.deck.lines import BEST_RATING, Lines
from models_engine.studies.deck.terms import Gains, Terms


@dataclass(frozen=True)
class Decks:
    """A stock has one value for each deck in every array but its families' matrices."""

    matrices: FloatArray
    """The yearly matrices are shaped (family, from, to). The last state is a closed deck."""
    family: IntArray
    benefits: FloatArray
    """A sound deck yields this benefit for a m² and a year."""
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
    """Return the yearly matrix that spends as long in each class as the paper's bare deck."""
    chances = np.append(np.full(BEST_RATING - 1, lines.pace), 1 / lines.closing_years)
    return np.diag(np.append(1 - chances, 1)) + np.diag(chances, k=1)


def _left_alone(terms: Terms, matrices: FloatArray, yearly: FloatArray) -> FloatArray:
    """Return the present value (I − vP)⁻¹u of a yearly flow u, shaped (..., class)."""
    system = np.eye(len(yearly)) - terms.discount * matrices[..., :-1, :-1]
    return np.asarray(np.linalg.inv(system) @ yearly)


def chain_floor(terms: Terms, matrix: FloatArray) -> float:
    """Return the least yearly benefit with which a deck left alone repays its reconstruction."""
    return float(terms.rebuild_cost / _left_alone(terms, matrix, terms.benefit_shares)[0])


def chain_gains(terms: Terms, decks: Decks) -> Gains:
    """Return the gains of one repair, with benefit and upkeep shaped (deck, class)."""
    service, upkeep = (
        _left_alone(terms, decks.matrices, yearly)[decks.family]
        for yearly in (terms.benefit_shares, terms.upkeep)
    )
    return Gains.between(terms, service, upkeep, decks.benefits[:, None])
