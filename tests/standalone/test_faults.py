"""Faults, on the compose file's services: real PostgreSQL, Redis, worker and sweeper."""

import json
import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from celery import Celery

from bridgeapp.jobs.broker import TASK
from tests.support import nbi
from tests.support.deployment import deployed
from tests.support.servers import wait_until
from tests.support.site import NETWORK, Site

pytestmark = pytest.mark.standalone

# An import writes the change log last, so it is held with all its other rows written.
MID_IMPORT = "LOCK inventory_change IN SHARE MODE"
THE_NETWORK = "SELECT FROM networks_network FOR NO KEY UPDATE"
STUDY = "studies/new/?kind=ship"


@pytest.fixture(scope="module")
def running_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    with (
        deployed(folder, JOB_SILENCE_SECONDS="5", SWEEP_SECONDS="0.5") as deployment,
        psycopg.connect(deployment.database_url, autocommit=True) as database,
    ):
        files = nbi.saved(nbi.state_files(), folder)
        deployment.product.json("load", *files, "--network", "state")
        yield Site(deployment, database)


@pytest.fixture
def site(running_site):
    yield running_site
    running_site.wait_for_quiet()


def at_once(site, lock, *actions):
    """Each action's result, once all of them have met the lock."""
    with ThreadPoolExecutor() as pool, site.holding(lock):
        futures = [pool.submit(action) for action in actions]
        site.wait_until_held(len(actions))
    return [future.result() for future in futures]


def test_a_killed_worker_s_job_is_run_again_and_stores_once(site):
    (upload,) = site.previewed("again")
    with site.holding(MID_IMPORT):
        number = site.start(*upload)
        site.wait_until_held()
        site.deployment.kill("worker")
    site.deployment.start("worker")
    assert site.ended(number).state == "done"
    assert site.count("inventory_campaign WHERE file_name = 'again.txt'") == 1


def test_an_import_that_loses_the_database_stores_nothing_and_everything_reconnects(site):
    (upload,) = site.previewed("never")
    before = site.inventory()
    with site.holding(MID_IMPORT):
        number = site.start(*upload)
        site.wait_until_held()
        site.sql(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = current_user"
            " AND pid <> pg_backend_pid() AND query <> %s",
            MID_IMPORT,
        )
    assert "The database stopped answering" in site.ended(number).message
    assert site.inventory() == before
    assert site.visitor.get(f"{NETWORK}structures/").status == 200


def test_a_job_given_up_for_dead_stores_nothing_when_it_wakes(site):
    (upload,) = site.previewed("woken")
    before = site.inventory()
    with site.holding(MID_IMPORT):
        number = site.start(*upload)
        site.wait_until_held()
        child = site.process_of(number)
        site.deployment.signal("worker", signal.SIGSTOP)
    try:
        wait_until(lambda: site.job(number).state == "queued", "the job to be given up")
        # The job wakes alone, so that it runs to its end and nothing kills it first.
        os.kill(child, signal.SIGCONT)
        wait_until(lambda: not site.process_of(number), "the job's process to end")
        assert site.inventory() == before
    finally:
        site.deployment.signal("worker", signal.SIGCONT)
    assert site.ended(number).state == "done"


def test_a_job_killed_after_it_stored_its_result_is_done(site):
    (upload,) = site.previewed("once")
    # Once stored, an import queues the assessment of risk: that is where it is held.
    site.sql(
        "CREATE FUNCTION wait() RETURNS trigger LANGUAGE plpgsql AS"
        " 'BEGIN PERFORM pg_advisory_xact_lock(7); RETURN NEW; END';"
        "CREATE TRIGGER wait BEFORE INSERT ON jobs_job FOR EACH ROW"
        " WHEN (NEW.kind = 'assess') EXECUTE FUNCTION wait()"
    )
    with site.holding("SELECT pg_advisory_xact_lock(7)"):
        number = site.start(*upload)
        site.wait_until_held()
        os.kill(site.process_of(number), signal.SIGKILL)
    assert site.ended(number).state == "done"
    assert site.visitor.get(f"{NETWORK}jobs/{number}/").path == f"{NETWORK}campaigns/"
    assert site.count("inventory_campaign WHERE file_name = 'once.txt'") == 1


def test_no_job_is_lost_with_redis_and_pages_work_without_it(site):
    deployment, form = site.deployment, site.form(STUDY)
    before = site.count("scenarios_scenario")
    with deployment.without("worker"):
        forgotten = site.start(STUDY, form | {"name": "Sent, then forgotten"})
        with deployment.without("redis"):
            shutil.rmtree(deployment.folder / "appendonlydir")
            unsent = site.start(STUDY, form | {"name": "Never sent"})
            assert "Waiting to start" in site.visitor.get(f"{NETWORK}jobs/{unsent}/").text
            assert site.visitor.get(f"{NETWORK}structures/").status == 200
            ready = site.visitor.get("/readyz")
            assert (ready.status, json.loads(ready.text)["queue"]) == (200, "unreachable")
    assert [site.ended(job).state for job in (forgotten, unsent)] == ["done", "done"]
    assert site.count("scenarios_scenario") == before + 2


def test_a_worker_outlives_a_restart_of_redis(site):
    with site.deployment.without("redis"):
        number = site.start(STUDY, site.form(STUDY))
    assert site.ended(number).state == "done"


