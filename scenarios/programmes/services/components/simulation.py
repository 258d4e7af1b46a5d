"""A scenario's programmes are run here through many futures."""

from collections.abc import Sequence

from bridgeapp.jobs.sharing import shared_out
from models_engine import programme, simulation
from models_engine.progress import Progress, part_of
from models_engine.simulation.internal import (
    SERIES,
    Knowledge,
    measured_against,
    merge,
    pack,
    unpack,
    with_knowledge,
)
from scenarios.programmes.schema.outcome import (
    Method,
    Simulated,
)
from scenarios.programmes.services.components.model_inputs import ModelInputs
from scenarios.programmes.services.futures import stored_futures
from scenarios.stock.portfolio.calendars import component_calendar

RUNNER = "models_engine.simulation.remote.chunk_runner"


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
    calendar = component_calendar(problem.network, problem.stock, inputs.years)
    experiment = with_knowledge(experiment, Knowledge(calendar))
    codes = [method.value for method in methods]
    chunks = [(chunk.start, chunk.stop, codes) for chunk in experiment.chunks(inputs.futures)]
    results = shared_out(RUNNER, pack(experiment), chunks, part_of(progress, 0.2, 1))
    return dict(zip(methods, merge(map(unpack, results)), strict=True))


def simulated_figures(problem: ModelInputs, summary: simulation.Summary) -> Simulated:
    """Return what is stored of the futures, with each target in its own unit."""
    units = dict.fromkeys(SERIES, 1.0)
    units |= {f"target_{number}": own.unit_weight for number, own in enumerate(problem.targets)}
    return stored_futures(summary, {name: (place, units[name]) for place, name in enumerate(units)})
