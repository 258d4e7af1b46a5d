"""The costs and named strategies of the two papers, on IQOA's grades 1, 2, 2E, 3 and 3U."""

import numpy as np

from models_engine.arrays import FloatArray

NO = np.nan

MOTORWAY_EUR_M2 = np.array(
    [
        [NO, NO, NO, NO, NO],
        [350, NO, NO, NO, NO],
        [750, 400, NO, NO, NO],
        [1250, 800, 500, NO, NO],
        [1500, 900, 600, 250, NO],
    ]
)
"""Bellaft (2016) gives these costs of repair, by (from, to)."""

CONCRETE_EUR_A_BRIDGE = 15_000 * np.array(
    [
        [NO, NO, NO, NO, NO],
        [1, NO, NO, NO, NO],
        [3, 2, NO, NO, NO],
        [4, 3, NO, NO, NO],
        [36, 12, NO, 8, NO],
    ]
)
"""Orcesi and Crémona give these costs of repair, by (from, to)."""

NAMED_MOVES = {"S1": [], "S2": [(2, 1), (4, 1)], "S3": [(2, 0), (4, 0)]}


def restricted(costs: FloatArray, name: str) -> FloatArray:
    """Return the costs with every move forbidden but those of a named strategy."""
    kept = np.full(costs.shape, NO)
    for move in NAMED_MOVES[name]:
        kept[move] = costs[move]
    return kept
