"""A job builds a large export by asking the page for it on its user's behalf."""

from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, QueryDict
from django.urls import resolve
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.models import ExportFile, Job
from bridgeapp.jobs.reporting import Report
from bridgeapp.jobs.storing import note_result

KEPT_FOR = timedelta(days=1)


def build(job: Job, report: Report) -> str:
    report(0.1, _("Preparing the file"))
    request = HttpRequest()
    request.method, request.path = "GET", job.arguments["path"]
    request.GET = QueryDict(job.arguments["query"])
    page, refusal = resolve(request.path), _("This file can no longer be prepared.")
    if job.user is None:
        raise UserError(refusal)
    request.user = job.user
    try:
        response = page.func(request, **page.kwargs)
    except (Http404, PermissionDenied) as error:
        raise UserError(refusal) from error
    if "Content-Disposition" not in response:
        raise UserError(refusal)
    url = job.network.url("job-file", job.pk)
    with transaction.atomic():
        ExportFile.objects.create(
            job=job,
            content=response.content,
            content_type=response["Content-Type"],
            disposition=response["Content-Disposition"],
        )
        note_result(url)
    return url


def kept_files() -> QuerySet[ExportFile]:
    return ExportFile.objects.filter(job__created_at__gte=timezone.now() - KEPT_FOR)


def delete_old_files() -> None:
    ExportFile.objects.exclude(pk__in=kept_files()).delete()
