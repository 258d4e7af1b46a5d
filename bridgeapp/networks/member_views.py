"""This page keeps a network's members and invitations."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from bridgeapp.accounts import mail
from bridgeapp.errors import UserError
from bridgeapp.networks import invitations, services
from bridgeapp.networks.access import NetworkRequest, network_view
from bridgeapp.networks.forms import InvitationForm, RoleForm
from bridgeapp.networks.models import Membership
from bridgeapp.networks.roles import Right, Role
from bridgeapp.ui.forms import errors_shown_on, posted


@never_cache
@network_view(Right.ADMINISTER)
def members(request: NetworkRequest) -> HttpResponse:
    network, form, shown = request.network, InvitationForm(posted(request)), {}
    if form.is_valid():
        asked = form.cleaned_data
        with errors_shown_on(form, "name"):
            link = invitations.invite(network, request.user, request.build_absolute_uri, **asked)
            if link is None:
                messages.success(request, _("The invitation was sent to %s.") % asked["email"])
                return redirect(network.url("members"))
            if asked["email"] and mail.is_set_up():
                messages.warning(request, _("The e-mail could not be sent."))
            form, shown = InvitationForm(), {"link": link, "invited": asked["name"]}
    context = {
        "form": form,
        "memberships": network.memberships.select_related("user").order_by("user__username"),
        "invitations": network.invitations.all(),
        "roles": Role.choices,
        **shown,
    }
    return render(request, "networks/members.html", context)


def _change(request: NetworkRequest, membership: Membership, role: Role | None) -> HttpResponse:
    network, user = request.network, membership.user
    try:
        services.set_role(network, user, role)
    except UserError as error:
        messages.error(request, str(error))
        return redirect(network.url("members"))
    text = _("%(user)s now has the role “%(role)s”.") if role else _("%(user)s was removed.")
    messages.success(request, text % {"user": user, "role": role and role.label})
    has_stepped_down = user == request.user and role != Role.ADMINISTRATOR
    return redirect("networks" if has_stepped_down else network.url("members"))


@network_view(Right.ADMINISTER)
@require_POST
def member_role(request: NetworkRequest, pk: int) -> HttpResponse:
    membership, form = get_object_or_404(request.network.memberships, pk=pk), RoleForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Choose a role from the list."))
        return redirect(request.network.url("members"))
    return _change(request, membership, Role(form.cleaned_data["role"]))


@network_view(Right.ADMINISTER)
@require_POST
def member_remove(request: NetworkRequest, pk: int) -> HttpResponse:
    return _change(request, get_object_or_404(request.network.memberships, pk=pk), None)


@network_view(Right.ADMINISTER)
@require_POST
def revoke(request: NetworkRequest, pk: int) -> HttpResponse:
    get_object_or_404(request.network.invitations, pk=pk).delete()
    messages.success(request, _("The invitation was revoked."))
    return redirect(request.network.url("members"))
