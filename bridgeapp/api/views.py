"""On this page, users create and revoke their own tokens."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from bridgeapp.api import services
from bridgeapp.api.forms import TokenForm
from bridgeapp.ui.forms import errors_shown_on, posted


@never_cache
def token_list(request: HttpRequest) -> HttpResponse:
    user, form, secret = cast(User, request.user), TokenForm(posted(request)), None
    if form.is_valid():
        with errors_shown_on(form, "name"):
            secret, form = services.issue(user, **form.cleaned_data), TokenForm()
    context = {"form": form, "secret": secret, "tokens": user.api_tokens.all()}
    return render(request, "api/tokens.html", context)


@require_POST
def token_revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(cast(User, request.user).api_tokens, pk=pk)
    token.delete()
    messages.success(request, _("“%s” was revoked.") % token)
    return redirect("tokens")
