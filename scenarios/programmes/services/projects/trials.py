"""An analysis plans a programme of projects again, for each of its trials."""

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from models_engine.projects.internal import PinError
from scenarios.programmes.schema.analyses import Trial, TrialFigures
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.services.projects.baselines import series_of_methods
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.optimum import missed_targets
from scenarios.programmes.services.projects.outcomes import present_cost
from scenarios.programmes.services.projects.series import YearlySeries
from scenarios.programmes.services.projects.simulation import simulate
from scenarios.programmes.services.projects.solving import best_within

COMPARED = (Method.RANKING, Method.OPTIMISED)


def try_projects(
    problem: ProjectInputs, trial: Trial, budgets: FloatArray, progress: Progress
) -> Trial:
    """Plan one case, as near as possible to its targets if they are out of reach."""
    try:
        solution = best_within(problem, budgets, part_of(progress, 0, 0.5))
    except PinError:
        return trial.replace(is_reachable=False)
    stage, simulated = part_of(progress, 0.5, 0.6), {}
    series = series_of_methods(problem, budgets, solution.programme, stage, [Method.RANKING])
    if problem.inputs.futures and problem.targets:
        stage = part_of(progress, 0.6, 1)
        simulated = simulate(problem, budgets, solution.programme, COMPARED, stage)
    ranking, optimised = (
        TrialFigures(
            exposure=float(series[method].exposure.sum()),
            high_risks=float(series[method].high_risks[-1]),
            backlog=float(series[method].backlog[:, -1].sum()),
            present_cost=present_cost(problem, series[method]),
            chance=simulated[method].chance if simulated else None,
            target=_first_target(problem, series[method]),
        )
        for method in COMPARED
    )
    is_reachable = not missed_targets(problem, solution.programme)
    return trial.replace(is_reachable=is_reachable, ranking=ranking, optimised=optimised)


def _first_target(problem: ProjectInputs, series: YearlySeries) -> float | None:
    if not problem.targets:
        return None
    target = problem.targets[0]
    return target.worst_value(series.targets[0][list(target.limit.steps)])
