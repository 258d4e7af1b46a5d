"""Times each budget question for 20 families over 100 yearly steps."""

import numpy as np

from models_engine import budget
from tests.benchmarks.timing import timed
from tests.support.families import random_families

STEPS = 100


def main(scale):
    horizon = budget.Horizon(STEPS, discount_rate=0.04)
    limits = [
        budget.ShareLimit([2, 3, 4], np.full(STEPS, 0.2)),
        budget.ShareLimit([4], np.full(STEPS, 0.02)),
    ]
    handback = budget.Handback(np.array([0.3, 0.6, 0.05, 0.03, 0.02]))
    families = random_families(20 * scale, seed=0)
    budgets = np.full(STEPS, 8 * sum(family.size for family in families))
    cases = {
        "Handback target": (budget.LeastCost(None, 1.5, 0.25), budget.Targets([], handback)),
        "Best grade": (budget.BestGrade(budgets), None),
        "Bounds": (budget.LeastCost(), budget.Targets(limits)),
        "Bounds, smoothed": (budget.LeastCost(None, 1.5, 0.25), budget.Targets(limits)),
        "Top-up": (budget.TopUp(budgets), budget.Targets(limits)),
        "Least flat budget": (budget.LeastFlatBudget(), budget.Targets(limits, handback)),
    }
    print(f"{len(families)} families (limit for 20: 2 s)")
    for label, (question, targets) in cases.items():
        timed(label, budget.optimise, families, horizon, question, targets)
