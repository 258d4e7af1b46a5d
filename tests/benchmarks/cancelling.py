"""Times Cancel inside the solver, for a strategy over 200 years; the form allows 20 families.

It first measures how long that solve goes without a report of progress, which Cancel cannot await.
The limit is a few seconds.
"""

import os
import tempfile
import time
from pathlib import Path

import django
import psycopg

from tests.support.deployment import deployed
from tests.support.servers import wait_until

NETWORK = "/networks/state/"
PATH = "scenarios/new/?kind=strategy"
PATIENCE_SECONDS = 15


def solving(site, families):
    form = site.form(PATH) | {"typed_count": families - 1, "redraw": ""}
    form = site.visitor.post(NETWORK + PATH, form).fields
    number = site.start(PATH, form | {"first_year": 2001, "last_year": 2200, "futures": 0})
    wait_until(lambda: site.job(number).stage == "Solving", "the solver")
    return number


def main(scale):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.support import nbi
    from tests.support.site import Site

    with (
        tempfile.TemporaryDirectory() as folder,
        deployed(Path(folder)) as deployment,
        psycopg.connect(deployment.database_url, autocommit=True) as database,
    ):
        files = nbi.saved(nbi.state_files(), Path(folder))
        deployment.product.json("load", *files, "--network", "state")
        site = Site(deployment, database)
        number = solving(site, 2 * scale)
        progress, since, longest = 0, time.monotonic(), 0
        deadline = since + PATIENCE_SECONDS
        while time.monotonic() < deadline and not (job := site.job(number)).ended_at:
            if job.progress != progress:
                progress, since = job.progress, time.monotonic()
            longest = max(longest, time.monotonic() - since)
            time.sleep(0.1)
        print(f"Longest without a report, in the first {PATIENCE_SECONDS} s: {longest:.0f} s")
        number = solving(site, 2 * scale) if job.ended_at else number
        start = time.monotonic()
        site.visitor.post(f"{NETWORK}jobs/{number}/cancel/")
        state = site.ended(number).state
        print(
            f"{2 * scale} families: {state} after {time.monotonic() - start:.1f} s (limit: seconds)"
        )
