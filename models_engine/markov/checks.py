"""Likelihood-ratio tests check what a chain assumes: constant rates, and no memory."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from models_engine.arrays import BoolArray
from models_engine.markov.likelihood import Term, fit_chain
from models_engine.markov.pairs import Pairs

FEWEST_MOVES = 5
"""A state is tested only if this many pairs leave it, and as many stay, in both groups."""


@dataclass(frozen=True)
class RatioTest:
    """A likelihood-ratio test says whether two groups of pairs age alike."""

    statistic: float
    degrees: int
    p_value: float
    is_faster: bool
    """This is true if the second group moves faster than the first, on the whole."""


def homogeneity_test(pairs: Pairs, allowed: BoolArray) -> RatioTest | None:
    """Test the earlier half of the pairs against the later; None when the cells are too thin."""
    middles = (pairs.start_year + pairs.end_year) / 2
    return _compare(pairs, allowed, middles > np.median(middles)) if len(pairs) else None


def order_test(pairs: Pairs, allowed: BoolArray) -> RatioTest | None:
    """Test the components that kept their grade over the pair before against those that moved."""
    pairs = pairs.where(np.lexsort((pairs.start_year, pairs.component)))  # type: ignore[arg-type]
    follows = np.zeros(len(pairs), dtype=bool)
    follows[1:] = (np.diff(pairs.component) == 0) & (pairs.start_year[1:] == pairs.end_year[:-1])
    had_moved = np.roll(pairs.start_state != pairs.end_state, 1)
    return _compare(pairs.where(follows), allowed, had_moved[follows])


def _compare(pairs: Pairs, allowed: BoolArray, is_second: BoolArray) -> RatioTest | None:
    """Compare two groups of pairs, with one degree of freedom for each testable state."""
    moved = pairs.start_state != pairs.end_state
    cells = np.bincount(4 * pairs.start_state + 2 * is_second + moved, minlength=4 * len(allowed))
    states = np.flatnonzero(cells.reshape(-1, 4).min(axis=1) >= FEWEST_MOVES)
    if not len(states):
        return None
    groups = {str(state): 1.0 * (is_second & (pairs.start_state == state)) for state in states}
    grouped = replace(pairs, covariates=groups)
    same, apart = (
        fit_chain(pairs, allowed),
        fit_chain(grouped, allowed, terms=list(map(Term, groups))),
    )
    statistic = max((same.minus_two_log_likelihood or 0) - (apart.minus_two_log_likelihood or 0), 0)
    slopes, errors = np.array([[effect.slopes[0], effect.errors[0]] for effect in apart.effects]).T
    is_faster = bool(np.average(slopes, weights=errors**-2) > 0)
    return RatioTest(statistic, len(states), float(chdtrc(len(states), statistic)), is_faster)
