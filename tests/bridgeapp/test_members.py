"""Inviting members, and changing their roles."""

import re
from smtplib import SMTPException

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from bridgeapp.accounts import mail
from bridgeapp.networks.services import create_network, networks_of, role_in


def link_in(text):
    return re.search(r"/account/join/[\w-]+/", text)[0]


def invite(client, network, role="engineer", email="", name="Newcomer"):
    data = {"name": name, "email": email, "role": role}
    return client.post(network.url("members"), data, follow=True).text


def join(link, name="newcomer", **more):
    data = {"username": name, "password1": "eight spans", "password2": "eight spans", **more}
    return Client().post(link, data, follow=True)


@pytest.fixture
def administrator(network, member):
    return member(network, "administrator")


@pytest.fixture
def outbox(settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"
    return mailoutbox


def test_an_invitation_survives_a_scanner_and_makes_one_member(network, administrator):
    link = link_in(invite(administrator, network))
    assert link.split("/")[-2] not in str(network.invitations.values().get())
    assert "Join Test" in Client().get(link).text
    assert "already exists" in join(link, "TEST-administrator").text
    assert join(link).request["PATH_INFO"] == network.get_absolute_url()
    assert role_in(network, User.objects.get(username="newcomer")) == "engineer"
    assert "has been used" in join(link, "second").text
    assert User.objects.count() == 2


def test_a_mailed_link_is_not_shown_and_proves_only_its_address(network, administrator, outbox):
    assert "/account/join/" not in invite(administrator, network, email="New@example.org")
    (message,) = outbox
    assert message.to == ["new@example.org"]
    assert "not sent to this" in join(link_in(message.body), email="other@example.org").text
    join(link_in(message.body), email="new@example.org")
    assert User.objects.get(username="newcomer").email == "new@example.org"


def test_when_mail_fails_the_link_is_shown_and_proves_nothing(
    network, administrator, outbox, monkeypatch
):
    def refuse(*_arguments):
        raise SMTPException

    monkeypatch.setattr(mail, "send_mail", refuse)
    page = invite(administrator, network, email="new@example.org")
    assert "could not be sent" in page
    join(link_in(page), email="new@example.org")
    assert User.objects.get(username="newcomer").email == ""


def test_an_administrator_gains_no_network_by_taking_a_name_or_an_address(
    network, administrator, member
):
    """They make the account that another network is about to invite, and invite its members."""
    other, address = create_network("Other"), "new@example.org"
    join(link_in(invite(administrator, network, email=address)), "newcomer", email=address)
    theirs = member(other, "administrator")
    invite(theirs, other, email=address, name="newcomer")
    assert list(networks_of(User.objects.get(username="newcomer"))) == [network]

    User.objects.filter(pk=theirs.user.pk).update(email="theirs@example.org")
    link = link_in(invite(administrator, network, email="theirs@example.org", name=theirs.user))
    assert list(networks_of(join(link, "second").context["user"])) == [network]


def test_an_existing_account_joins_and_takes_no_address(network, administrator, member, outbox):
    client = member(create_network("Other"), "viewer")
    invite(administrator, network, "director", "inviter@example.org")
    client.get(link_in(outbox[0].body))
    assert networks_of(client.user).count() == 1
    client.post(link_in(outbox[0].body))
    assert role_in(network, client.user) == "director"
    assert User.objects.get(pk=client.user.pk).email == ""


@pytest.mark.parametrize("end", ["revoked", "expired", "replaced", "inviter removed"])
def test_an_invitation_ends(network, administrator, member, end):
    link = link_in(invite(administrator, network, "administrator", "new@example.org"))
    if end == "revoked":
        administrator.post(network.url("invitation-revoke", network.invitations.get().pk))
    elif end == "expired":
        network.invitations.update(expires_at=timezone.now())
    elif end == "replaced":
        invite(administrator, network, "viewer", "new@example.org")
    else:
        successor = member(create_network("Other"), "viewer")
        successor.post(link_in(invite(administrator, network, "administrator")))
        successor.post(network.url("member-remove", administrator.user.memberships.get().pk))
    assert "has expired" in join(link).text
    assert not User.objects.filter(username="newcomer").exists()


def test_a_role_is_changed_from_the_list_and_the_last_administrator_stays(
    network, administrator, member
):
    def change(user, role):
        url = network.url("member-role", user.memberships.get().pk)
        return administrator.post(url, {"role": role}, follow=True)

    viewer = member(network, "viewer").user
    assert "needs an administrator" in change(administrator.user, "viewer").text
    assert "Choose a role" in change(viewer, "owner").text
    change(viewer, "administrator")
    assert change(administrator.user, "manager").status_code == 200
    assert [role_in(network, person) for person in (viewer, administrator.user)] == [
        "administrator",
        "manager",
    ]
