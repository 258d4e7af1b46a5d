"""Cases of the uncertain inputs. Appraise every set on the same ones, so that they compare."""

from dataclasses import astuple, dataclass

import numpy as np

from models_engine.studies.ship.crossing import Factors

Range = tuple[float, float]


@dataclass(frozen=True)
class Ranges:
    """The least and the greatest factor on each stated value."""

    aberrancy: Range
    resistance: Range
    closure: Range


def drawn(ranges: Ranges, count: int, random: np.random.Generator) -> Factors:
    """Uniform and independent. One factor holds for all the piers and classes of a case."""
    return Factors(*(random.uniform(low, high, count) for low, high in astuple(ranges)))


def one_at_a_time(ranges: Ranges) -> Factors:
    """For a tornado chart: each input at its low end, then its high end, the others as stated."""
    ends = astuple(ranges)
    factors = np.ones((len(ends), len(ends), 2))
    factors[np.diag_indices(len(ends))] = ends
    return Factors(*factors.reshape(len(ends), -1))
