"""Pages to upload files, to read what each one did, and to withdraw it."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.services import submit
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.spreadsheets import download, spreadsheet_download
from bridgeapp.ui.tables import render_with_tables
from inventory import exports
from inventory.forms.uploads import UploadForm
from inventory.importers.catalogue import Catalogue
from inventory.importers.mapping import Mapping, mapping_document
from inventory.importers.records import SourceFile
from inventory.importers.renumbering import stored_renumberings
from inventory.importers.uploads import receive
from inventory.jobs import submit_preview
from inventory.models import Campaign
from inventory.summary import summarise
from inventory.tables.campaigns import CampaignTable
from inventory.views.findings import findings, rejected_rows_download


@network_view(to_post=Right.EDIT)
def campaign_list(request: NetworkRequest) -> HttpResponse:
    network = request.network
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        files = [SourceFile(file.name, file.read()) for file in form.cleaned_data["uploads"]]
        upload = receive(network, request.user, files)
        return redirect(submit_preview(upload, request.user, request.path))
    context = {
        "form": form,
        "summary": summarise(network),
        "templates": exports.TABLES,
        "uploads": network.uploads.select_related("user"),
        "jobs": network.jobs.filter(state__in=Job.ACTIVE).exclude(kind="plan"),
        "questions": network.campaigns.filter(missing__gt=0),
        "table": CampaignTable(
            network.campaigns.select_related("user").defer("faults", "warnings", "replaced"),
            network,
        ),
    }
    return render_with_tables(request, "inventory/campaigns.html", context)


@network_view()
def template_file(request: NetworkRequest) -> HttpResponse:
    name, _dot, extension = request.GET.get("name", "inspections.xlsx").partition(".")
    if name not in exports.TABLES:
        raise Http404
    return spreadsheet_download(
        request, exports.template(name, Catalogue(request.network)), name, extension
    )


@network_view()
def campaign_page(request: NetworkRequest, pk: int) -> HttpResponse:
    campaign = get_object_or_404(request.network.campaigns, pk=pk)
    if "rejected" in request.GET:
        return rejected_rows_download(campaign)
    if "mapping" in request.GET:
        scales = exports.own_scales(Catalogue(request.network))
        document = mapping_document([Mapping(**mapping) for mapping in campaign.mappings], scales)
        return download(document, "mapping.json", "application/json")
    context = {"campaign": campaign, **findings([campaign], request.network)}
    if any(warning["topic"] == "renumbered" for warning in campaign.warnings):
        context["renumbered"] = len(stored_renumberings(request.network))
    return render_with_tables(request, "inventory/campaign.html", context)


@network_view()
def campaign_file(request: NetworkRequest, pk: int) -> HttpResponse:
    campaign = get_object_or_404(request.network.campaigns, pk=pk)
    return download(campaign.content, campaign.file_name, "application/octet-stream")


def _submit(
    request: NetworkRequest, pk: int, kind: str, title: str, **arguments: str
) -> HttpResponse:
    network = request.network
    campaign = get_object_or_404(network.campaigns, pk=pk)
    job = submit(
        network,
        request.user,
        kind,
        title % campaign,
        network.url("campaigns"),
        {"campaign": pk, **arguments},
    )
    return redirect(job)


@network_view(Right.EDIT)
@require_POST
def campaign_coverage(request: NetworkRequest, pk: int) -> HttpResponse:
    coverage = Campaign.Coverage.WHOLE if "whole" in request.POST else Campaign.Coverage.EXTRACT
    return _submit(request, pk, "coverage", _("Updating the inventory from %s"), coverage=coverage)


@network_view(Right.EDIT)
@require_POST
def campaign_withdraw(request: NetworkRequest, pk: int) -> HttpResponse:
    return _submit(request, pk, "withdraw", _("Withdrawing %s"))


@network_view(Right.EDIT)
@require_POST
def campaign_renumber(request: NetworkRequest, pk: int) -> HttpResponse:
    return _submit(request, pk, "renumber", _("Merging the structures renumbered in %s"))
