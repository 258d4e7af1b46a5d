"""These pages list, create and set up networks."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from bridgeapp.networks import services
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.forms import NetworkForm
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right
from bridgeapp.ui.forms import errors_shown_on, posted


def network_list(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    context = {
        "networks": services.networks_of(user).defer("road_lines"),
        "may_create": services.may_create_network(user),
    }
    return render(request, "networks/list.html", context)


def network_create(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    if not services.may_create_network(user):
        raise PermissionDenied
    form = NetworkForm(posted(request))
    if form.is_valid():
        with errors_shown_on(form, "name"):
            network = services.create_network(administrator=user, **form.cleaned_data)
            return redirect(network.url("campaigns"))
    context = {"form": form, "title": _("New network"), "submit": _("Create the network")}
    return render(request, "ui/form_page.html", context)


@network_view(to_post=Right.ADMINISTER)
def network_settings(request: NetworkRequest) -> HttpResponse:
    network = Network.objects.get(pk=request.network.pk)
    form = NetworkForm(posted(request), instance=network)
    if form.is_valid():
        changed = {name for name in form.fields if form.cleaned_data[name] != form.initial[name]}
        network.save(update_fields=changed)
        if changed - {"name", "unit_system"}:
            services.note_settings_change(network)
        messages.success(request, _("Settings saved."))
        return redirect(network.url("settings"))
    return render(request, "networks/settings.html", {"form": form, "right": Right.ADMINISTER})
