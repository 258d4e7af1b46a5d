"""Pages for signing in by link and choosing a password."""

from typing import cast

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from bridgeapp.accounts import services
from bridgeapp.ui.forms import posted

CAME_BY_LINK = "came_by_link"


@login_not_required
@require_GET
def sign_in_by_link(request: HttpRequest, user_id: int, token: str) -> HttpResponse:
    user = services.redeem(user_id, token)
    if user is None:
        messages.error(request, _("This link has been used already, or has expired."))
        return redirect("networks" if request.user.is_authenticated else "sign-in")
    login(request, user)
    request.session[CAME_BY_LINK] = True
    return redirect("networks")


def password(request: HttpRequest) -> HttpResponse:
    """A link is how a forgotten password is replaced, so its holder is not asked the old one."""
    user = cast(User, request.user)
    knows_old = user.has_usable_password() and not request.session.get(CAME_BY_LINK)
    form = (PasswordChangeForm if knows_old else SetPasswordForm)(user, posted(request))
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        request.session.pop(CAME_BY_LINK, None)
        messages.success(request, _("Password saved. Sign in as “%(name)s”.") % {"name": user})
        return redirect("networks")
    return render(request, "ui/form_page.html", {"form": form, "title": _("Your password")})
