"""Times the optimiser on generated stocks, with components free and tied."""

import time

import numpy as np

from models_engine.programme import Terms, plan_works
from tests.support.graded import nbi_cohorts
from tests.support.piers import cohort_of, random_piers, reference_piers

YEARS = 9
BUDGET_A_PIER = 1_875
"""As in the 800-pier case."""


def planned(label, stock, budget, terms=None, **options):
    start = time.process_time()
    result = plan_works(stock, np.full(YEARS, float(budget)), terms, **options)
    seconds = time.process_time() - start
    print(f"{label:<56}{seconds:6.1f} s, gap {result.gap:.3%}")
    return result, seconds


def reference_case():
    for capped in (False, True):
        label = f"The reference 800 piers, {'with' if capped else 'no'} ceiling on high risks"
        stock = [cohort_of(reference_piers(), YEARS)]
        result, _ = planned(label, stock, 800 * BUDGET_A_PIER, cap_high_risks=capped)
        print(f"  exposure {result.optimised.exposure:,.0f}, bound {result.bound:,.1f}")


def one_per_cent(stock):
    """Of what it would cost to replace everything."""
    return 0.01 * sum(cohort.actions[-1].price.sum() for cohort in stock)


def with_ties(name, stock, budget, setup_cost):
    free, _ = planned(name, stock, budget)
    planned(f"  set-up cost of {setup_cost:,}", stock, budget, Terms(setup_cost=setup_cost))
    cap = round(free.optimised.structures.mean() / 2)
    planned(f"  {cap} structures a year, half as many", stock, budget, Terms(most_structures=cap))


def main(scale):
    if scale == 1:
        reference_case()
    count = 10_000 * scale
    print("Limits for 100,000 free components: 60 s, 2 GB")
    piers, graded = [cohort_of(random_piers(count, seed=0), YEARS)], nbi_cohorts(count, seed=0)
    with_ties(f"{count:,} piers, two a structure", piers, count * BUDGET_A_PIER, 10_000)
    with_ties(f"{count:,} graded, four a structure", graded, one_per_cent(graded), 50_000)
