"""An analysis plans a programme by component again, for each of its trials."""

from models_engine import programme
from models_engine.arrays import FloatArray
from models_engine.progress import Progress, part_of
from scenarios.programmes.schema.analyses import Trial, TrialFigures
from scenarios.programmes.schema.outcome import Chance, Method
from scenarios.programmes.services.components.model_inputs import ModelInputs
from scenarios.programmes.services.components.simulation import simulate
from scenarios.programmes.services.futures import chance_of


def try_components(
    problem: ModelInputs, trial: Trial, budgets: FloatArray, progress: Progress
) -> Trial:
    """Plan one case, for the least risk if its targets are out of reach."""
    for attempt in (problem, problem.relaxed()):
        try:
            comparison = attempt.plan(budgets, part_of(progress, 0, 0.6))
            break
        except programme.ImpossibleError:
            trial = trial.replace(is_reachable=False)
    else:
        return trial
    chances = {}
    if problem.inputs.futures and problem.targets:
        methods = (Method.RANKING, Method.OPTIMISED)
        summaries = simulate(problem, comparison, part_of(progress, 0.6, 1), methods)
        chances = {method: chance_of(summary) for method, summary in summaries.items()}
    return trial.replace(
        ranking=_figures(comparison.ranking, chances.get(Method.RANKING)),
        optimised=_figures(comparison.optimised, chances.get(Method.OPTIMISED)),
    )


def _figures(result: programme.Programme, chance: Chance | None) -> TrialFigures:
    return TrialFigures(
        exposure=result.exposure,
        high_risks=float(result.high_risks[-1]),
        backlog=float(result.cost_to_target[:, -1].sum()),
        present_cost=result.present_cost,
        chance=chance,
    )
