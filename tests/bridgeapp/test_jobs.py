from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from bridgeapp.errors import UserError
from bridgeapp.jobs import broker, services
from bridgeapp.jobs.heartbeat import JobCancelledError
from bridgeapp.jobs.models import Chunk, Job, SharedWork
from bridgeapp.jobs.reporting import silently
from bridgeapp.jobs.sharing import run_chunk
from bridgeapp.jobs.storing import note_result, on_behalf_of
from bridgeapp.jobs.sweeper import sweep
from bridgeapp.jobs.tasks import run_job
from bridgeapp.networks.services import create_network, note_data_change
from scenarios.ageing.jobs import fit
from tests.support.scenarios import computed
from tests.support.servers import wait_until

RUNS = []


def handler(job, report):
    RUNS.append(job.pk)
    behaviour = job.arguments["behaviour"]
    if behaviour == "refuse":
        raise UserError("The file is wrong.", ["row 2", "row 3"])
    if behaviour == "lose its data":
        note_data_change(job.network)
        raise KeyError("a structure that has gone")
    if behaviour == "crash":
        raise KeyError("secret detail")
    if behaviour == "be cancelled":
        report(0.4, "Halfway")
        wait_until(Job.objects.filter(progress=0.4, stage="Halfway").exists, "the heartbeat")
        services.cancel(job)
        wait_until(lambda: report(0.5, "Halfway"), "the cancellation", seconds=20)
    if behaviour.startswith("store"):
        if behaviour == "store once cancelled":
            services.cancel(job)
        with transaction.atomic():
            User.objects.create(username="the result")
            note_result("/stored/")
        raise KeyError("after the commit")
    return "/result/"


@pytest.fixture
def submit(network, settings):
    settings.JOB_HANDLERS = {"test": f"{__name__}.handler"}
    RUNS.clear()
    return lambda behaviour, user=None: services.submit(
        network, user, "test", "A job", "/origin/", {"behaviour": behaviour}
    )


def test_a_job_delivered_twice_runs_once_and_leads_to_its_result(run_jobs, submit, member, network):
    job = submit("succeed")
    run_jobs()
    run_job.apply(args=(job.pk,))
    assert [job.pk] == RUNS
    assert member(network, "viewer").get(job.get_absolute_url()).url == "/result/"


def test_a_double_click_makes_one_job(submit):
    assert submit("succeed") == submit("succeed") != submit("refuse")


def test_a_refusal_is_shown_with_its_details(run_jobs, submit, member, network):
    job = submit("refuse")
    run_jobs()
    page = member(network, "viewer").get(job.get_absolute_url()).text
    assert "The file is wrong." in page
    assert "row 3" in page


def test_a_crash_goes_to_the_log_and_not_to_the_user(run_jobs, submit, caplog):
    job = submit("crash")
    run_jobs()
    job.refresh_from_db()
    assert job.state == "failed"
    assert f"under job {job.pk}" in job.message
    assert "secret detail" not in job.message
    assert "secret detail" in caplog.text


def test_a_running_job_shows_progress_and_stops_when_cancelled(run_jobs, submit):
    job = submit("be cancelled")
    run_jobs()
    job.refresh_from_db()
    assert (job.state, job.result_url) == ("cancelled", "")


def test_only_its_owner_or_an_administrator_cancels_a_waiting_job(
    run_jobs, submit, member, network
):
    owner = member(network, "engineer")
    job = submit("succeed", owner.user)
    cancel = network.url("job-cancel", job.pk)
    assert member(network, "director").post(cancel).status_code == 403
    assert "cancelled" in owner.post(cancel, follow=True).text
    run_jobs()
    assert not RUNS


@pytest.mark.parametrize(("silence", "state"), [(30, "running"), (300, "queued")])
def test_a_job_whose_heartbeat_stops_is_queued_again_when_looked_at(
    submit, member, network, silence, state
):
    job = submit("succeed")
    Job.objects.update(state="running", heartbeat_at=timezone.now() - timedelta(seconds=silence))
    member(network, "viewer").get(network.url("job-progress", job.pk))
    assert Job.objects.get().state == state


