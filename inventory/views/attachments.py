"""Adding, fetching and removing a structure's photos and documents."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.spreadsheets import download
from inventory import attachments
from inventory.forms.uploads import AttachmentForm
from inventory.models import Attachment


def _attachment(request: NetworkRequest, pk: int) -> Attachment:
    return get_object_or_404(Attachment, pk=pk, structure__network=request.network)


@network_view(Right.EDIT)
def attach(request: NetworkRequest, pk: int) -> HttpResponse:
    structure = get_object_or_404(request.network.structures, pk=pk)
    form = AttachmentForm(posted(request), request.FILES or None)
    if form.is_valid():
        for file in form.cleaned_data["uploads"]:
            attachments.attach(
                structure, request.user, file.name, file.read(), form.cleaned_data["caption"]
            )
        return redirect(f"{structure.get_absolute_url()}#files")
    context = {"form": form, "title": _("Add files to %s") % structure, "submit": _("Add")}
    return render(request, "ui/form_page.html", context)


@network_view()
def attachment_file(request: NetworkRequest, pk: int) -> HttpResponse:
    """Serve a file as a download, never as a page; an image still shows inside our own."""
    attachment = _attachment(request, pk)
    content_type = attachment.image_type or "application/octet-stream"
    response = download(bytes(attachment.content), attachment.file_name, content_type)
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response


@network_view(Right.EDIT)
@require_POST
def detach(request: NetworkRequest, pk: int) -> HttpResponse:
    attachment = _attachment(request, pk)
    attachments.detach(attachment, request.user)
    return redirect(f"{attachment.structure.get_absolute_url()}#files")
