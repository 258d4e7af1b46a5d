"""An invitation's link opens this page."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from bridgeapp.accounts.forms import NewAccountForm
from bridgeapp.accounts.services import PASSWORD_BACKEND
from bridgeapp.accounts.single_sign_on import provider_name
from bridgeapp.errors import UserError
from bridgeapp.networks import invitations
from bridgeapp.networks.models import Invitation
from bridgeapp.ui.forms import posted


@login_not_required
@never_cache
def join(request: HttpRequest, token: str) -> HttpResponse:
    """Accept an invitation. Only a post spends its link, which so survives a mail scanner."""
    try:
        return _join(request, invitations.find(token))
    except UserError as error:
        messages.error(request, str(error))
        return redirect("networks" if request.user.is_authenticated else "sign-in")


def _join(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    form = NewAccountForm(posted(request), invitation.email if invitation.is_mailed else "")
    if request.user.is_authenticated and request.method == "POST":
        invitations.accept(invitation, request.user)
    elif form.is_valid():
        user = form.save(commit=False)
        invitations.enrol(invitation, user)
        login(request, user, PASSWORD_BACKEND)
        messages.success(request, _("Welcome. Next time, sign in as “%s”.") % user)
    else:
        provider = provider_name() if invitation.email else ""
        context = {"invitation": invitation, "form": form, "provider": provider}
        return render(request, "accounts/join.html", context)
    return redirect(invitation.network)
