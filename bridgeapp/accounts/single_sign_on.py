"""Single sign-on adds discovery and some checks to mozilla-django-oidc's OpenID Connect."""

import logging
from functools import cache
from typing import Any
from urllib.parse import quote_plus

import jwt
import requests
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.core.exceptions import SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views import View
from mozilla_django_oidc import auth, views

from bridgeapp.networks import invitations

logger = logging.getLogger(__name__)

TIMEOUT_SECONDS = 10
CLOCK_SKEW_SECONDS = 60
VERIFYING_CLAIMS = ("email_verified", "xms_edov")
"""Microsoft Entra sends the second, which says that the address's domain is the tenant's."""
FIXED = {
    "OIDC_AUTHENTICATION_CALLBACK_URL": "single-sign-on-return",
    "OIDC_RP_SIGN_ALGO": "RS256",
    "OIDC_TIMEOUT": TIMEOUT_SECONDS,
    "OIDC_USE_PKCE": True,
}
DISCOVERED = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}
FAULTS = (requests.RequestException, jwt.PyJWTError, SuspiciousOperation, KeyError)
BACKEND = f"{__name__}.Backend"


def provider_name() -> str:
    """Return the identity provider's name, which is empty without single sign-on."""
    return (settings.OIDC_NAME or _("your organisation")) if settings.OIDC_ISSUER else ""


@cache
def _description(issuer: str) -> dict[str, Any]:
    url = f"{issuer.rstrip('/')}/.well-known/openid-configuration"
    response = requests.get(url, timeout=TIMEOUT_SECONDS)
    response.raise_for_status()
    description: dict[str, Any] = response.json()
    if description["issuer"].rstrip("/") != issuer.rstrip("/"):
        raise SuspiciousOperation(f"The provider calls itself {description['issuer']}.")
    return description


def _setting(name: str, *default: Any) -> Any:
    if name in DISCOVERED:
        return _description(settings.OIDC_ISSUER)[DISCOVERED[name]]
    if name == "OIDC_TOKEN_USE_BASIC_AUTH":
        methods = _description(settings.OIDC_ISSUER).get("token_endpoint_auth_methods_supported")
        return not methods or "client_secret_basic" in methods
    return FIXED[name] if name in FIXED else getattr(settings, name, *default)


class Exchange(auth.OIDCAuthenticationBackend):
    """This backend trades the provider's code for a verified address, and that for an account."""

    get_settings = staticmethod(_setting)

    def retrieve_matching_jwk(self, token: str) -> jwt.PyJWK:
        """Return the token's key. A provider that has only one need not name it."""
        response = requests.get(self.OIDC_OP_JWKS_ENDPOINT, timeout=TIMEOUT_SECONDS)
        response.raise_for_status()
        named = jwt.get_unverified_header(token).get("kid")
        keys = [
            key
            for key in response.json()["keys"]
            if (key["kty"], key.get("use", "sig"), key.get("alg", "RS256"))
            == ("RSA", "sig", "RS256")
            if named is None or key.get("kid", named) == named
        ]
        if len(keys) != 1:
            raise SuspiciousOperation("The provider has no single key for this token.")
        return jwt.PyJWK(keys[0])

    def get_payload_data(self, token: str, key: jwt.PyJWK) -> dict[str, Any]:
        options: Any = {"verify_aud": False, "require": ["exp"]}
        return jwt.decode(token, key, ["RS256"], options, leeway=CLOCK_SKEW_SECONDS)

    def get_token(self, payload: dict[str, Any]) -> Any:
        """Encode the credentials for the Basic scheme, as RFC 6749 §2.3.1 asks."""
        basic = None
        if _setting("OIDC_TOKEN_USE_BASIC_AUTH"):
            basic = quote_plus(payload.pop("client_id")), quote_plus(payload.pop("client_secret"))
        response = requests.post(
            self.OIDC_OP_TOKEN_ENDPOINT, payload, auth=basic, timeout=TIMEOUT_SECONDS
        )
        self.raise_token_response_error(response)
        return response.json()

    def verify_token(self, token: str, **options: Any) -> dict[str, Any]:
        claims: dict[str, Any] = super().verify_token(token, **options)
        audience, client = claims["aud"], settings.OIDC_RP_CLIENT_ID
        is_ours = client in (audience if isinstance(audience, list) else [audience])
        if not is_ours or claims.get("azp", client) != client:
            raise SuspiciousOperation("The token was made for another client.")
        if claims["iss"] != _description(settings.OIDC_ISSUER)["issuer"]:
            raise SuspiciousOperation("The token comes from another issuer.")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, payload: Any) -> User | None:
        claims = payload
        if not claims.keys() & VERIFYING_CLAIMS:
            claims = self.get_userinfo(access_token, id_token, payload)
        address = claims.get("email")
        # Lower case would fold some letters of other alphabets onto someone else's address.
        is_plain = isinstance(address, str) and address.isascii() and "@" in address
        if claims["sub"] != payload["sub"] or not is_plain:
            raise SuspiciousOperation("The provider gave no usable address.")
        verdict = next((claims[name] for name in VERIFYING_CLAIMS if name in claims), None)
        if verdict not in (True, "true", "1"):
            raise SuspiciousOperation("The provider has not verified the address.")
        return invitations.admit(address.lower())


class Backend(ModelBackend):
    """This backend calls the provider only when someone returns from it, so no page waits on it."""

    def authenticate(self, request: HttpRequest | None, *_args: Any, **given: Any) -> User | None:
        return Exchange().authenticate(request, **given) if given.get("nonce") else None


class Departure(views.OIDCAuthenticationRequestView):
    get_settings = staticmethod(_setting)


class Return(views.OIDCAuthenticationCallbackView):
    def login_failure(self) -> HttpResponse:
        messages.error(
            self.request,
            _(
                "You were not signed in. Single sign-on needs an invitation to your e-mail "
                "address, and your organisation must have verified that address."
            ),
        )
        return redirect("sign-in")


@login_not_required
def step(request: HttpRequest, view: type[View]) -> HttpResponseBase:
    """Serve one half of the round trip, and say in a sentence if the provider is down or wrong."""
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        return view.as_view()(request)
    except FAULTS as error:
        logger.error("Single sign-on failed: %r", error)
        messages.error(
            request, _("Single sign-on did not work. Try again; the server's log has the reason.")
        )
        return redirect("sign-in")
