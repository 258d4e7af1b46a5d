"""Sign-in links, forgotten passwords, and the throttle."""

import re
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.models import User
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.utils import timezone

from bridgeapp.accounts import configuration, mail, throttle
from bridgeapp.accounts.models import ResetRequest
from bridgeapp.accounts.services import first_administrator, sign_in_path

NEW = dict.fromkeys(["new_password1", "new_password2"], "eight spans")


@pytest.fixture
def user(db):
    return User.objects.create_user("engineer", "engineer@example.org", "three arches")


def sign_in(password, name="engineer", forwarded="", **meta):
    data = {"username": name, "password": password}
    return Client().post("/account/sign-in/", data, HTTP_X_FORWARDED_FOR=forwarded, **meta)


def ask(address, **meta):
    page = Client().post("/account/reset/", {"email": address}, follow=True, **meta)
    mail.background.submit(int).result()
    return page


def choose_password(text):
    link, client = re.search(r"/account/reset/[\w-]+/[\w-]+/", text)[0], Client()
    form = client.get(link, follow=True)
    return client.post(form.request["PATH_INFO"], NEW, follow=True).text


def test_a_sign_in_link_works_once_and_there_is_no_default_password(db):
    administrator = first_administrator()
    link, first, second = sign_in_path(administrator), Client(), Client()
    assert not administrator.has_usable_password()
    assert "Choose a password" in first.get(link, follow=True).text
    assert "used already" in second.get(link, follow=True).text
    assert second.get("/").status_code == 302

    first.post("/account/password/", NEW)
    second.post("/account/sign-in/", {"username": "admin", "password": "eight spans"})
    assert "old_password" in second.get("/account/password/").text


def test_a_mailed_link_survives_a_scanner_works_once_and_ends_other_sessions(
    user, settings, mailoutbox, client
):
    settings.EMAIL_HOST = "127.0.0.1"
    client.force_login(user)
    ask("Engineer@Example.org")
    (message,) = mailoutbox
    scanner = Client()
    scanner.get(re.search(r"/account/\S+", message.body)[0], follow=True)
    assert scanner.get("/").status_code == 302
    assert "Password saved" in choose_password(message.body)
    assert "used already" in choose_password(message.body)
    assert sign_in("eight spans").url == "/"
    assert client.get("/").status_code == 302


def test_reset_answers_alike_for_every_address_and_is_throttled(user, settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"
    User.objects.create_user("left", "left@example.org", "x", is_active=False)
    User.objects.create_user("signed-on", "signed-on@example.org")
    answers = {
        name: [ask(f"{name}@example.org", REMOTE_ADDR=f"192.0.2.{attempt}") for _ in range(4)]
        for attempt, name in enumerate(["engineer", "nobody", "left", "signed-on"])
    }
    for pages in answers.values():
        assert [page.status_code for page in pages] == [200, 200, 200, 429]
    assert len({re.sub(r'value="\w{64}"', "", pages[0].text) for pages in answers.values()}) == 1
    assert [mail.to for mail in mailoutbox] == [[user.email]] * 3
    assert [ask(f"{attempt}@example.org").status_code for attempt in range(11)] == [200] * 10 + [
        429
    ]
    ResetRequest.objects.update(made_at=timezone.now() - timedelta(minutes=16))
    assert ask(user.email).status_code == 200


def test_without_mail_the_installations_administrator_makes_a_link(user, client, mailoutbox):
    assert "sends no e-mail" in ask(user.email).text
    assert not mailoutbox
    assert [sign_in("wrong").status_code for _ in range(5)][-1] == 429
    client.force_login(first_administrator())
    assert "Password saved" in choose_password(client.post(f"/account/all/{user.pk}/link/").text)
    assert sign_in("eight spans").url == "/"


def test_a_closed_account_loses_its_sessions_and_links_but_nobody_closes_their_own(user, client):
    administrator, holder = first_administrator(), Client()
    client.force_login(administrator)
    holder.force_login(user)
    link = client.post(f"/account/all/{user.pk}/link/").text
    own = f"/account/all/{administrator.pk}/"
    assert "Another account has" in client.post(own, {"email": user.email.upper()}).text
    for url in (f"/account/all/{user.pk}/", own):
        client.post(url, {"email": user.email if url != own else ""})
    assert (holder.get("/").status_code, client.get("/").status_code) == (302, 200)
    assert "used already" in choose_password(link)


@pytest.mark.parametrize("name", ["engineer", "nobody"])
def test_five_wrong_passwords_lock_that_name_from_that_client_for_a_while(user, name):
    assert [sign_in("wrong", name, f"192.0.2.{attempt}").status_code for attempt in range(5)] == [
        200
    ] * 4 + [429]
    refusal = sign_in("three arches", name)
    assert "Wait 15 minutes" in refusal.text
    assert refusal["Retry-After"] == "900"
    assert "wrong" not in AccessAttempt.objects.get().post_data
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in("three arches").url == "/"


def test_behind_a_proxy_a_client_cannot_hide_nor_lock_out_the_others(user, settings):
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    for attempt in range(5):
        sign_in("wrong", forwarded=f"198.51.100.{attempt}, 192.0.2.1:{5000 + attempt}")
        sign_in("wrong", forwarded=f"2001:db8::{attempt}")
    for locked in ("192.0.2.1", "[2001:db8::99]:443"):
        assert sign_in("three arches", forwarded=locked).status_code == 429
    for free in ("192.0.2.2", "unknown"):
        assert sign_in("three arches", forwarded=free).url == "/"


def test_many_names_from_one_client_or_many_clients_for_one_name_are_stopped(user, monkeypatch):
    monkeypatch.setattr(throttle, "FAILURES_BY_CLIENT", 3)
    monkeypatch.setattr(throttle, "FAILURES_BY_NAME", 3)
    for attempt in range(3):
        sign_in("wrong", f"name-{attempt}")
    assert sign_in("three arches").status_code == 429
    assert sign_in("three arches", REMOTE_ADDR="192.0.2.9").url == "/"
    for attempt in range(3):
        sign_in("wrong", REMOTE_ADDR=f"192.0.2.{attempt}")
    assert sign_in("three arches", REMOTE_ADDR="192.0.2.9").status_code == 429


def test_the_mail_server_is_read_from_its_variables():
    def read(url, sender="bridges@example.org"):
        return configuration.mail_server({"EMAIL_URL": url, "EMAIL_FROM": sender})

    server = read("smtp+starttls://a%40b:p%2Fw@mail.example.org")
    assert (server.user, server.password, server.port) == ("a@b", "p/w", 587)
    assert not read("", "").host
    for url in ("", "mail.example.org", "smtps://host:port", "smtp://user:secret@host"):
        with pytest.raises(ImproperlyConfigured, match="EMAIL_URL"):
            read(url)
