"""Settings pages for new families and for scales."""

from django.contrib import messages
from django.db import transaction
from django.db.models import RestrictedError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.errors import UserError
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.networks.services import lock
from bridgeapp.ui.forms import errors_shown_on, posted
from inventory.forms.catalogue import (
    NewFamilyForm,
    ScaleForm,
)
from inventory.importers.catalogue import OVERALL, Catalogue
from inventory.presets import IQOA, PRESETS
from inventory.presets.seeding import seed


@network_view(Right.EDIT)
def family_create(request: NetworkRequest) -> HttpResponse:
    form = NewFamilyForm(posted(request))
    if form.is_valid():
        request.network.families.get_or_create(
            name=Catalogue(request.network).family(form.cleaned_data["name"])
        )
        return redirect(request.network.url("families"))
    return render(request, "ui/form_page.html", {"form": form, "title": _("New family")})


@network_view(to_post=Right.EDIT)
def scales(request: NetworkRequest) -> HttpResponse:
    network = request.network
    offers = {
        **{
            code: (_("Add %s and its components") % code.upper(), preset.kinds)
            for code, preset in PRESETS.items()
        },
        "iqoa-parts": (_("Add IQOA by part"), IQOA.optional_kinds),
    }
    if offer := offers.get(request.POST.get("preset", "")):
        with transaction.atomic():
            seed(lock(network), offer[1])
        return redirect(request.path)
    known = set(network.component_kinds.values_list("code", flat=True))
    context = {
        "scales": network.scales.prefetch_related("grades", "component_kinds"),
        "presets": [
            (code, label)
            for code, (label, kinds) in offers.items()
            if {kind.code for kind in kinds} - known
        ],
    }
    return render(request, "inventory/scales.html", context)


@network_view(Right.EDIT)
def scale_create(request: NetworkRequest) -> HttpResponse:
    form = ScaleForm(posted(request))
    if form.is_valid():
        with errors_shown_on(form), transaction.atomic():
            scale, catalogue = form.scale(), Catalogue(lock(request.network))
            if scale.code in catalogue.scales:
                raise UserError(_("This name is taken; choose another."))
            seed(request.network, [catalogue.kind_on(catalogue.kinds[OVERALL], scale)])
            back = request.GET.get("next", "")
            is_local = url_has_allowed_host_and_scheme(
                back, allowed_hosts=None
            ) and back.startswith("/")
            return redirect(back if is_local else request.network.url("scales"))
    return render(request, "inventory/scale_form.html", {"form": form})


@network_view(Right.EDIT)
@require_POST
def scale_delete(request: NetworkRequest, pk: int) -> HttpResponse:
    scale = get_object_or_404(request.network.scales, pk=pk)
    try:
        with transaction.atomic():
            scale.component_kinds.all().delete()
            scale.delete()
    except RestrictedError:
        messages.error(request, _("Structures are graded on “%s”, so it stays.") % scale)
    return redirect(request.network.url("scales"))
