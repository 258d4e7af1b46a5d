"""Importing files: everything is read and checked first, then stored in one transaction."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from hashlib import sha256

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, silently
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock, note_data_change
from inventory.dossiers.parts import STRUCTURE, Dossier
from inventory.dossiers.reading import read_dossiers
from inventory.dossiers.writing import write_dossiers
from inventory.importers import nbi
from inventory.importers.merging import Register, merge
from inventory.importers.records import Batch, SourceFile
from inventory.importers.retirement import retire_missing
from inventory.importers.sheets import read_sheets, refusal
from inventory.models import Campaign
from inventory.presets import PRESETS
from inventory.presets.seeding import seed

ATTEMPTS = 5


@dataclass
class Imported:
    campaigns: list[Campaign] = field(default_factory=list)
    repeated_files: list[str] = field(default_factory=list)
    retired: int = 0


def read_files(
    files: Sequence[SourceFile], skip_bad_rows: bool = False, report: Report = silently
) -> list[Batch]:
    batches = []
    for done, file in enumerate(files):
        report(done / len(files), _("Reading %s") % file.name)
        batches.append(_read(file))
    faults = [
        fault.describe(batch.file.name)
        for batch in batches
        for fault in batch.faults
        if fault.blocks
    ]
    if faults and not skip_bad_rows:
        message = ngettext(
            "Nothing was stored, because of %(count)s fault: %(first)s",
            "Nothing was stored, because of %(count)s faults. The first: %(first)s",
            len(faults),
        )
        raise UserError(message % {"count": len(faults), "first": faults[0]}, faults[1:] and faults)
    return batches


def _read(file: SourceFile) -> Batch:
    for sheet in read_sheets(file):
        if (header := nbi.find_header(sheet)) is not None:
            return nbi.read_nbi(file, sheet, header)
    raise refusal(file, _("this is not an NBI file: no header names STRUCTURE_NUMBER_008."))


def store_batches(
    network: Network, batches: Sequence[Batch], user: User | None = None, report: Report = silently
) -> Imported:
    """A file that the network already holds changes nothing."""

    def change(register: Register, campaigns: list[Campaign]) -> Imported:
        imported = Imported()
        for done, batch in enumerate(sorted(batches, key=_inventory_date)):
            report(0.5 * done / len(batches), _("Comparing with the inventory"))
            digest = sha256(batch.file.content).hexdigest()
            if any(campaign.sha256 == digest for campaign in campaigns):
                imported.repeated_files.append(batch.file.name)
                continue
            campaign = _campaign(network, batch, digest, user)
            campaigns.append(campaign)
            campaign.counts = {**merge(register, batch), "rejected": batch.rejected}
            campaign.counts["retired"] = retire_missing(register.dossiers, campaigns)
            imported.campaigns.append(campaign)
        imported.retired = sum(map(_is_newly_retired, register.dossiers))
        report(0.5, _("Storing"))
        return imported

    return _rewrite(network, change, presets={batch.preset for batch in batches})


def state_coverage(campaign: Campaign, coverage: Campaign.Coverage) -> int:
    """Answer whether a file lists the whole network; returns the number of structures retired."""

    def change(register: Register, campaigns: list[Campaign]) -> Imported:
        answered = next(each for each in campaigns if each.pk == campaign.pk)
        answered.coverage = coverage
        retired = retire_missing(register.dossiers, campaigns)
        answered.counts["retired"] += retired
        return Imported(retired=retired)

    return _rewrite(campaign.network, change, presets=set()).retired


def _is_newly_retired(dossier: Dossier) -> bool:
    return "is_retired" in dossier.structure.keys() - dossier.stored.get(STRUCTURE, {}).keys()


def _inventory_date(batch: Batch) -> str:
    return max(batch.inventory_dates.values(), default="")


def _campaign(network: Network, batch: Batch, digest: str, user: User | None) -> Campaign:
    return Campaign(
        network=network,
        user=user,
        file_name=batch.file.name[-255:],
        sha256=digest,
        packed_content=zlib.compress(batch.file.content, 1),
        inventory_dates=batch.inventory_dates,
        faults=[asdict(fault) for fault in batch.faults],
        notices=batch.notices,
    )


def _rewrite(
    network: Network, change: Callable[[Register, list[Campaign]], Imported], presets: set[str]
) -> Imported:
    """Work out a change outside any transaction, and store it unless someone else got in first."""
    for _attempt in range(ATTEMPTS):
        network.refresh_from_db()
        register = Register(read_dossiers(network.structures.all()))
        campaigns = list(network.campaigns.order_by("pk"))
        imported = change(register, campaigns)
        with transaction.atomic():
            if lock(network).data_version != network.data_version:
                continue
            for code in sorted(presets):
                seed(network, PRESETS[code])
            if imported.campaigns or imported.retired:
                write_dossiers(network, register.dossiers)
                note_data_change(network)
            for campaign in campaigns:
                campaign.save()
            return imported
    raise UserError(_("Others keep changing this network, so nothing was stored. Try again."))
