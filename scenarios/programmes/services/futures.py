"""The summary of a programme's simulated futures is turned here into what is stored."""

from collections.abc import Mapping

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.simulation import Summary
from scenarios.programmes.schema.outcome import Chance, GroupMeans, Simulated

FAN = (0.05, 0.5, 0.95)


def chance_of(summary: Summary, target: int = -1) -> Chance:
    """Return the chance of meeting one target or, by default, all of them."""
    low, high = summary.probability_intervals[:, target].tolist()
    return Chance(value=float(summary.probabilities[target]), low=low, high=high)


def stored_futures(summary: Summary, series: Mapping[str, tuple[int, float]]) -> Simulated:
    """Return the fans and means of some series, each given by its place and its unit's size."""
    places, units = (list(column) for column in zip(*series.values(), strict=True))
    fans = np.array([summary.quantiles(level) for level in FAN])[..., places] / units
    by_group = summary.sums / summary.sizes[:, None, None]
    targets = range(summary.successes.shape[1] - 1)

    def groups(name: str) -> FloatArray:
        return np.asarray(by_group[..., series[name][0]])

    return Simulated(
        futures=summary.futures,
        fans=dict(zip(series, np.moveaxis(fans, -1, 0).round(4).tolist(), strict=True)),
        means=dict(
            zip(series, (summary.means[:, places] / units).T.round(4).tolist(), strict=True)
        ),
        chances=[chance_of(summary, number) for number in targets],
        chance=chance_of(summary) if targets else None,
        groups=GroupMeans(
            chance=(summary.successes[:, -1] / summary.sizes).round(4).tolist(),
            exposure=groups("exposure").sum(axis=1).round(4).tolist(),
            spend=groups("spend").sum(axis=1).round(4).tolist(),
            high_risks=groups("high_risks")[:, -1].round(4).tolist(),
            backlog=groups("backlog")[:, -1].round(4).tolist(),
        ),
    )
