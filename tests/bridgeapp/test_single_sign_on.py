"""Single sign-on, against a mock provider on loopback."""

import time

import oidc_provider_mock
import pytest
import requests
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from bridgeapp.accounts.configuration import identity_provider
from bridgeapp.networks.invitations import invite
from bridgeapp.networks.services import create_network, role_in
from tests.support.identity_provider import CLIENT_ID, CLIENT_SECRET, new_key, running

ADDRESS = "works@example.org"
VERIFIED = {"email": ADDRESS, "email_verified": True}


@pytest.fixture(scope="module")
def provider():
    with running() as provider:
        yield provider


@pytest.fixture
def invited(provider, settings, network, member, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    settings.OIDC_ISSUER, settings.OIDC_NAME = provider.issuer, "Roads Agency"
    settings.OIDC_RP_CLIENT_ID, settings.OIDC_RP_CLIENT_SECRET = CLIENT_ID, CLIENT_SECRET
    by = member(network, "administrator").user
    invite(network, by, str, name="Invited", email=ADDRESS, role="manager")
    return by


def way_back(client, provider, target="", claims=VERIFIED, **options):
    url = client.get("/account/single-sign-on/", {"next": target}).url
    return provider.authorise(url, claims, **options)


def sign_on(provider, target="", claims=VERIFIED, **options):
    client = Client()
    page = client.get(way_back(client, provider, target, claims, **options), follow=True)
    return get_user(client), page


def test_an_invited_person_gets_the_role_offered_and_no_more(provider, invited, network):
    create_network("Other")
    assert "Sign in with Roads Agency" in Client().get("/account/sign-in/").text
    target = network.url("settings")
    user, page = sign_on(
        provider, target, VERIFIED | {"email": ADDRESS.upper(), "groups": ["administrator"]}
    )
    assert page.request["PATH_INFO"] == target
    assert [(membership.network, membership.role) for membership in user.memberships.all()] == [
        (network, "manager")
    ]
    assert not user.is_superuser
    assert "need no password" in page.client.get("/account/password/", follow=True).text

    again, page = sign_on(provider, "https://example.org/")
    assert (again, page.request["PATH_INFO"]) == (user, "/")
    User.objects.filter(pk=user.pk).update(is_active=False)
    assert page.client.get("/").status_code == 302
    assert sign_on(provider)[0].is_anonymous


def test_others_are_refused_and_lock_nobody_out(provider, invited):
    for claims in (
        {"email": "stranger@example.org"},
        {"email_verified": False},
        {"email_verified": "false"},
        {"email_verified": None},
        {"email": ""},
        {"email": ADDRESS.replace("k", "\N{KELVIN SIGN}")},
    ):
        user, page = sign_on(provider, claims=VERIFIED | claims)
        assert user.is_anonymous, claims
        assert "needs an invitation" in page.text
    assert User.objects.count() == 1
    assert sign_on(provider)[0].is_authenticated


def test_an_account_named_after_the_address_gains_nothing(provider, invited, network):
    squatter = User.objects.create_user(ADDRESS)
    user, _page = sign_on(provider)
    assert user != squatter
    assert role_in(network, user) == "manager"
    assert not squatter.memberships.exists()


def test_the_way_back_works_only_in_the_browser_that_left(provider, invited):
    url, other = way_back(Client(), provider), Client()
    other.get("/account/single-sign-on/")
    assert "did not work" in other.get(url, follow=True).text
    assert get_user(other).is_anonymous


def test_a_token_that_is_forged_old_or_made_for_something_else_is_refused(provider, invited):
    wrong = [{name: "other"} for name in ("aud", "azp", "iss", "nonce")] + [{"exp": 1}]
    for options in [{"key": new_key()}, *({"claims": VERIFIED | claim} for claim in wrong)]:
        user, page = sign_on(provider, **options)
        assert user.is_anonymous, options
        assert "did not work" in page.text


def test_an_address_left_out_of_the_token_is_asked_for(provider, invited):
    assert sign_on(provider, claims={}, user_info=VERIFIED | {"sub": "other"})[0].is_anonymous
    assert sign_on(provider, claims={}, user_info=VERIFIED)[0].email == ADDRESS


def test_a_provider_that_fails_leaves_passwords_working(provider, invited, settings, client):
    settings.OIDC_ISSUER = f"{provider.issuer}/missing"
    assert "did not work" in client.get("/account/single-sign-on/", follow=True).text
    User.objects.create_user("local", password="three arches")
    assert (
        client.post("/account/sign-in/", {"username": "local", "password": "wrong"}).status_code
        == 200
    )
    assert (
        client.post("/account/sign-in/", {"username": "local", "password": "three arches"}).url
        == "/"
    )


def test_empty_variables_are_unset_and_half_a_setting_is_refused():
    names = ["OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"]
    assert not any(identity_provider(dict.fromkeys(names, "")))
    for values in (["https://example.org", "id", ""], ["http://example.org", "id", "secret"]):
        with pytest.raises(ImproperlyConfigured, match="OIDC_ISSUER"):
            identity_provider(dict(zip(names, values, strict=True)))


def test_a_fast_clock_a_key_with_no_name_and_entra_s_claim_are_accepted(
    provider, invited, monkeypatch
):
    monkeypatch.setattr(provider, "key_name", {})
    claims = {"email": ADDRESS, "iat": time.time() + 5, "nbf": time.time() + 5}
    assert sign_on(provider, claims=claims | {"xms_edov": False})[0].is_anonymous
    assert sign_on(provider, claims=claims | {"xms_edov": True})[0].email == ADDRESS


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_provider_written_by_others_signs_an_invited_person_in(invited, settings, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    with oidc_provider_mock.run_server_in_thread() as server:
        settings.OIDC_ISSUER, client = f"http://127.0.0.1:{server.server_port}", Client()
        requests.put(
            f"{settings.OIDC_ISSUER}/users/one", json=VERIFIED, timeout=10
        ).raise_for_status()
        there = client.get("/account/single-sign-on/").url
        back = requests.post(there, {"sub": "one"}, allow_redirects=False, timeout=10)
        assert back.is_redirect, back.text[-1500:]
        client.get(back.headers["Location"])
    assert get_user(client).email == ADDRESS
