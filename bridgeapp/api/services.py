"""These services issue personal tokens, and find whose a secret is."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.api.models import Token
from bridgeapp.errors import UserError
from bridgeapp.storage.busy import unless_busy

PREFIX = "bridgeapp_"
"""The prefix lets a scanner of leaked secrets recognise one."""
USE_NOTED_EVERY = timedelta(minutes=1)
USUAL_DAYS = 365


def _hashed(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def issue(user: User, name: str, days: int = USUAL_DAYS, is_read_only: bool = False) -> str:
    """Create a token and return its secret, which cannot be read again.

    A user's tokens have distinct names, so that a form sent twice makes only one.
    """
    if User.objects.select_for_update().get(pk=user.pk).api_tokens.filter(name=name).exists():
        raise UserError(_("You have a token of this name. Revoke it, or choose another name."))
    secret = PREFIX + secrets.token_urlsafe(32)
    end = timezone.now() + timedelta(days=days)
    user.api_tokens.create(
        name=name, sha256=_hashed(secret), expires_at=end, is_read_only=is_read_only
    )
    return secret


def token_of(secret: str) -> Token | None:
    """Return the token if it is valid and its user active, and note its use."""
    tokens = Token.objects.filter(sha256=_hashed(secret))
    token = tokens.filter(user__is_active=True).select_related("user").first()
    if token is None or token.has_expired:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        with unless_busy():
            tokens.update(last_used_at=now)
    return token
