"""Pages to upload files, and to read what each one did."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.services import submit
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import posted
from bridgeapp.ui.spreadsheets import download
from bridgeapp.ui.tables import render_with_tables
from inventory.forms.uploads import UploadForm
from inventory.models import Campaign
from inventory.summary import summarise
from inventory.tables import CampaignTable, FaultTable


@network_view(to_post=Right.EDIT)
def campaign_list(request: NetworkRequest) -> HttpResponse:
    network = request.network
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        files = [(file.name, file.read()) for file in form.cleaned_data["uploads"]]
        title = _("Importing %s") % ", ".join(name for name, _content in files)
        arguments = {"skip_bad_rows": form.cleaned_data["skip_bad_rows"]}
        return redirect(
            submit(network, request.user, "import", title, request.path, arguments, files)
        )
    context = {
        "form": form,
        "summary": summarise(network),
        "jobs": network.jobs.filter(kind__in=["import", "assess"], state__in=Job.ACTIVE),
        "questions": network.campaigns.filter(missing__gt=0),
        "table": CampaignTable(network.campaigns.select_related("user").defer("faults"), network),
    }
    return render_with_tables(request, "inventory/campaigns.html", context)


@network_view()
def campaign_page(request: NetworkRequest, pk: int) -> HttpResponse:
    campaign = get_object_or_404(request.network.campaigns, pk=pk)
    context = {"campaign": campaign, "faults": FaultTable(campaign.faults, request.network)}
    return render_with_tables(request, "inventory/campaign.html", context)


@network_view()
def campaign_file(request: NetworkRequest, pk: int) -> HttpResponse:
    campaign = get_object_or_404(request.network.campaigns, pk=pk)
    return download(campaign.content, campaign.file_name, "application/octet-stream")


@network_view(Right.EDIT)
@require_POST
def campaign_coverage(request: NetworkRequest, pk: int) -> HttpResponse:
    network = request.network
    campaign = get_object_or_404(network.campaigns, pk=pk)
    coverage = Campaign.Coverage.WHOLE if "whole" in request.POST else Campaign.Coverage.EXTRACT
    arguments = {"campaign": campaign.pk, "coverage": coverage}
    title = _("Updating the inventory")
    return redirect(
        submit(network, request.user, "coverage", title, network.url("campaigns"), arguments)
    )
