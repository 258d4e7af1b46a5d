"""Settings pages for the fields that an owner gives its structures."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted
from inventory import own_fields
from inventory.forms.catalogue import OwnFieldForm
from inventory.perimeters.selection import own_text


@network_view(to_post=Right.EDIT)
def field_list(request: NetworkRequest) -> HttpResponse:
    network, form = request.network, OwnFieldForm(posted(request))
    if form.is_valid():
        with errors_shown_on(form, "name"):
            own_fields.add_field(network, **form.cleaned_data)
            messages.success(request, _("Settings saved."))
            return redirect(request.path)
    fields = network.own_fields.filter(is_removed=False)
    counts = network.structures.aggregate(
        **{f"field{field.pk}": Count(own_text(field.key)) for field in fields}
    )
    rows = [(field, counts[f"field{field.pk}"]) for field in fields]
    return render(request, "inventory/own_fields.html", {"form": form, "rows": rows})


@network_view(Right.EDIT)
def field_edit(request: NetworkRequest, pk: int) -> HttpResponse:
    field = get_object_or_404(request.network.own_fields, pk=pk, is_removed=False)
    form = OwnFieldForm(posted(request), initial={"name": field.name, "header": field.header})
    if form.is_valid():
        with errors_shown_on(form, "name"):
            own_fields.rename_field(field, **form.cleaned_data)
            messages.success(request, _("Settings saved."))
            return redirect(request.network.url("fields"))
    context = {"form": form, "title": _("Rename “%s”") % field, "submit": _("Save")}
    return render(request, "ui/form_page.html", context)


@network_view(Right.EDIT)
@require_POST
def field_remove(request: NetworkRequest, pk: int) -> HttpResponse:
    own_fields.remove_field(get_object_or_404(request.network.own_fields, pk=pk), request.user)
    messages.success(request, _("Settings saved."))
    return redirect(request.network.url("fields"))
