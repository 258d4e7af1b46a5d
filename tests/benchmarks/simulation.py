"""Times the simulation beside numpy drawing one uniform for each component, year and future."""

import time

import numpy as np

from models_engine.programme import Target, Terms, least_budget, plan_works
from models_engine.simulation import UncertainDurations, UncertainRates, build_experiment, simulate
from models_engine.simulation.internal import METHODS, Knowledge, pack, with_knowledge
from tests.support.graded import nbi_cohorts
from tests.support.piers import cohort_of, random_piers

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


def binding_target():
    """At most 3 % of the area above indicator 3 at handback, from the least budget upwards."""
    stock = nbi_cohorts(3_200, seed=0)
    area = np.concatenate([cohort.area for cohort in stock])
    terms = Terms(targets=[Target(0.03 * area.sum(), YEARS - 1, np.full(len(area), 3.0), area)])
    least = least_budget(stock, YEARS, terms).budget
    for factor in (1, 1.4, 2, 3):
        result = plan_works(stock, np.full(YEARS, factor * least), terms)
        experiment = build_experiment(result, uncertain_rates(stock), COST_SPREAD)
        summaries = simulate(experiment, FUTURES, ["ranking", "optimised"])
        chances = (f"{name} {summary.probabilities[-1]:.2f}" for name, summary in summaries.items())
        print(f"Chance of a target with {factor} times its least budget:", *chances)


def main(scale):
    beside_numpy("Markov law", graded_experiment(scale))
    beside_numpy("Duration law", pier_experiment(scale))
    if scale == 1:
        binding_target()
