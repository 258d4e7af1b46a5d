"""Twenty signed-in users browse a network while its projects are planned and simulated."""

import random
import re
import tempfile
import time
import urllib.request
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from tests.benchmarks.imports import nbi_lines
from tests.support import servers
from tests.support.product import Product

USERS, STRUCTURES, SECONDS = 20, 5_000, 90
FUTURES, JOB_SECONDS = 1_000, 900
READING_SECONDS = 5
"""The mean time that a user spends on a page."""
PAGES = {
    "overview": "",
    "risk": "risk/?year={year}",
    "risk, one band": "risk/?year={year}&band=3",
    "structures": "structures/?structures-page={page}",
    "structure": "structures/{structure}/",
    "scenarios": "scenarios/",
}
WORKER = "celery", "-A", "bridgeapp", "worker", "--concurrency=1", "--loglevel=info"


def sign_up():
    """This and the next two run inside the product."""
    from bridgeapp.accounts.services import find_or_create_user, sign_in_path
    from bridgeapp.networks.services import find_network, set_role
    from scenarios.risk.services.assessment import current_assessment

    network = find_network("n")
    current_assessment(network)
    for number in range(USERS):
        user, _ = find_or_create_user(f"user-{number}")
        set_role(network, user, "manager")
        print(sign_in_path(user))


def optimise():
    from bridgeapp.networks.services import find_network
    from scenarios.programmes.forms.question import ProgrammeForm
    from scenarios.questions.services import ask
    from tests.support.programmes import POOR

    network = find_network("n")
    inputs = {"basis": "projects", "budget": 22_000 * network.structures.count()}
    inputs |= {"futures": FUTURES, "targets": [POOR | {"at_most": 3, "force": "sought"}]}
    ask(network, None, "programme", ProgrammeForm.checked(network, inputs))


def await_the_job():
    from bridgeapp.jobs.models import Job

    jobs = Job.objects.filter(kind="scenario")
    servers.wait_until(lambda: not jobs.get().is_active, "the programme", JOB_SECONDS)
    job = jobs.get()
    assert job.state == Job.State.DONE, f"The job is {job.state}: {job.message}"
    print(f"The job was done in {(job.ended_at - job.created_at).total_seconds():.0f} s")


def browse(root, structures, path, seed):
    """Each visit as its page and its seconds. An error ends the benchmark."""
    chance, end = random.Random(seed), time.monotonic() + SECONDS
    handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    opener, visits = urllib.request.build_opener(*handlers), []
    opener.addheaders = [("Accept-Encoding", "gzip")]
    opener.open(root + path)
    while time.sleep(chance.expovariate(1 / READING_SECONDS)) or time.monotonic() < end:
        name, page = chance.choice(list(PAGES.items()))
        picks = {"year": chance.randint(2027, 2035), "page": chance.randint(1, 50)}
        url = f"{root}/networks/n/" + page.format(structure=chance.randint(1, structures), **picks)
        start = time.perf_counter()
        with opener.open(url) as response:
            response.read()
        visits.append((name, time.perf_counter() - start))
        assert response.url == url, "signed out"
    return visits


def measure(product, structures):
    paths = product.call(__spec__.name, "sign_up").split()
    with product.start(*WORKER, ready="ready"), product.serving() as link:
        root = re.match(r"http://[^/]+", link)[0]
        product.call(__spec__.name, "optimise")
        with ThreadPoolExecutor(USERS) as pool:
            visits = list(chain(*pool.map(partial(browse, root, structures), paths, range(USERS))))
        print(product.call(__spec__.name, "await_the_job").strip())
    times = defaultdict(list)
    for name, seconds in visits:
        times[name].append(seconds)
        times["all (limit: 1 s)"].append(seconds)
    for name, seconds in sorted(times.items()):
        median, high = np.quantile(seconds, [0.5, 0.95])
        print(f"{name:<18}{len(seconds):5} pages, median {median:.2f} s, 95 % under {high:.2f} s")


def main(scale):
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.postgresql() as database,
        servers.redis() as broker,
    ):
        variables = {"DATABASE_URL": database, "REDIS_URL": broker, "ALLOWED_HOSTS": "127.0.0.1"}
        product = Product(Path(folder), variables | {"SECRET_KEY": "only for this benchmark " * 3})
        path = Path(folder, "state.txt")
        path.write_text("\n".join(nbi_lines(STRUCTURES * scale)) + "\n", encoding="utf-8")
        product.json("load", path, "--network", "n")
        print(f"{USERS} users, {STRUCTURES * scale:,} structures, {FUTURES:,} futures")
        print("Limit: 2 GB in any process")
        measure(product, STRUCTURES * scale)
