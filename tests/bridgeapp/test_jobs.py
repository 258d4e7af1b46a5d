from datetime import timedelta

import pytest
from django.utils import timezone

from bridgeapp.errors import UserError
from bridgeapp.jobs import services
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.tasks import run_job
from tests.support.servers import wait_until

RUNS = []


def handler(job, report):
    RUNS.append(job.pk)
    behaviour = job.arguments["behaviour"]
    if behaviour == "refuse":
        raise UserError("The file is wrong.", ["row 2", "row 3"])
    if behaviour == "crash":
        raise KeyError("secret detail")
    if behaviour == "be cancelled":
        report(0.4, "Halfway")
        wait_until(Job.objects.filter(progress=0.4, stage="Halfway").exists, "the heartbeat")
        services.cancel(job)
        wait_until(lambda: report(0.5, "Halfway"), "the cancellation", seconds=20)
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


@pytest.mark.parametrize(("silence", "state"), [(30, "running"), (300, "failed")])
def test_a_job_whose_heartbeat_stops_is_failed_when_looked_at(
    submit, member, network, silence, state
):
    job = submit("succeed")
    Job.objects.update(state="running", heartbeat_at=timezone.now() - timedelta(seconds=silence))
    member(network, "viewer").get(network.url("job-progress", job.pk))
    assert Job.objects.get().state == state
