"""A programme of projects and its baselines are run here through simulated futures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from models_engine.simulation.projects.internal import (
    PROJECT_RUNNER,
    ProjectExperiment,
    build_project_experiment,
    pack_projects,
    simulate_projects,
)

from bridgeapp.jobs.sharing import shared_out
from models_engine.arrays import FloatArray
from models_engine.progress import Progress
from models_engine.projects.internal import ProjectProgramme
from models_engine.simulation.internal import merge, unpack
from scenarios.programmes.schema.outcome import Method, Simulated
from scenarios.programmes.services.futures import stored_futures
from scenarios.programmes.services.projects.model_inputs import ProjectInputs

BASELINE_STRUCTURES = 40_000
FEWEST_BASELINE_FUTURES, MOST_BASELINE_FUTURES = 8, 200
"""A baseline is run through enough futures to simulate about `BASELINE_STRUCTURES` in all."""


@dataclass(frozen=True)
class YearlySeries:
    """These are one method's expected figures. The last axis of each array is the year."""

    by_work_type: FloatArray
    reserve: FloatArray
    structures: FloatArray
    high_risks: FloatArray
    high_risk_area: FloatArray
    bands: FloatArray
    exposure: FloatArray
    risk: FloatArray
    backlog: FloatArray
    """The first row is corrective, and the second preventive."""
    area_shares: FloatArray
    count_shares: FloatArray
    """Both have a row for each class, and run from 0 to 1, as the targets do."""
    targets: FloatArray

    @property
    def spend(self) -> FloatArray:
        return np.asarray(self.by_work_type.sum(axis=0))


def baseline_futures(problem: ProjectInputs) -> int:
    enough = BASELINE_STRUCTURES // len(problem.window.structure_ids)
    return min(max(enough, FEWEST_BASELINE_FUTURES), MOST_BASELINE_FUTURES)


def _experiment(
    problem: ProjectInputs,
    budgets: FloatArray,
    programme: ProjectProgramme | None,
    seed: int,
    is_uncertain: bool,
) -> ProjectExperiment:
    inputs, stocks = problem.inputs, problem.horizon.stocks
    # The chance of meeting the targets covers them all, whether or not they must be met.
    targets = [replace(target, is_soft=False) for target in problem.terms.targets]
    laws = (
        stock.uncertainty(problem.model, inputs.first_year, inputs.duration_spread)
        for stock in stocks
    )
    return build_project_experiment(
        problem.horizon.portfolio,
        budgets,
        replace(problem.terms, targets=targets),
        programme,
        list(laws) if is_uncertain else None,
        inputs.cost_spread if is_uncertain else 0,
        seed,
        part_ids=[stock.column("component") for stock in stocks],
        backlog_prices=problem.backlog_prices,
    )


def mean_series(
    problem: ProjectInputs,
    budgets: FloatArray,
    programme: ProjectProgramme | None,
    methods: Sequence[Method],
    progress: Progress,
) -> dict[Method, YearlySeries]:
    """Return the means of a few futures, on the same laws and prices as the optimum assumes."""
    experiment = _experiment(problem, budgets, programme, problem.inputs.seed, is_uncertain=False)
    summaries = simulate_projects(experiment, baseline_futures(problem), methods, progress)
    places, series = experiment.series, {}
    for method in methods:
        means = summaries[method].means.T
        series[method] = YearlySeries(
            by_work_type=means[places.spend_by_work_type],
            reserve=means[places.reserve_spend],
            structures=means[places.structures_with_works],
            high_risks=means[places.high_risks],
            high_risk_area=means[places.high_risk_area],
            bands=means[places.bands],
            exposure=means[places.exposure],
            risk=means[places.risk],
            backlog=means[[places.corrective_backlog, places.preventive_backlog]],
            area_shares=means[places.area_shares],
            count_shares=means[places.count_shares],
            targets=means[places.targets],
        )
    return series


def simulate(
    problem: ProjectInputs,
    budgets: FloatArray,
    programme: ProjectProgramme,
    methods: Sequence[Method],
    progress: Progress,
    seed: int | None = None,
) -> dict[Method, Simulated]:
    """Return the fans and chances of the futures asked for, with uncertain laws and costs."""
    inputs, codes = problem.inputs, [method.value for method in methods]
    seed = inputs.seed if seed is None else seed
    experiment = _experiment(problem, budgets, programme, seed, is_uncertain=True)
    chunks = [(chunk.start, chunk.stop, codes) for chunk in experiment.chunks(inputs.futures)]
    results = shared_out(PROJECT_RUNNER, pack_projects(experiment), chunks, progress)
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
