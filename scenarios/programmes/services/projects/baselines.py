"""The two rules have no exact forecast, so their figures are the means of seeded futures.

These futures use the same laws and prices as the optimiser does, with no error in either.
"""

from collections.abc import Sequence
from dataclasses import replace

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import ConditionForecast, ProjectProgramme
from models_engine.simulation.internal import BATCH
from models_engine.simulation.projects.internal import (
    RuleRecord,
    build_project_experiment,
    record_rule,
    simulate_projects,
)
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.series import (
    YearlySeries,
    series_of_forecast,
    series_of_futures,
)
from scenarios.programmes.services.projects.simulation import experiment_of

RULES = (Method.RANKING, Method.BENEFIT_COST)
BASELINE_STRUCTURES, MOST_BATCHES = 200_000, 8
"""A rule is run through enough batches of futures to simulate about this many structures."""


def baseline_futures(problem: ProjectInputs) -> int:
    batches = BASELINE_STRUCTURES // (BATCH * len(problem.window.structure_ids))
    return BATCH * min(max(batches, 1), MOST_BATCHES)


def record_of(
    problem: ProjectInputs,
    budgets: FloatArray,
    rule: Method,
    no_works: ConditionForecast,
    progress: Progress,
) -> RuleRecord:
    """Follow a rule through the planning window."""
    window, steps = problem.window, len(problem.window_years)
    terms = replace(problem.window_terms, targets=[])
    experiment = build_project_experiment(
        window.portfolio,
        budgets[:steps],
        terms,
        seed=problem.inputs.seed,
        part_ids=window.part_ids,
    )
    batches = baseline_futures(problem) // BATCH
    return record_rule(window.portfolio, terms, experiment, rule.value, batches, no_works, progress)


def series_of_methods(
    problem: ProjectInputs,
    budgets: FloatArray,
    programme: ProjectProgramme,
    progress: Progress,
    rules: Sequence[Method] = RULES,
) -> dict[Method, YearlySeries]:
    """Return each method's expected figures, exact where they can be and simulated elsewhere."""
    series = {Method.NO_WORKS: series_of_forecast(problem, programme.no_works, None)}
    for number, rule in enumerate(rules):
        stage = part_of(progress, number / 3, (number + 1) / 3)
        record = record_of(problem, budgets, rule, programme.no_works, stage)
        series[rule] = series_of_forecast(problem, record.forecast, record.spending)
        del record  # On 50,000 structures, each takes a quarter of a gigabyte.
    series[Method.OPTIMISED] = series_of_forecast(problem, programme.forecast, programme.spending)
    if problem.horizon is problem.window:
        return series
    experiment = experiment_of(problem, budgets, programme, is_uncertain=False)
    futures, stage = baseline_futures(problem), part_of(progress, 2 / 3, 1)
    later = simulate_projects(experiment, futures, [method.value for method in series], stage)
    return {
        method: first.continued(series_of_futures(experiment, later[method.value]))
        for method, first in series.items()
    }
