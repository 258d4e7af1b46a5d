"""The long work of ageing, risk, scenarios and studies."""

from django.utils.http import urlencode
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, between
from scenarios.delivery.services.course import request_course
from scenarios.pages.chloride.services import current_study, has_faces
from scenarios.pages.kinds import KINDS
from scenarios.programmes.services.analyses import analyse
from scenarios.risk.services.assessment import current_assessment
from scenarios.risk.settings.trial import count_band_changes


def assess(job: Job, report: Report) -> str:
    current_assessment(job.network, between(report, 0, 0.8))
    if has_faces(job.network):
        current_study(job.network, between(report, 0.8, 1))
    request_course(job.network, job.user)
    return job.network.url("risk")


def compute_scenario(job: Job, report: Report) -> str:
    kind = KINDS[job.arguments["kind"]]
    inputs = kind.form.inputs_model.from_stored(job.arguments["inputs"])
    return kind.compute(job.network, inputs, job.user, report).get_absolute_url()


def analyse_programme(job: Job, report: Report) -> str:
    scenario = job.network.scenarios.filter(pk=job.arguments["scenario"]).first()
    if scenario is None:
        raise UserError(_("This scenario has been deleted."))
    analysis = analyse(scenario, job.arguments["name"], report)
    page = "scenario-later" if analysis.is_after_approval else "scenario"
    return f"{job.network.url(page, scenario.pk)}#{analysis.name}"


def try_settings(job: Job, report: Report) -> str:
    report(0.2, _("Assessing risk"))
    changes = count_band_changes(job.network, job.arguments["sheet"], job.arguments["data"])
    return f"{job.origin_url}?{urlencode({'trial': job.pk, **changes})}"
