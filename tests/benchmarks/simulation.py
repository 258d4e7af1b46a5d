"""Times the simulation beside numpy drawing one uniform for each component, year and future."""

import time

import numpy as np

from models_engine.programme import plan_works
from models_engine.projects.internal import ProjectTerms, ShareTarget, plan_projects
from models_engine.simulation import UncertainDurations, UncertainRates, build_experiment, simulate
from models_engine.simulation.internal import METHODS, Knowledge, pack, with_knowledge
from models_engine.simulation.projects.experiment import METHODS as PROJECT_METHODS
from models_engine.simulation.projects.internal import build_project_experiment, simulate_projects
from tests.support.graded import nbi_cohorts
from tests.support.piers import cohort_of, random_piers
from tests.support.projects import POOR, default_portfolio, generated

YEARS = 9
FUTURES = 1_024
REPEATS = 3
LONG_SECONDS = 10
COST_SPREAD = 0.2


def uncertain_rates(stock):
    return [UncertainRates(0.1**2 * np.eye(6), key) for key in range(len(stock))]


def graded_experiment(scale=1):
    """The yearly budget is 1 % of what it would cost to replace everything."""
    stock = nbi_cohorts(13_639 * scale, seed=0)
    budget = 0.01 * sum(cohort.actions[-1].price.sum() for cohort in stock)
    result = plan_works(stock, np.full(YEARS, budget))
    return build_experiment(result, uncertain_rates(stock), COST_SPREAD)


def pier_experiment(scale):
    stock = [cohort_of(random_piers(8_000 * scale, seed=0), YEARS)]
    result = plan_works(stock, np.full(YEARS, 15e6 * scale))
    return build_experiment(result, [UncertainDurations()], COST_SPREAD)


def draw_uniforms(components):
    """Into one small buffer, which is numpy at its fastest."""
    random, drawn = np.random.default_rng(0), np.empty((YEARS, components))
    for _ in range(FUTURES):
        random.random(out=drawn)


def least_seconds(work, *arguments):
    """Long work is timed once."""
    seconds = []
    while len(seconds) < REPEATS and sum(seconds) < LONG_SECONDS:
        start = time.process_time()
        work(*arguments)
        seconds.append(time.process_time() - start)
    return min(seconds)


def inspected(experiment):
    """Each component is rated every third year, and works follow after one or two."""
    turns = np.arange(YEARS)[:, None] + np.arange(len(experiment.keys))
    return with_knowledge(experiment, Knowledge(turns % 3 == 0))


def beside_numpy(label, experiment):
    components = len(experiment.keys)
    peer = least_seconds(draw_uniforms, components)
    print(f"{label}, {components:,} components, {FUTURES:,} futures: numpy draws in {peer:.2f} s")
    print(f"  The experiment packs into {len(pack(inspected(experiment))) / 1e6:.1f} MB")
    for knowledge, own in [("every grade", experiment), ("inspections", inspected(experiment))]:
        simulate(own, 1)  # loads the compiled loops
        for method in METHODS:
            seconds = least_seconds(simulate, own, FUTURES, [method])
            times = f"{seconds:6.2f} s, {seconds / peer:4.1f} times (limit: 3)"
            print(f"  Knowing {knowledge}, {method:<10}{times}")


def projects_beside_numpy(scale):
    portfolio = default_portfolio(generated(5_000 * scale, seed=0), seed=0)
    budgets = np.full(YEARS, 30 * portfolio.area.sum())
    terms = ProjectTerms(targets=[ShareTarget(POOR, 0.02)])
    programme = plan_projects(portfolio, budgets, terms)
    laws = uncertain_rates(portfolio.cohorts)
    experiment = build_project_experiment(portfolio, budgets, terms, programme, laws, COST_SPREAD)
    parts = len(experiment.keys)
    peer = least_seconds(draw_uniforms, parts)
    print(f"Projects, {parts:,} parts, {FUTURES:,} futures: numpy draws in {peer:.2f} s")
    print(f"  The experiment packs into {len(pack(experiment)) / 1e6:.1f} MB")
    for method in PROJECT_METHODS:
        simulate_projects(experiment, 1, [method])
        seconds = least_seconds(simulate_projects, experiment, FUTURES, [method])
        print(f"  {method:<14}{seconds:6.2f} s, {seconds / peer:4.1f} times (limit: 3)")


def main(scale):
    beside_numpy("Markov law", graded_experiment(scale))
    beside_numpy("Duration law", pier_experiment(scale))
    projects_beside_numpy(scale)
