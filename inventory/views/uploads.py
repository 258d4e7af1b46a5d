"""An upload's page: its columns, its open questions, its preview, and the button that stores it."""

from dataclasses import asdict

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.jobs.models import Job
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.tables import render_with_tables
from inventory.forms.mapping import MappingForm
from inventory.importers.catalogue import Catalogue
from inventory.importers.mapping import Mapping
from inventory.importers.uploads import discard
from inventory.jobs import submit_import, submit_preview
from inventory.models import Upload
from inventory.views.findings import findings, rejected_rows_download


@network_view(Right.EDIT)
def upload_page(request: NetworkRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(request.network.uploads, pk=pk)
    if job := request.network.jobs.filter(arguments__upload=pk, state__in=Job.ACTIVE).first():
        return redirect(job)
    files, catalogue = list(upload.files.all()), Catalogue(request.network)
    if file := next((sent for sent in files if str(sent.pk) == request.GET.get("rejected")), None):
        return rejected_rows_download(file)
    forms = {
        file: [
            MappingForm(
                posted(request), Mapping(**mapping), survey, catalogue, f"{file.pk}-{position}"
            )
            for position, (mapping, survey) in enumerate(
                zip(file.mappings, file.surveys, strict=True)
            )
        ]
        for file in files
    }
    every_form = [form for sheet_form in forms.values() for form in sheet_form]
    if request.method == "POST" and all(form.is_valid() for form in every_form):
        is_as_previewed = upload.is_previewed and not any(form.has_changed() for form in every_form)
        if "store" in request.POST and upload.has_moved:
            messages.warning(
                request,
                _(
                    "Nothing was stored: the inventory has changed since the preview. Read the "
                    "new preview, then store the upload again."
                ),
            )
        elif "store" in request.POST and is_as_previewed:
            return redirect(
                submit_import(upload, request.user, request.POST["store"] == "good-rows")
            )
        with transaction.atomic():
            for file, own in forms.items():
                entered = [form.entered() for form in own]
                file.mappings = list(map(asdict, entered))
                file.surveys = [
                    form.survey if mapping.columns else form.survey | {"columns": []}
                    for form, mapping in zip(own, entered, strict=True)
                ]
                file.save(update_fields=["mappings", "surveys"])
            Upload.objects.filter(pk=pk).update(is_previewed=False)
        return redirect(submit_preview(upload, request.user, request.path))
    context = {
        "upload": upload,
        "forms": forms,
        "has_questions": any(form.survey["questions"] for form in every_form),
    }
    if upload.is_previewed:
        context |= findings(files, request.network)
    return render_with_tables(request, "inventory/upload.html", context)


@network_view(Right.EDIT)
@require_POST
def upload_discard(request: NetworkRequest, pk: int) -> HttpResponse:
    if not discard(request.network, pk):
        if not request.network.jobs.filter(arguments__upload=pk).exists():
            raise Http404
        messages.warning(request, _("This upload has been stored or discarded already."))
    return redirect(request.network.url("campaigns"))
