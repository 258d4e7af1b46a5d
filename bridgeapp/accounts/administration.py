"""On these pages, the installation's administrator keeps every account."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from bridgeapp.accounts.forms import AccountForm
from bridgeapp.accounts.services import reset_path
from bridgeapp.ui.forms import posted


def _accounts(request: HttpRequest) -> QuerySet[User]:
    """Return the accounts to the installation's administrator alone.

    A network's administrator may not see them, as an account may belong to other networks too.
    """
    if not request.user.is_superuser:
        raise PermissionDenied
    return User.objects.prefetch_related("memberships__network").order_by("username")


def account_list(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/list.html", {"accounts": _accounts(request)})


def account_edit(request: HttpRequest, pk: int) -> HttpResponse:
    account = get_object_or_404(_accounts(request), pk=pk)
    form = AccountForm(posted(request), instance=account)
    form.fields["is_active"].disabled = account == request.user
    if form.is_valid():
        account.save(update_fields=form.changed_data)
        messages.success(request, _("Saved."))
        return redirect("accounts")
    title = _("Account of %s") % account
    return render(request, "ui/form_page.html", {"form": form, "title": title})


@never_cache
def account_link(request: HttpRequest, pk: int) -> HttpResponse:
    accounts = _accounts(request)
    if request.method != "POST":
        return redirect("accounts")
    account = get_object_or_404(accounts, pk=pk, is_active=True)
    link = request.build_absolute_uri(reset_path(account))
    context = {"accounts": accounts, "holder": account, "link": link}
    return render(request, "accounts/list.html", context)