def test_a_double_click_and_a_double_delivery_store_once(site):
    form, before = site.form(STUDY) | {"name": "Clicked twice"}, site.count("scenarios_scenario")
    with site.holding("LOCK scenarios_scenario IN SHARE MODE"):
        first, second = at_once(site, THE_NETWORK, *[lambda: site.start(STUDY, form)] * 2)
        site.wait_until_held()
        broker = site.deployment.product.variables["REDIS_URL"]
        with Celery(broker=broker, set_as_current=False, fixups=[]) as sender:
            copy = sender.send_task(TASK, [first]).id
        wait_until(lambda: f"{copy}] succeeded" in site.deployment.log("worker"), "the copy")
    assert first == second
    assert site.ended(first).state == "done"
    assert site.count("scenarios_scenario") == before + 1


def test_two_imports_at_once_are_both_stored(site):
    uploads = site.previewed("mine", "yours")
    before = site.count("inventory_structure")
    with site.holding(MID_IMPORT):
        # Both are asked for before either starts; then one is held, and the other waits for it.
        site.deployment.signal("worker", signal.SIGSTOP)
        try:
            numbers = [site.start(*upload) for upload in uploads]
        finally:
            site.deployment.signal("worker", signal.SIGCONT)
        site.wait_until_held(2)
    assert [site.ended(job).state for job in numbers] == ["done", "done"]
    assert site.count("inventory_structure") == before + 6


def test_of_two_edits_at_once_one_is_saved_and_the_other_is_told(site):
    (bridge,) = site.sql("SELECT id FROM inventory_structure WHERE number = 'B1'")
    path = f"structures/{bridge.id}/edit/"
    form = site.form(path)
    pages = at_once(
        site,
        THE_NETWORK,
        lambda: site.visitor.post(NETWORK + path, form | {"name": "Ash"}),
        lambda: site.visitor.post(NETWORK + path, form | {"name": "Elm"}),
    )
    is_refused = ["someone changed this record" in page.text for page in pages]
    assert sorted(is_refused) == [False, True]
    assert site.form(path)["name"] == ("Elm" if is_refused[0] else "Ash")


def largest_strategy(site):
    path = "scenarios/new/?kind=strategy"
    form = site.form(path) | {"typed_count": 19}
    form = site.visitor.post(NETWORK + path, form | {"redraw": ""}).fields
    return path, form | {"last_year": int(form["first_year"]) + 149, "futures": 0}


def long_programme(site):
    path = "scenarios/new/?kind=programme"
    form = site.form(path)
    return path, form | {"last_year": int(form["first_year"]) + 49, "futures": 100_000}


def seconds_to_cancel(site, number):
    before, started = site.count("scenarios_scenario"), time.monotonic()
    site.visitor.post(f"{NETWORK}jobs/{number}/cancel/")
    assert site.ended(number).state == "cancelled"
    wait_until(lambda: not site.process_of(number), "the job's process to end")
    assert site.count("scenarios_scenario") == before
    return time.monotonic() - started


@pytest.mark.long
@pytest.mark.parametrize(
    ("ask", "stage"), [(largest_strategy, "Solving"), (long_programme, "Simulating")]
)
def test_cancel_in_mid_solve_takes_seconds(site, ask, stage):
    number = site.start(*ask(site))
    wait_until(lambda: (job := site.job(number)).ended_at or stage in job.stage, "the solver")
    assert seconds_to_cancel(site, number) < 10


def test_cancel_ends_a_study_that_never_reports_again(site):
    with site.holding("LOCK scenarios_scenario IN SHARE MODE"):
        number = site.start(STUDY, site.form(STUDY))
        site.wait_until_held()
        assert seconds_to_cancel(site, number) < 10


@pytest.mark.parametrize(
    ("ask", "change", "refusal"),
    [
        (long_programme, {"futures": 100_001}, "100,000"),
        (long_programme, {"last_year": 2199}, "covers 50 years at most"),
        (largest_strategy, {"futures": 5000}, "futures for this many structures and periods"),
    ],
)
def test_a_request_that_is_too_large_makes_no_job(site, ask, change, refusal):
    (path, form), before = ask(site), site.count("jobs_job")
    assert refusal in site.visitor.post(NETWORK + path, form | change).text
    assert site.count("jobs_job") == before


def test_without_the_database_the_server_is_alive_but_not_ready(site):
    with psycopg.connect(site.deployment.postgres_url, autocommit=True) as server:
        own = site.sql("SELECT pg_backend_pid() AS pid")[0].pid
        server.execute("ALTER ROLE bridgeapp NOLOGIN")
        try:
            server.execute(
                "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity"
                " WHERE usename = 'bridgeapp' AND pid <> %s",
                [own],
            )
            assert [site.visitor.get(path).status for path in ("/healthz", "/readyz")] == [200, 503]
            assert not site.deployment.is_healthy("web")
        finally:
            server.execute("ALTER ROLE bridgeapp LOGIN")
    assert site.deployment.is_healthy("web")
    site.sql("INSERT INTO django_session VALUES ('expired', '', now())")
    wait_until(lambda: not site.count("django_session WHERE expire_date < now()"), "the sweeper")
