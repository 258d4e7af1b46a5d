"""Times the optimiser beside the plain full model in HiGHS, whose memory is most of the peak."""

import itertools
import time

import highspy
import numpy as np
from scipy import sparse

from models_engine.risk import CriticalityGrid
from models_engine.risk.criticality import danger_class
from models_engine.risk.durations import indicator_at_age
from tests.benchmarks.programmes import BUDGET_A_PIER, YEARS, planned
from tests.support.piers import cohort_of, random_piers

TARGET_GAP = 0.002
PEER_LIMIT_SECONDS = 120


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
    lower, upper = (np.append(side, np.ones(piers)) for side in (0 * limits - np.inf, limits))
    model.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return model


def beside_highs(count, capped):
    cohort, budget = cohort_of(random_piers(count, seed=0), YEARS), count * BUDGET_A_PIER
    label = f"{count:,} piers, {'with' if capped else 'no'} ceiling on high risks"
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


def main(scale):
    for capped in (False, True):
        beside_highs(800 * scale, capped)
