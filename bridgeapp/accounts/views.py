"""On these pages, users sign in, and choose or replace a password."""

from typing import Any, cast

from django.contrib import messages
from django.contrib.auth import BACKEND_SESSION_KEY, login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView, PasswordResetConfirmView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from bridgeapp.accounts import mail, services, single_sign_on, throttle
from bridgeapp.accounts.forms import ChangedPasswordForm, NewPasswordForm, ResetForm, SignInForm
from bridgeapp.ui.forms import posted

CAME_BY_LINK = "came_by_link"


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(provider=single_sign_on.provider_name(), **kwargs)


@login_not_required
@require_GET
def sign_in_by_link(request: HttpRequest, user_id: int, token: str) -> HttpResponse:
    user = services.redeem(user_id, token)
    if user is None:
        messages.error(request, _("This link has been used already, or has expired."))
        return redirect("networks" if request.user.is_authenticated else "sign-in")
    login(request, user, services.PASSWORD_BACKEND)
    request.session[CAME_BY_LINK] = True
    return redirect("networks")


def password(request: HttpRequest) -> HttpResponse:
    """Set a password.

    Whoever signed in by a link may have forgotten the old one, so is not asked for it.
    """
    user = cast(User, request.user)
    is_signed_on = request.session[BACKEND_SESSION_KEY] == single_sign_on.BACKEND
    if is_signed_on and not user.has_usable_password():
        # A password of its own would let the account outlive its holder's place at the provider.
        messages.info(request, _("You sign in through your organisation, and need no password."))
        return redirect("networks")
    knows_old = user.has_usable_password() and not request.session.get(CAME_BY_LINK)
    form = (ChangedPasswordForm if knows_old else NewPasswordForm)(user, posted(request))
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        request.session.pop(CAME_BY_LINK, None)
        messages.success(request, _("Password saved. Sign in as “%(name)s”.") % {"name": user})
        return redirect("networks")
    return render(request, "ui/form_page.html", {"form": form, "title": _("Your password")})


@login_not_required
def password_reset(request: HttpRequest) -> HttpResponse:
    """Offer a new password, with the same answer whether or not an account has the address."""
    form = ResetForm(posted(request)) if mail.is_set_up() else None
    if form is None or not form.is_valid():
        return render(request, "accounts/reset.html", {"form": form})
    if not throttle.admits_reset(request, form.cleaned_data["email"]):
        return throttle.refusal(request)
    user = services.owner_of(form.cleaned_data["email"])
    if user and user.is_active and user.has_usable_password():
        mail.send_unseen(
            user.email,
            _("Your bridgeapp password"),
            _("To choose a new password for “%s”, open this link within three days:") % user,
            request.build_absolute_uri(services.reset_path(user)),
            _("If you did not ask for it, do nothing: your password stays as it is."),
        )
    messages.success(request, _("If an account has this address, a link is on its way to it."))
    return redirect("sign-in")


class NewPassword(PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    form_class = NewPasswordForm
    success_url = reverse_lazy("networks")
    post_reset_login = True
    post_reset_login_backend = services.PASSWORD_BACKEND

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def form_valid(self, form: Any) -> HttpResponse:
        throttle.forgive(form.user.username)
        messages.success(
            self.request, _("Password saved. Sign in as “%(name)s”.") % {"name": form.user}
        )
        return super().form_valid(form)
