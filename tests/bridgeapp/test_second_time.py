"""Tokens, invitations and sign-in, when a form is sent twice or a name is typed otherwise."""

import socket
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from bridgeapp.api.models import Token
from bridgeapp.api.services import issue
from bridgeapp.networks.invitations import invite
from bridgeapp.networks.services import role_in
from tests.support.api import bearing

PASSWORD = "a long enough phrase"


def test_a_reloaded_form_makes_one_token_which_may_be_read_only_and_expires(network, member):
    client, asked = member(network, "engineer"), {"name": "QGIS", "days": 30, "is_read_only": "on"}
    program = bearing(client.post(reverse("tokens"), asked).context["secret"])
    assert "You have a token of this name" in client.post(reverse("tokens"), asked).text
    assert (Token.objects.get().expires_at - timezone.now()).days == 29
    root = f"/api/v1/networks/{network.slug}"
    assert program.get(f"{root}/structures").status_code == 200
    assert program.post(f"{root}/risk/refresh").status_code == 403
    for end, status in (None, 200), (timezone.now() - timedelta(seconds=1), 401):
        Token.objects.update(expires_at=end)
        assert program.get(f"{root}/structures").status_code == status


@pytest.mark.parametrize(("ticked", "left"), [({}, 1), ({"revoke_tokens": "on"}, 0)])
def test_a_new_password_offers_to_revoke_tokens(network, member, ticked, left):
    client = member(network, "viewer")
    client.user.set_password("old")
    client.user.save()
    client.force_login(client.user)
    issue(client.user, "Old")
    typed = {"old_password": "old", "new_password1": PASSWORD, "new_password2": PASSWORD}
    assert client.post("/account/password/", typed | ticked).status_code == 302
    assert Token.objects.count() == left


def test_a_reloaded_invitation_stays_one(network, member):
    client = member(network, "administrator")
    for _time in range(2):
        page = client.post(network.url("members"), {"name": "North district", "role": "viewer"})
    assert "is invited already" in page.text
    assert network.invitations.count() == 1


@pytest.mark.parametrize(("offered", "held"), [("engineer", "engineer"), ("viewer", "manager")])
def test_an_invitation_raises_a_member_s_role_and_names_them(network, member, offered, held):
    chief, client = member(network, "administrator"), member(network, "manager")
    client.post(invite(network, chief.user, str, name="North district", email="", role=offered))
    assert role_in(network, client.user) == held
    assert f"North district ({client.user})" in chief.get(network.url("members")).text


def test_a_user_name_is_taken_in_any_case(db):
    user, client = User.objects.create_user("VV42", password=PASSWORD), Client()
    client.post(reverse("sign-in"), {"username": "vv42", "password": PASSWORD})
    assert get_user(client) == user


def test_an_invitation_goes_through_a_real_mail_server(network, member, settings):
    class Mailbox(list):
        async def handle_DATA(self, server, session, envelope):  # noqa: N802
            self.append(envelope)
            return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    mailbox = Mailbox()
    server = Controller(mailbox, hostname="127.0.0.1", port=port)
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port
    settings.DEFAULT_FROM_EMAIL = "bridges@example.org"
    asked = {"name": "North district", "email": "north@example.org", "role": "viewer"}
    server.start()
    try:
        member(network, "administrator").post(network.url("members"), asked)
    finally:
        server.stop()
    (mail,) = mailbox
    assert (mail.mail_from, mail.rcpt_tos) == ("bridges@example.org", ["north@example.org"])
    link = next(word for word in mail.content.decode().split() if word.startswith("http"))
    assert Client().get(link).context["invitation"].is_mailed
