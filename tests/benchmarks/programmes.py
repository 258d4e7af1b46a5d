"""Times the optimiser beside the plain full model in HiGHS, at scale, and with tied components."""

import itertools
import resource
import time

import highspy
import numpy as np
from scipy import sparse

from models_engine.programme import Terms, plan_works
from models_engine.risk import CriticalityGrid
from models_engine.risk.criticality import danger_class
from models_engine.risk.durations import indicator_at_age
from tests.support.graded import nbi_cohorts
from tests.support.piers import cohort_of, random_piers

YEARS = 9
BUDGET_A_PIER = 1_875
"""As in the 800-pier case."""
TARGET_GAP = 0.002
PEER_LIMIT_SECONDS = 120


def planned(label, stock, budget, terms=None, **options):
    start = time.process_time()
    result = plan_works(stock, np.full(YEARS, float(budget)), terms, **options)
    seconds = time.process_time() - start
    print(f"{label:<56}{seconds:6.1f} s, gap {result.gap:.3%}", flush=True)
    return result, seconds


def pier_plans(cohort):
    """For each set of at most two dates, by pier: exposure, then yearly spend and high risks."""
    grid, columns = CriticalityGrid(), np.arange(len(cohort.components))
    prices = np.array([action.price for action in cohort.actions])
    for count in range(3):
        for dates in itertools.combinations(range(YEARS), count):
            age, spend, criticality = cohort.law.age_years, [], []
            for step in range(YEARS):
                found = indicator_at_age(cohort.law.durations_years, age)
                spend.append((step in dates) * prices[np.ceil(found).astype(int) - 2, columns])
                if step in dates:
                    age, found = 0 * age, np.ones(len(age))
                danger = danger_class(found, cohort.coefficient)
                criticality.append(grid.criticality(danger, cohort.gravity))
                age = age + 1
            yield np.vstack(
                [np.sum(criticality, axis=0), spend, grid.is_high(np.array(criticality))]
            )


def full_model(cohort, limits):
    """One binary for each pier and plan. More than two works a pier would only slow it."""
    plans, piers = np.hstack(list(pier_plans(cohort))), len(cohort.components)
    count = plans.shape[1]
    one_each = sparse.hstack([sparse.eye_array(piers)] * (count // piers))
    matrix = sparse.vstack([sparse.csr_array(plans[1 : 1 + len(limits)]), one_each], format="csr")
    model, columns = highspy.Highs(), np.arange(count, dtype=np.int32)
    model.setOptionValue("output_flag", False)
    model.addVars(count, np.zeros(count), np.ones(count))
    model.changeColsCost(count, columns, plans[0])
    model.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))
    lower, upper = (np.append(each, np.ones(piers)) for each in (0 * limits - np.inf, limits))
    model.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return model


def beside_highs(capped):
    cohort, budget = cohort_of(random_piers(8_000, seed=0), YEARS), 8_000 * BUDGET_A_PIER
    label = f"8,000 piers, {'with' if capped else 'no'} ceiling on high risks"
    result, seconds = planned(label, [cohort], budget, cap_high_risks=capped)
    limits = np.append(np.full(YEARS, float(budget)), result.ranking.high_risks if capped else [])
    model = full_model(cohort, limits)
    model.setOptionValue("mip_rel_gap", TARGET_GAP)
    model.setOptionValue("time_limit", float(PEER_LIMIT_SECONDS))
    start = time.process_time()
    model.run()
    peer, info = time.process_time() - start, model.getInfo()
    print(f"  exposure {result.optimised.exposure:,.0f}, bound {result.bound:,.0f}")
    print(
        f"  HiGHS: {model.modelStatusToString(model.getModelStatus())} in {peer:.1f} s, "
        f"exposure {info.objective_function_value:,.0f}, gap {info.mip_gap:.3%}; "
        f"{peer / seconds:.0f} times slower (target: 10)"
    )


def at_scale():
    piers = [cohort_of(random_piers(100_000, seed=0), YEARS)]
    planned("100,000 piers (limit: 60 s)", piers, 100_000 * BUDGET_A_PIER)
    graded = nbi_cohorts(100_000, seed=0)
    planned("100,000 graded components (limit: 60 s)", graded, one_per_cent(graded))
    print(f"  peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB (limit: 2)")


def one_per_cent(stock):
    """Of what it would cost to replace everything."""
    return 0.01 * sum(cohort.actions[-1].price.sum() for cohort in stock)


def with_ties(name, stock, budget, setup_cost):
    free, _ = planned(name, stock, budget)
    planned(f"  set-up cost of {setup_cost:,}", stock, budget, Terms(setup_cost=setup_cost))
    cap = round(free.optimised.structures.mean() / 2)
    planned(f"  {cap} structures a year, half as many", stock, budget, Terms(most_structures=cap))


def main():
    # First, since the peak of memory is that of the whole process.
    at_scale()
    piers, graded = [cohort_of(random_piers(8_000, seed=0), YEARS)], nbi_cohorts(8_000, seed=0)
    with_ties("8,000 piers, two a structure", piers, 8_000 * BUDGET_A_PIER, 10_000)
    with_ties("8,000 graded components, four a structure", graded, one_per_cent(graded), 50_000)
    for capped in (False, True):
        beside_highs(capped)


if __name__ == "__main__":
    main()
