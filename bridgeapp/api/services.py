"""These services issue personal tokens, and find whose a secret is."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.utils import timezone

from bridgeapp.api.models import Token

PREFIX = "bridgeapp_"
"""The prefix lets a scanner of leaked secrets recognise one."""
USE_NOTED_EVERY = timedelta(minutes=1)
"""A token's use is noted this seldom, so that reads do not queue behind SQLite's one writer."""


def _hashed(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def issue(user: User, name: str) -> str:
    """Create a token and return its secret, which cannot be read again."""
    secret = PREFIX + secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, sha256=_hashed(secret))
    return secret


def owner_of(secret: str) -> User | None:
    """Return the active user who holds a token, if any, and note its use."""
    tokens = Token.objects.filter(sha256=_hashed(secret))
    token = tokens.filter(user__is_active=True).select_related("user").first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        tokens.update(last_used_at=now)
    return token.user
