"""The inventory's long work."""

from django.utils.translation import gettext as _

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report, between
from bridgeapp.jobs.services import submit_assessment
from inventory.importers import services
from inventory.importers.records import SourceFile
from inventory.models import Campaign


def import_files(job: Job, report: Report) -> str:
    files = [SourceFile(file.name, bytes(file.content)) for file in job.files.all()]
    batches = services.read_files(files, job.arguments["skip_bad_rows"], between(report, 0, 0.3))
    imported = services.store_batches(job.network, batches, job.user, between(report, 0.3, 1))
    if imported.campaigns:
        submit_assessment(job.network, job.user)
    return job.network.url("campaigns") + ("?repeated" if imported.repeated_files else "")


def state_coverage(job: Job, report: Report) -> str:
    report(0.1, _("Comparing with the inventory"))
    campaign = job.network.campaigns.get(pk=job.arguments["campaign"])
    if services.state_coverage(campaign, Campaign.Coverage(job.arguments["coverage"])):
        submit_assessment(job.network, job.user)
    return job.network.url("campaigns")
