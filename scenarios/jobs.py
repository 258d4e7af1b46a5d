"""The long work of ageing, risk and programmes."""

from django.utils.http import urlencode
from django.utils.translation import gettext as _

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, between
from scenarios.ageing.chloride.services import current_study, has_faces
from scenarios.ageing.requests import FitRequest
from scenarios.ageing.services import fit_model
from scenarios.programmes import services as programmes
from scenarios.risk.services import current_assessment
from scenarios.risk.settings.trial import count_band_changes


def assess(job: Job, report: Report) -> str:
    current_assessment(job.network, between(report, 0, 0.8))
    if has_faces(job.network):
        current_study(job.network, between(report, 0.8, 1))
    return job.network.url("risk")


def plan(job: Job, report: Report) -> str:
    request = programmes.ProgrammeRequest(**job.arguments)
    return programmes.plan(job.network, request, job.user, report).get_absolute_url()


def fit(job: Job, report: Report) -> str:
    return fit_model(job.network, FitRequest(**job.arguments), job.user, report).get_absolute_url()


def study_chloride(job: Job, report: Report) -> str:
    current_study(job.network, report)
    return job.origin_url


def try_settings(job: Job, report: Report) -> str:
    report(0.2, _("Assessing risk"))
    changes = count_band_changes(job.network, job.arguments["sheet"], job.arguments["data"])
    return f"{job.origin_url}?{urlencode({'trial': job.pk, **changes})}"
