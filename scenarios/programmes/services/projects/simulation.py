"""A programme of projects and its baselines are run here through simulated futures."""

from collections.abc import Sequence

from bridgeapp.jobs.sharing import shared_out
from models_engine.arrays import FloatArray
from models_engine.progress import Progress
from models_engine.projects.internal import ProjectProgramme, Schedule
from models_engine.simulation.internal import merge, pack, unpack
from models_engine.simulation.projects.internal import (
    PROJECT_RUNNER,
    ProjectExperiment,
    build_project_experiment,
)
from scenarios.programmes.schema.outcome import Method, Simulated
from scenarios.programmes.services.futures import stored_futures
from scenarios.programmes.services.projects.model_inputs import ProjectInputs


def experiment_of(
    problem: ProjectInputs,
    budgets: FloatArray,
    programme: ProjectProgramme | Schedule,
    is_uncertain: bool,
) -> ProjectExperiment:
    inputs, stocks = problem.inputs, problem.horizon.stocks
    laws = (
        stock.uncertainty(problem.model, inputs.first_year, inputs.duration_spread)
        for stock in stocks
    )
    return build_project_experiment(
        problem.horizon.portfolio,
        budgets,
        problem.terms,
        programme,
        [*laws, *[None] * len(problem.horizon.hazards)] if is_uncertain else None,
        inputs.cost_spread if is_uncertain else 0,
        inputs.seed,
        part_ids=problem.horizon.part_ids,
        backlog_prices=problem.backlog_prices,
    )


def simulate(
    problem: ProjectInputs,
    budgets: FloatArray,
    programme: ProjectProgramme | Schedule,
    methods: Sequence[Method],
    progress: Progress,
) -> dict[Method, Simulated]:
    """Return the fans and chances of the futures asked for, with uncertain laws and costs."""
    inputs, codes = problem.inputs, [method.value for method in methods]
    experiment = experiment_of(problem, budgets, programme, is_uncertain=True)
    chunks = [(chunk.start, chunk.stop, codes) for chunk in experiment.chunks(inputs.futures)]
    results = shared_out(PROJECT_RUNNER, pack(experiment), chunks, progress)
    places = experiment.series
    low, moderate, _high = places.bands[-3:]
    plain = {
        "spend": places.spend,
        "reserve": places.reserve_spend,
        "exposure": places.exposure,
        "low": low,
        "moderate": moderate,
        "high_risks": places.high_risks,
        "high_risk_area": places.high_risk_area,
        "backlog": places.backlog,
    }
    series = {name: (place, 1.0) for name, place in plain.items()}
    for number, (place, target) in enumerate(zip(places.targets, problem.targets, strict=True)):
        series[f"target_{number}"] = place, 1 / target.whole
    summaries = zip(methods, merge(map(unpack, results)), strict=True)
    return {method: stored_futures(summary, series) for method, summary in summaries}
