"""Times the main job on Maryland, and the optimiser on the 800 piers."""

import tempfile
import time
from pathlib import Path

import numpy as np

from models_engine.programme import plan_works
from tests.support.needs import maryland_files
from tests.support.piers import cohort_of, reference_piers
from tests.support.product import Product


def timed(label, work, *arguments, **options):
    start = time.perf_counter()
    result = work(*arguments, **options)
    print(f"{label:<48}{time.perf_counter() - start:7.2f} s", flush=True)
    return result


def main():
    with tempfile.TemporaryDirectory() as folder:
        product, network = Product(Path(folder)), ("--network", "maryland")
        timed("Maryland: load, from no database", product.json, "load", *maryland_files(), *network)
        request = "plan", *network, "--budget", 150e6, "--from", 2027
        plan = timed("Maryland: fit, risk and plan (limit: 30 s)", product.json, *request)
        print(f"  gap {plan['optimised']['gap']:.3%}")
    for capped in (False, True):
        stock, budgets = [cohort_of(reference_piers(), 9)], np.full(9, 1.5e6)
        label = f"800 piers, {'with' if capped else 'no'} ceiling on high risks"
        result = timed(label, plan_works, stock, budgets, cap_high_risks=capped)
        print(f"  exposure {result.optimised.exposure:,.0f}, bound {result.bound:,.1f}")


if __name__ == "__main__":
    main()
