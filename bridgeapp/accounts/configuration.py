"""The settings of e-mail and of single sign-on are read from the environment."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

MAIL_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
LOOPBACK = ("127.0.0.1", "localhost", "::1")


@dataclass(frozen=True)
class MailServer:
    host: str = ""
    port: int = 25
    user: str = ""
    password: str = field(default="", repr=False)
    scheme: str = "smtp"
    sender: str = ""


def _all_or_none(variables: Mapping[str, str], *names: str) -> list[str]:
    values = [variables.get(name, "").strip() for name in names]
    if any(values) and not all(values):
        raise ImproperlyConfigured(f"Set {' and '.join(names)} together, or none of them.")
    return values


def mail_server(variables: Mapping[str, str]) -> MailServer:
    """Return the mail server, which has no host if none is set."""
    url, sender = _all_or_none(variables, "EMAIL_URL", "EMAIL_FROM")
    if not url:
        return MailServer()
    problem = "EMAIL_URL must look like smtp+starttls://user:password@host:587."
    try:
        parts = urlsplit(url)
        port = parts.port or MAIL_PORTS.get(parts.scheme, 0)
    except ValueError as error:
        raise ImproperlyConfigured(problem) from error
    if parts.scheme not in MAIL_PORTS or not parts.hostname:
        raise ImproperlyConfigured(problem)
    if parts.password and parts.scheme == "smtp":
        raise ImproperlyConfigured("With a password, EMAIL_URL needs smtp+starttls or smtps.")
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    return MailServer(parts.hostname, port, user, password, parts.scheme, sender)


def identity_provider(variables: Mapping[str, str]) -> list[str]:
    """Return the issuer, the client's id and its secret, all empty without single sign-on."""
    values = _all_or_none(variables, "OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET")
    issuer = urlsplit(values[0])
    is_local = issuer.scheme == "http" and issuer.hostname in LOOPBACK
    if values[0] and issuer.scheme != "https" and not is_local:
        raise ImproperlyConfigured("OIDC_ISSUER must start with https://.")
    return values
