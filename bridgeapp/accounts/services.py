"""These services find and create users, and make the links that sign them in once."""

from typing import Any

from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator, default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import get_random_string
from django.utils.http import urlsafe_base64_encode

from bridgeapp.errors import UserError

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignInTokens(PasswordResetTokenGenerator):
    """A token dies at its user's next sign-in or change of password, or after three days."""

    key_salt = "bridgeapp.accounts.sign-in"

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        # Django drops the microseconds, which would let a link work twice within one second.
        return f"{user.pk}{user.password}{user.last_login}{timestamp}"


def sign_in_path(user: User) -> str:
    return reverse("sign-in-link", args=[user.pk, SignInTokens().make_token(user)])


def redeem(user_id: int, token: str) -> User | None:
    """Spend a sign-in link, and return its user if the link was still good."""
    with transaction.atomic():
        user = User.objects.select_for_update().filter(pk=user_id, is_active=True).first()
        if user is None or not SignInTokens().check_token(user, token):
            return None
        user.last_login = timezone.now()
        user.save(update_fields=["last_login"])
    return user


def reset_path(user: User) -> str:
    """Return the path of a link to choose a new password.

    Only the new password spends the link, which so survives a mail scanner.
    """
    code = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password-reset-link", args=[code, default_token_generator.make_token(user)])


def owner_of(address: str) -> User | None:
    """Return the account that has this e-mail address, if any.

    An account has an address only if its holder proved it, or the administrator set it.
    """
    owners = list(User.objects.filter(email=address)) if address else []
    return owners[0] if len(owners) == 1 else None


def find_or_create_user(username: str) -> tuple[User, bool]:
    """Return the user of this name. A new one has no password until they choose it."""
    if user := User.objects.filter(username__iexact=username).first():
        return user, False
    user = User(username=username)
    user.set_unusable_password()
    try:
        user.full_clean()
    except ValidationError as error:
        raise UserError(" ".join(error.messages)) from error
    user.save()
    return user, True


def first_administrator() -> User:
    """Return the account that administers every network, which is made on first start."""
    if user := User.objects.filter(is_superuser=True, is_active=True).order_by("pk").first():
        return user
    taken = User.objects.filter(username__iexact="admin").exists()
    return User.objects.create_superuser(f"admin-{get_random_string(4)}" if taken else "admin")
