"""These functions vary the uncertain inputs. Appraise all sets on the same cases, to compare."""

from dataclasses import astuple, dataclass

import numpy as np

from models_engine.studies.ship.crossing import Factors

Range = tuple[float, float]


@dataclass(frozen=True)
class Ranges:
    """Each stated value may be multiplied by a factor between these two ends."""

    aberrancy: Range
    resistance: Range
    closure: Range


def drawn(ranges: Ranges, count: int, random: np.random.Generator) -> Factors:
    """Draw uniform, independent factors. Each holds for all the piers and classes of its case."""
    return Factors(*(random.uniform(low, high, count) for low, high in astuple(ranges)))


def one_at_a_time(ranges: Ranges) -> Factors:
    """Return six cases for a tornado chart: each input alone at its low end, then its high end."""
    ends = astuple(ranges)
    factors = np.ones((len(ends), len(ends), 2))
    factors[np.diag_indices(len(ends))] = ends
    return Factors(*factors.reshape(len(ends), -1))
