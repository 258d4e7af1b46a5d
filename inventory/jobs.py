"""Jobs do the inventory's long work."""

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import Job
from bridgeapp.jobs.reporting import Report
from bridgeapp.jobs.services import submit, submit_assessment
from inventory.importers import renumbering, services, uploads, withdrawal
from inventory.models import Campaign, Upload


def submit_preview(upload: Upload, user: User, origin_url: str) -> Job:
    title = _("Reading %s") % upload
    return submit(upload.network, user, "preview", title, origin_url, {"upload": upload.pk})


def submit_import(upload: Upload, user: User, skip_bad_rows: bool) -> Job:
    title, origin_url = _("Storing %s") % upload, upload.get_absolute_url()
    arguments = {"upload": upload.pk, "skip_bad_rows": skip_bad_rows}
    return submit(upload.network, user, "import", title, origin_url, arguments)


def _upload(job: Job) -> Upload:
    if upload := job.network.uploads.filter(pk=job.arguments["upload"]).first():
        return upload
    raise UserError(_("This upload has been stored or discarded already."))


def _reassess(job: Job) -> None:
    if job.network.structures.filter(is_retired=False).exclude(latest_inspection=None).exists():
        submit_assessment(job.network, job.user)


def preview_upload(job: Job, report: Report) -> str:
    upload = _upload(job)
    uploads.preview(upload, report)
    return upload.get_absolute_url()


def import_upload(job: Job, report: Report) -> str:
    if uploads.confirm(_upload(job), job.user, job.arguments["skip_bad_rows"], report).campaigns:
        _reassess(job)
    return job.network.url("campaigns")


def state_coverage(job: Job, report: Report) -> str:
    report(0.1, _("Comparing with the inventory"))
    campaign = job.network.campaigns.get(pk=job.arguments["campaign"])
    if services.state_coverage(campaign, Campaign.Coverage(job.arguments["coverage"]), job.user):
        _reassess(job)
    return job.network.url("campaigns")


def join_renumbered(job: Job, report: Report) -> str:
    if renumbering.join_renumbered(job.network, job.user, report):
        _reassess(job)
    return job.network.url("campaigns")


def withdraw_campaign(job: Job, report: Report) -> str:
    campaign = job.network.campaigns.get(pk=job.arguments["campaign"])
    withdrawal.withdraw(campaign, job.user, report)
    _reassess(job)
    return job.network.url("campaigns")
