"""Wrong passwords, which django-axes counts, and requests for a new one are both limited."""

from collections.abc import Mapping
from datetime import timedelta
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.crypto import salted_hmac

from bridgeapp.accounts.models import ResetRequest

FAILURES_BY_CLIENT_AND_NAME = 5
FAILURES_BY_CLIENT = 50
FAILURES_BY_NAME = 100
RESETS_BY_ADDRESS = 3
RESETS_BY_CLIENT = 10

Credentials = Mapping[str, Any] | None


def client_address(request: HttpRequest) -> str | None:
    """Return the client's address.

    Behind a proxy it is the last one forwarded, since a client can write all those before it.
    """
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    trusted = forwarded if settings.SECURE_PROXY_SSL_HEADER else ""
    return _subscriber(trusted) or _subscriber(request.META.get("REMOTE_ADDR", ""))


def _subscriber(text: str) -> str | None:
    """Reduce an address to its subscriber: drop any port, and keep only the /64 of IPv6."""
    if text.startswith("[") or text.count(":") == 1:
        text = text.rpartition(":")[0].strip("[]")
    try:
        address = ip_address(text)
    except ValueError:
        return None
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False)[0])
    return str(address)


def _failures(**of: str | None) -> int:
    since = timezone.now() - settings.AXES_COOLOFF_TIME
    recent = AccessAttempt.objects.filter(attempt_time__gte=since, **of)
    return recent.aggregate(total=Sum("failures_since_start"))["total"] or 0


def failure_limit(request: HttpRequest, credentials: Credentials) -> int:
    """Return how many wrong passwords one name may try from one client.

    None is left to a client or a name that has used up its own allowance.
    """
    is_spent = (
        _failures(ip_address=client_address(request)) >= FAILURES_BY_CLIENT
        or _failures(username=(credentials or {}).get("username")) >= FAILURES_BY_NAME
    )
    return 0 if is_spent else FAILURES_BY_CLIENT_AND_NAME


def is_exempt(request: HttpRequest, credentials: Credentials) -> bool:
    """Exempt single sign-on, which has no password to guess and must not lock out an office."""
    return "nonce" in (credentials or {})


def forgive(username: str) -> None:
    AccessAttempt.objects.filter(username=username).delete()


def admits_reset(request: HttpRequest, address: str) -> bool:
    """Return whether a new password may be asked for, counting unknown addresses alike."""
    requests = ResetRequest.objects
    requests.filter(made_at__lt=timezone.now() - settings.AXES_COOLOFF_TIME).delete()
    client = client_address(request)
    digest = salted_hmac(__name__, address, algorithm="sha256").hexdigest()
    # Stored before it is counted, so that requests made together cannot all slip through.
    own = requests.create(client=client, address_digest=digest)
    if (
        requests.filter(client=client).count() > RESETS_BY_CLIENT
        or requests.filter(address_digest=digest).count() > RESETS_BY_ADDRESS
    ):
        own.delete()
        return False
    return True


def refusal(request: HttpRequest, *_details: object) -> HttpResponse:
    wait = settings.AXES_COOLOFF_TIME
    context = {"minutes": wait // timedelta(minutes=1)}
    response = render(request, "accounts/throttled.html", context, status=429)
    response["Retry-After"] = wait // timedelta(seconds=1)
    return response
