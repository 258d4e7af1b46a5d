"""These jobs fit a new version of the ageing model, and test the one in use against the past."""

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, between
from bridgeapp.jobs.storing import note_result
from scenarios.ageing.hindcast.services import current_hindcast
from scenarios.ageing.schema import FitRequest
from scenarios.ageing.services.versions import current_model, fit_model


def fit(job: Job, report: Report) -> str:
    request = FitRequest.from_stored(job.arguments)
    return fit_model(
        job.network, request, job.user, report, lambda model: note_result(model.get_absolute_url())
    ).get_absolute_url()


def hindcast(job: Job, report: Report) -> str:
    model = current_model(job.network, between(report, 0, 0.2))
    return current_hindcast(model, between(report, 0.2, 1)).get_absolute_url()