@pytest.mark.parametrize(
    ("behaviour", "state"), [("store, then crash", "done"), ("store once cancelled", "cancelled")]
)
def test_a_job_is_done_if_and_only_if_its_result_is_stored(run_jobs, submit, behaviour, state):
    submit(behaviour)
    run_jobs()
    assert Job.objects.get().state == state
    assert User.objects.filter(username="the result").exists() == (state == "done")


@pytest.mark.parametrize("kind", ["fit", "programme", "inspection"])
def test_a_job_given_up_for_dead_cannot_store(state, kind):
    job = services.submit(state, None, "fit", "A job", "/")
    Job.objects.update(state="failed")
    inputs = {"budget": 0, "last_year": timezone.now().year + 2} if kind == "programme" else {}
    with on_behalf_of(job), pytest.raises(JobCancelledError):
        fit(job, silently) if kind == "fit" else computed(state, kind, **inputs)
    assert not (state.ageingmodels if kind == "fit" else state.scenarios).exists()


@pytest.mark.parametrize("queued", [0, 1])
def test_the_sweeper_resends_what_no_living_worker_has_taken(submit, settings, monkeypatch, queued):
    lost, starting, orphaned = (submit(letter).pk for letter in "abc")
    long_ago, sent = timezone.now() - timedelta(hours=1), []
    Job.objects.update(created_at=long_ago)
    submit("just now")
    assert [services.take(starting), services.take(starting)] == [True, False]
    Job.objects.filter(pk=orphaned).update(heartbeat_at=long_ago)
    settings.REDIS_URL = "set"
    monkeypatch.setattr(broker, "queue_length", lambda: queued)
    monkeypatch.setattr(broker, "send", sent.extend)
    sweep()
    assert sent == ([] if queued else [lost, orphaned])


def test_a_programme_of_too_many_components_makes_no_job(state, member, monkeypatch):
    monkeypatch.setattr("scenarios.programmes.forms.checks.MOST_COMPONENT_YEARS", 500)
    year = timezone.now().year
    form = {"budget": 1, "first_year": year + 1, "last_year": year + 20}
    page = member(state, "engineer").post(state.url("scenario-create") + "?kind=programme", form)
    assert "at most 500 components × years" in page.text
    assert not Job.objects.exists()


def test_networks_take_turns(submit):
    busy = [submit(letter) for letter in "abc"]
    other = services.submit(create_network("Other"), None, "test", "An import", "/")
    assert [services.take_next() for _turn in range(5)] == [busy[0], other, *busy[1:], None]


def test_a_user_s_waiting_jobs_are_limited(submit, network, member):
    client = member(network, "engineer")
    for number in range(services.MOST_WAITING):
        submit(str(number), client.user)
    page = client.post(
        network.url("model-create"), {"estimator": "likelihood", "treatment": "leave_out"}
    )
    assert (page.status_code, "jobs waiting" in page.text) == (503, True)
    assert services.submit_assessment(network, client.user).is_active


def test_a_dead_worker_s_job_is_tried_once_more_and_its_first_run_cannot_store(submit):
    first_run = submit("a")
    for state in ("queued", "failed"):
        assert services.claim(first_run.pk)
        Job.objects.update(heartbeat_at=timezone.now() - timedelta(hours=1))
        if state == "failed":
            with on_behalf_of(first_run), pytest.raises(JobCancelledError):
                note_result("/stored/")
        services.end_silent()
        assert Job.objects.get().state == state


def test_a_job_whose_data_was_withdrawn_says_so(run_jobs, submit):
    submit("lose its data")
    run_jobs()
    assert "The inventory changed" in Job.objects.get().message


def test_a_killed_job_s_chunks_are_left_alone(submit):
    job = submit("a")
    services.cancel(job)
    chunk = SharedWork.objects.create(job=job, function="never.imported").chunks.create(
        arguments=[]
    )
    run_chunk(chunk.pk)
    assert not Chunk.objects.get().is_claimed
