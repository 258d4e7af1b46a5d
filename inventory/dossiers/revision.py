"""A large change to a network: worked out with no transaction open, then stored in one."""

from collections.abc import Callable
from typing import TypeVar

from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse_lazy
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.storing import note_result
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock, note_data_change
from inventory.dossiers.changes import Log
from inventory.dossiers.reading import read_dossiers
from inventory.dossiers.writing import write_dossiers
from inventory.models import Campaign, OwnField
from inventory.presets.seeding import seed
from inventory.presets.specs import KindSpec

ATTEMPTS = 5

Outcome = TypeVar("Outcome")


class Revision:
    """A working copy of the inventory. With no network, it is empty and cannot be stored."""

    def __init__(self, network: Network | None, user: User | None = None) -> None:
        self.user = user
        self.dossiers = read_dossiers(network.structures.all()) if network else []
        self.campaigns: list[Campaign] = []
        """The campaigns not withdrawn, oldest first; all are saved with the revision."""
        if network:
            self.campaigns += network.campaigns.filter(withdrawn_version=None).order_by("pk")
        self.version = network.data_version + 1 if network else 1
        self.kinds: dict[str, KindSpec] = {}
        self.own_fields: dict[str, OwnField] = {}
        self.log = Log()
        self.when_stored: list[Callable[[], object]] = []


def revise(network: Network, user: User | None, work: Callable[[Revision], Outcome]) -> Outcome:
    """Run `work` on a copy of the inventory and store it; start again if others changed it."""
    for _attempt in range(ATTEMPTS):
        network.refresh_from_db()
        revision = Revision(network, user)
        outcome = work(revision)
        with transaction.atomic():
            if lock(network).data_version != network.data_version:
                continue
            brought = seed(network, revision.kinds.values())
            for key, field in revision.own_fields.items():
                network.own_fields.get_or_create(key=key, defaults={"name": field.name})
            write_dossiers(network, revision.dossiers)
            if revision.log or any(
                revision.version in (campaign.version, campaign.withdrawn_version)
                for campaign in revision.campaigns
            ):
                note_data_change(network)
            for campaign in revision.campaigns:
                campaign.network = network
                campaign.brought = campaign.brought if campaign.pk else brought
                campaign.save()
            revision.log.store(network)
            for action in revision.when_stored:
                action()
            note_result(reverse_lazy("campaigns", args=[network.slug]))
            return outcome
    raise UserError(_("Others keep changing this network, so nothing was stored. Try again."))
