"""The 800-pier reference case, and small random stocks of the same kind."""

import numpy as np
import pandas as pd

from models_engine.programme import Action, Cohort
from models_engine.risk import DurationLaw
from tests.support.needs import public_file

UNIT_COSTS = {
    "edge_pier": (220, 740, 1470),
    "median_pier": (200, 550, 1110),
    "wall": (250, 1100, 2200),
}
FIRST_YEAR = 2027


def cohort_of(piers, steps):
    prices = np.array([UNIT_COSTS[kind] for kind in piers["kind"]]).T * piers["quantity"].to_numpy()
    ages = (FIRST_YEAR - piers["renewed"]).to_numpy(float)
    return Cohort(
        components=np.arange(len(piers)),
        law=DurationLaw(piers[["t12", "t23", "t34"]].to_numpy(), ages, steps),
        coefficient=piers["coefficient"].to_numpy(),
        gravity=piers["gravity"].to_numpy(),
        actions=[Action(low, low + 1, 1, price, low == 1) for low, price in enumerate(prices, 1)],
        area=piers["quantity"].to_numpy(),
        **{name: piers[name].to_numpy() for name in ("structure", "centre") if name in piers},
    )


def reference_piers():
    return pd.read_csv(public_file("cases/piers-800.csv"))


def random_piers(count, seed):
    random = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "kind": random.choice(list(UNIT_COSTS), count),
            "quantity": random.uniform(10, 70, count).round(1),
            "renewed": random.integers(1970, 2020, count),
            **{name: random.uniform(3, 22, count).round(2) for name in ("t12", "t23", "t34")},
            "coefficient": random.choice([1, 1.25, 1.5], count),
            "gravity": random.integers(1, 7, count),
            "structure": np.arange(count) // 2,
            "centre": np.arange(count) // 2 % 2,
        }
    )
