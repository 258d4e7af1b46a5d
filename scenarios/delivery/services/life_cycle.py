"""A plan and the usual rules are compared over thirty years, once, when a paper first needs it."""

from bridgeapp.jobs.reporting import silently
from models_engine.projects.internal import WorkType
from models_engine.simulation.projects.internal import simulate_projects
from scenarios.delivery.models import Supplement
from scenarios.delivery.schema import LET, LifeCycleOutcome, StrategyFigures
from scenarios.delivery.services.plans import first_open_year
from scenarios.delivery.services.remaining import Remainder
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.services.projects.baselines import baseline_futures
from scenarios.programmes.services.projects.outcomes import present_cost
from scenarios.programmes.services.projects.series import series_of_futures
from scenarios.programmes.services.projects.simulation import experiment_of
from scenarios.risk.services.assessment import current_assessment

YEARS = 30


def life_cycle_of(saved: SavedProgramme) -> Supplement:
    rows, kind = saved.scenario.supplements, Supplement.Kind.LIFE_CYCLE
    if stored := rows.filter(kind=kind).first():
        return stored
    return rows.get_or_create(kind=kind, defaults={"content": _compared(saved).to_stored()})[0]


def _compared(saved: SavedProgramme) -> LifeCycleOutcome:
    first = first_open_year(saved)
    years = range(first, max(first + YEARS, saved.inputs.last_year + 1))
    model = current_assessment(saved.network, silently).ageing_model
    remainder = Remainder(saved, model, years)
    problem = remainder.problem_with(
        [delivery for delivery in remainder.open if delivery.status in LET]
    )
    budgets, futures = problem.inputs.yearly_budgets(), baseline_futures(problem)
    experiment = experiment_of(problem, budgets, remainder.schedule(), is_uncertain=False)
    summaries = simulate_projects(experiment, futures, Method.values, lambda _done: None)
    summaries[Method.OPTIMISED.value] = summaries[saved.outcome.optimised.rule or Method.OPTIMISED]
    strategies = {}
    for method, summary in summaries.items():
        series = series_of_futures(experiment, summary)
        classes = zip(problem.window.classes, series.area_shares, strict=True)
        strategies[method] = StrategyFigures(
            spend_by_work_type={
                work_type.name.lower(): series.by_work_type[work_type].round(2).tolist()
                for work_type in WorkType
            },
            shares={condition.key: (100 * own).round(4).tolist() for condition, own in classes},
            present_cost=present_cost(problem, series),
        )
    return LifeCycleOutcome(years=list(years), futures=futures, strategies=strategies)
