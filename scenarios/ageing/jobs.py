"""A job fits a new version of the ageing model."""

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report
from bridgeapp.jobs.storing import note_result
from scenarios.ageing.schema import FitRequest
from scenarios.ageing.services.versions import fit_model


def fit(job: Job, report: Report) -> str:
    request = FitRequest.from_stored(job.arguments)
    return fit_model(
        job.network, request, job.user, report, lambda model: note_result(model.get_absolute_url())
    ).get_absolute_url()
