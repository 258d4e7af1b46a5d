"""These services invite someone to a network, and admit them."""

import secrets
from collections.abc import Callable
from datetime import timedelta
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.accounts import mail
from bridgeapp.accounts.services import owner_of
from bridgeapp.errors import UserError
from bridgeapp.networks.models import Invitation, Network
from bridgeapp.networks.roles import RIGHTS, Role
from bridgeapp.networks.services import lock, set_role

LIFETIME = timedelta(days=7)


def _digest(token: str) -> str:
    return sha256(token.encode()).hexdigest()


def _open() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires_at__gt=timezone.now(), invited_by__is_active=True)


def _spent() -> UserError:
    return UserError(_("This invitation has been used, was revoked, or has expired."))


def invite(
    network: Network, by: User, absolute: Callable[[str], str], *, name: str, email: str, role: str
) -> str | None:
    """Invite an address, and return the link to pass on, or None if it went by e-mail.

    The invitation replaces any other to that address.
    """
    token = secrets.token_urlsafe(32)
    link = absolute(reverse("join", args=[token]))
    with transaction.atomic():
        lock(network)
        if email:
            network.invitations.filter(email=email).delete()
        elif _open().filter(network=network, name=name, email="").exists():
            raise UserError(_("%s is invited already. Revoke that link to make another.") % name)
        invitation = network.invitations.create(
            name=name,
            email=email,
            role=role,
            token_digest=_digest(token),
            invited_by=by,
            expires_at=timezone.now() + LIFETIME,
        )
    if not (email and mail.is_set_up() and _mail(invitation, link)):
        return link
    network.invitations.filter(pk=invitation.pk).update(is_mailed=True)
    return None


def _mail(invitation: Invitation, link: str) -> bool:
    names = {"user": invitation.invited_by, "network": invitation.network}
    return mail.send(
        invitation.email,
        _("Invitation to %(network)s") % names,
        _("%(user)s invites you to the network “%(network)s” in bridgeapp.") % names,
        _("This link works once, within seven days:"),
        link,
    )


def find(token: str) -> Invitation:
    if invitation := _open().filter(token_digest=_digest(token)).first():
        return invitation
    raise _spent()


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """Make a user a member by an invitation. A member whose role allows as much keeps it."""
    network = lock(invitation.network)
    if not network.invitations.filter(pk=invitation.pk).delete()[0]:
        raise _spent()
    own, offered = network.memberships.filter(user=user), Role(invitation.role)
    if not any(RIGHTS[offered] <= RIGHTS[Role(held.role)] for held in own.all()):
        set_role(network, user, offered)
    own.filter(invited_as="").update(invited_as=invitation.name)


@transaction.atomic
def enrol(invitation: Invitation, newcomer: User) -> None:
    """Store an account with its membership, or neither: a double click makes only one."""
    if not lock(invitation.network).invitations.filter(pk=invitation.pk).exists():
        raise _spent()
    newcomer.save()
    accept(invitation, newcomer)


@transaction.atomic
def admit(address: str) -> User | None:
    """Return a verified address's account, with the roles offered to it; None if never invited."""
    offers = _open().filter(email=address).order_by("network_id")
    for offer in offers.all():
        lock(offer.network)
    user = owner_of(address)
    if user is None and offers.exists():
        name = address[:140]
        if User.objects.filter(username__iexact=name).exists():
            name = f"{name}-{secrets.token_hex(3)}"
        user = User.objects.create_user(name, address)
    if user is None or not user.is_active:
        return None
    for offer in offers:
        accept(offer, user)
    return user
