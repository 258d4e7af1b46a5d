"""Simulating a scenario's programmes, and what is stored of the futures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bridgeapp.jobs.sharing import shared_out
from models_engine import programme, simulation
from models_engine.progress import Progress, part_of
from models_engine.simulation.internal import METHODS, SERIES, measured_against, merge, pack, unpack
from scenarios.programmes.services.cohorts import uncertainty_of
from scenarios.programmes.services.model_inputs import Brief
from scenarios.stock.faces import settings_of

RUNNER = "models_engine.simulation.remote.chunk_runner"
FAN = (0.05, 0.5, 0.95)


def simulate(
    brief: Brief,
    comparison: programme.Comparison,
    progress: Progress,
    methods: Sequence[str] = METHODS,
    seed: int | None = None,
) -> dict[str, simulation.Summary]:
    request, chloride = brief.request, settings_of(brief.network)
    experiment = simulation.build_experiment(
        comparison,
        [uncertainty_of(each, brief.model, request, chloride) for each in brief.stock],
        request.cost_spread,
        request.seed if seed is None else seed,
        part_of(progress, 0, 0.2),
    )
    experiment = measured_against(
        experiment,
        [each.target.at_most for each in brief.aims],
        [each.is_required for each in brief.aims],
    )
    chunks = [(each.start, each.stop, list(methods)) for each in experiment.chunks(request.futures)]
    results = shared_out(RUNNER, pack(experiment), chunks, part_of(progress, 0.2, 1))
    return dict(zip(methods, merge(map(unpack, results)), strict=True))


def chance_of(summary: simulation.Summary, target: int = -1) -> dict[str, Any]:
    """Of meeting one target or, by default, all of them."""
    low, high = summary.probability_intervals[:, target].tolist()
    return {"value": float(summary.probabilities[target]), "low": low, "high": high}


def stored(brief: Brief, summary: simulation.Summary) -> dict[str, Any]:
    """Fans are the 5, 50 and 95 % points by year; targets are in their own units."""
    names = [*SERIES, *(f"target_{number}" for number in range(len(brief.aims)))]
    units = np.array([*[1] * len(SERIES), *(each.unit_weight for each in brief.aims)])
    fans = np.array([summary.quantiles(level) for level in FAN]) / units
    by_group = summary.sums / summary.sizes[:, None, None]

    def series(name: str) -> np.ndarray:
        return by_group[..., names.index(name)]

    groups = {
        "chance": summary.successes[:, -1] / summary.sizes,
        "exposure": series("exposure").sum(axis=1),
        "spend": series("spend").sum(axis=1),
        "high_risks": series("high_risks")[:, -1],
        "backlog": series("backlog")[:, -1],
    }
    return {
        "futures": summary.futures,
        "fans": dict(zip(names, np.moveaxis(fans, -1, 0).round(4).tolist(), strict=True)),
        "means": dict(zip(names, (summary.means / units).T.round(4).tolist(), strict=True)),
        "chances": [chance_of(summary, number) for number in range(len(brief.aims))],
        "chance": chance_of(summary) if brief.aims else None,
        "groups": {name: each.round(4).tolist() for name, each in groups.items()},
    }
