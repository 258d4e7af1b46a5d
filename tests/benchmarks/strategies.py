"""Times each budget question for 20 families over 100 yearly steps, and the first for 200."""

import time

import numpy as np

from models_engine import budget
from tests.support.families import random_families

STEPS = 100


def main():
    horizon = budget.Horizon(STEPS, discount_rate=0.04)
    limits = [
        budget.ShareLimit([2, 3, 4], np.full(STEPS, 0.2)),
        budget.ShareLimit([4], np.full(STEPS, 0.02)),
    ]
    handback = budget.Handback(np.array([0.3, 0.6, 0.05, 0.03, 0.02]))
    for count in (20, 200):
        families = random_families(count, seed=0)
        budgets = np.full(STEPS, 8 * sum(each.size for each in families))
        cases = {
            "Handback target": (budget.LeastCost(None, 1.5, 0.25), budget.Targets([], handback)),
            "Best grade": (budget.BestGrade(budgets), None),
            "Bounds": (budget.LeastCost(), budget.Targets(limits)),
            "Bounds, smoothed": (budget.LeastCost(None, 1.5, 0.25), budget.Targets(limits)),
            "Top-up": (budget.TopUp(budgets), budget.Targets(limits)),
            "Least flat budget": (budget.LeastFlatBudget(), budget.Targets(limits, handback)),
        }
        for label, (question, targets) in list(cases.items())[: None if count == 20 else 1]:
            start = time.perf_counter()
            budget.optimise(families, horizon, question, targets)
            print(f"{count} families, {label:<20}{time.perf_counter() - start:6.2f} s", flush=True)


if __name__ == "__main__":
    main()
