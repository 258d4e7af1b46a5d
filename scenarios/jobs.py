"""The long work of ageing, risk and programmes."""

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report
from scenarios.programmes import services as programmes
from scenarios.risk.services import current_assessment


def assess(job: Job, report: Report) -> str:
    current_assessment(job.network, report)
    return job.network.url("risk")


def plan(job: Job, report: Report) -> str:
    request = programmes.ProgrammeRequest(**job.arguments)
    return programmes.plan(job.network, request, job.user, report).get_absolute_url()
