"""Times one simulation on one and two processes, then on one and two Celery workers."""

import os
import tempfile
import time
from pathlib import Path

from tests.support import servers
from tests.support.product import Product

FUTURES = 3_000
WORKER = "celery", "-A", "bridgeapp", "worker", "--concurrency=1", "--loglevel=info"


def share_out():
    """Runs inside the product, as the job that asks. It takes chunks too, so it is one worker."""
    from bridgeapp.jobs.sharing import shared_out
    from bridgeapp.storage.upgrades import prepare_database
    from models_engine.progress import unreported
    from models_engine.simulation.futures import merge
    from models_engine.simulation.packing import pack, unpack
    from scenarios.programmes.services.components.simulation import RUNNER
    from tests.benchmarks.simulation import graded_experiment

    prepare_database()
    experiment = graded_experiment()
    futures = int(os.environ["FUTURES"])
    chunks = [(chunk.start, chunk.stop, ["optimised"]) for chunk in experiment.chunks(futures)]
    start = time.perf_counter()
    [summary] = merge(map(unpack, shared_out(RUNNER, pack(experiment), chunks, unreported)))
    print(time.perf_counter() - start, summary.means.sum())


def timed(product, **variables):
    product.variables |= variables
    return tuple(map(float, product.call(__spec__.name, "share_out").split()))


def report(label, one, two):
    assert one[1] == two[1]
    times = f"one {one[0]:.1f} s, two {two[0]:.1f} s"
    print(f"{label}: {times}, {one[0] / two[0]:.2f} times (target: 1.7)")


def main(scale):
    with tempfile.TemporaryDirectory() as folder:
        product = Product(Path(folder), {"FUTURES": str(FUTURES * scale)})
        print(f"{FUTURES * scale:,} futures")
        report("Processes", timed(product, PROCESSES="1"), timed(product, PROCESSES="2"))
        with servers.postgresql() as database, servers.redis() as broker:
            product.variables |= {"SECRET_KEY": "benchmark", "ALLOWED_HOSTS": "127.0.0.1"}
            alone = timed(product, DATABASE_URL=database, REDIS_URL=broker)
            with product.start(*WORKER, ready="ready"):
                report("Celery workers", alone, timed(product))
