"""Pages to list, create and set up networks."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bridgeapp.accounts.services import find_or_create_user, sign_in_path
from bridgeapp.errors import UserError
from bridgeapp.networks import services
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.forms import MemberForm, NetworkForm
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Right, Role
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
        network.save(update_fields=form.changed_data)
        if set(form.changed_data) - {"name"}:
            services.note_settings_change(network)
        messages.success(request, _("Settings saved."))
        return redirect(network.url("settings"))
    return render(request, "networks/settings.html", {"form": form, "right": Right.ADMINISTER})


@network_view(Right.ADMINISTER)
def members(request: NetworkRequest) -> HttpResponse:
    form = MemberForm(posted(request))
    invitation = None
    if form.is_valid():
        with errors_shown_on(form, "username"):
            user, created = find_or_create_user(form.cleaned_data["username"])
            services.set_role(request.network, user, Role(form.cleaned_data["role"]))
            # A link for an existing user would hand over their other networks too.
            if not created:
                return redirect(request.network.url("members"))
            invitation = {"user": user, "link": request.build_absolute_uri(sign_in_path(user))}
            form = MemberForm()
    memberships = request.network.memberships.select_related("user").order_by("user__username")
    context = {"form": form, "invitation": invitation, "memberships": memberships}
    return render(request, "networks/members.html", context)


@network_view(Right.ADMINISTER)
@require_POST
def member_remove(request: NetworkRequest, pk: int) -> HttpResponse:
    membership = get_object_or_404(request.network.memberships, pk=pk)
    try:
        services.set_role(request.network, membership.user, None)
    except UserError as error:
        messages.error(request, str(error))
    stays = services.networks_of(request.user).filter(pk=request.network.pk).exists()
    return redirect(request.network.url("members") if stays else "networks")
