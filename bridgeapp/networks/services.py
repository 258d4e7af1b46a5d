"""These services find and create networks, set roles, and mark results as out of date."""

from hashlib import sha256
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils.text import slugify
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Membership, Network
from bridgeapp.networks.roles import Role

LONGEST_NAME = 100


def networks_of(user: User) -> QuerySet[Network]:
    return (
        Network.objects.all()
        if user.is_superuser
        else Network.objects.filter(memberships__user=user)
    )


def role_in(network: Network, user: User) -> Role:
    if user.is_superuser:
        return Role.ADMINISTRATOR
    return Role(network.memberships.get(user=user).role)


def may_create_network(user: User) -> bool:
    return user.is_superuser or user.memberships.filter(role=Role.ADMINISTRATOR).exists()


def slug_for(name: str) -> str:
    """Return the slug of a name. A name with no Latin letter or digit still gets its own."""
    return slugify(name)[:LONGEST_NAME] or f"network-{sha256(name.encode()).hexdigest()[:8]}"


def network_named(name: str) -> Network | None:
    """Return the network with this name or this slug."""
    networks = Network.objects.all()
    return networks.filter(slug=slug_for(name)).first() or networks.filter(name=name).first()


def find_network(name: str) -> Network:
    if network := network_named(name):
        return network
    known = ", ".join(Network.objects.values_list("slug", flat=True))
    hint = _("the networks are: %s") % known if known else _("`bridgeapp load` creates one")
    raise UserError(_("There is no network “%(name)s”; %(hint)s.") % {"name": name, "hint": hint})


@transaction.atomic
def create_network(name: str, administrator: User | None = None, **fields: Any) -> Network:
    if not 0 < len(name.strip()) <= LONGEST_NAME:
        raise UserError(_("A network's name needs 1 to %s characters.") % LONGEST_NAME)
    if network_named(name):
        raise UserError(_("This name is taken; choose another."))
    network = Network.objects.create(name=name.strip(), slug=slug_for(name), **fields)
    if administrator:
        set_role(network, administrator, Role.ADMINISTRATOR)
    return network


@transaction.atomic
def set_role(network: Network, user: User, role: Role | None) -> None:
    """Give a role, or with None take the member out; the last administrator must stay."""
    lock(network)
    administrators = network.memberships.filter(role=Role.ADMINISTRATOR)
    if role != Role.ADMINISTRATOR and [member.user_id for member in administrators] == [user.pk]:
        raise UserError(_("A network needs an administrator: name another one first."))
    if role != Role.ADMINISTRATOR:
        # Otherwise a link that they had kept would give them the role back.
        network.invitations.filter(invited_by=user).delete()
    if role is None:
        network.memberships.filter(user=user).delete()
    else:
        Membership.objects.update_or_create(network=network, user=user, defaults={"role": role})


def lock(network: Network) -> Network:
    """Make other writers to this network wait for the current transaction, and return it afresh."""
    return Network.objects.select_for_update(no_key=True).get(pk=network.pk)


def note_data_change(network: Network) -> None:
    Network.objects.filter(pk=network.pk).update(data_version=F("data_version") + 1)
    network.refresh_from_db()


def note_settings_change(network: Network) -> None:
    Network.objects.filter(pk=network.pk).update(settings_version=F("settings_version") + 1)
    network.refresh_from_db()
