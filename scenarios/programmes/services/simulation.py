"""A scenario's programmes are run here through many futures."""

from collections.abc import Sequence

import numpy as np

from bridgeapp.jobs.sharing import shared_out
from models_engine import programme, simulation
from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.simulation.internal import SERIES, measured_against, merge, pack, unpack
from scenarios.programmes.schema.outcome import (
    Chance,
    GroupMeans,
    Method,
    Simulated,
)
from scenarios.programmes.services.model_inputs import ModelInputs

RUNNER = "models_engine.simulation.remote.chunk_runner"
FAN = (0.05, 0.5, 0.95)


def simulate(
    problem: ModelInputs,
    comparison: programme.Comparison,
    progress: Progress,
    methods: Sequence[Method] = (Method.NO_WORKS, Method.RANKING, Method.OPTIMISED),
    seed: int | None = None,
) -> dict[Method, simulation.Summary]:
    inputs = problem.inputs
    experiment = simulation.build_experiment(
        comparison,
        [
            stock.uncertainty(problem.model, inputs.first_year, inputs.duration_spread)
            for stock in problem.stock
        ],
        inputs.cost_spread,
        inputs.seed if seed is None else seed,
        part_of(progress, 0, 0.2),
    )
    experiment = measured_against(
        experiment,
        [target.limit.at_most for target in problem.targets],
        [target.is_required for target in problem.targets],
    )
    codes = [method.value for method in methods]
    chunks = [(chunk.start, chunk.stop, codes) for chunk in experiment.chunks(inputs.futures)]
    results = shared_out(RUNNER, pack(experiment), chunks, part_of(progress, 0.2, 1))
    return dict(zip(methods, merge(map(unpack, results)), strict=True))


def chance_of(summary: simulation.Summary, target: int = -1) -> Chance:
    """Return the chance of meeting one target or, by default, all of them."""
    low, high = summary.probability_intervals[:, target].tolist()
    return Chance(value=float(summary.probabilities[target]), low=low, high=high)


def simulated_figures(problem: ModelInputs, summary: simulation.Summary) -> Simulated:
    """Return what is stored of the futures, with each target in its own unit."""
    numbers = range(len(problem.targets))
    names = [*SERIES, *(f"target_{number}" for number in numbers)]
    units = np.array([*[1] * len(SERIES), *(target.unit_weight for target in problem.targets)])
    fans = np.array([summary.quantiles(level) for level in FAN]) / units
    by_group = summary.sums / summary.sizes[:, None, None]

    def series(name: str) -> FloatArray:
        return np.asarray(by_group[..., names.index(name)])

    return Simulated(
        futures=summary.futures,
        fans=dict(zip(names, np.moveaxis(fans, -1, 0).round(4).tolist(), strict=True)),
        means=dict(zip(names, (summary.means / units).T.round(4).tolist(), strict=True)),
        chances=[chance_of(summary, number) for number in numbers],
        chance=chance_of(summary) if problem.targets else None,
        groups=GroupMeans(
            chance=(summary.successes[:, -1] / summary.sizes).round(4).tolist(),
            exposure=series("exposure").sum(axis=1).round(4).tolist(),
            spend=series("spend").sum(axis=1).round(4).tolist(),
            high_risks=series("high_risks")[:, -1].round(4).tolist(),
            backlog=series("backlog")[:, -1].round(4).tolist(),
        ),
    )
