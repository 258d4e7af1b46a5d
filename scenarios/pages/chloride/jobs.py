"""A job brings a network's chloride study up to date."""

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report
from scenarios.pages.chloride.services import current_study


def study_chloride(job: Job, report: Report) -> str:
    current_study(job.network, report)
    return job.origin_url
