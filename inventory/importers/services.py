"""Previewing and storing batches, as campaigns."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from hashlib import sha256

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, silently
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import number
from bridgeapp.ui.spreadsheets import xlsx_bytes
from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.parts import Dossier
from inventory.dossiers.revision import Revision, revise
from inventory.importers.checks import squashed
from inventory.importers.mapping import Mapping
from inventory.importers.merging import merge
from inventory.importers.records import FileBatch
from inventory.importers.register import Register
from inventory.importers.reloading import fill_perimeter_fields, find_same_load
from inventory.importers.retirement import missing_structures
from inventory.importers.sheets import StoredNumber
from inventory.importers.targets import CODED_TARGETS
from inventory.importers.warnings import find_warnings
from inventory.models import Campaign, Change


@dataclass
class Imported:
    reports: list[Campaign] = field(default_factory=list)
    """One for each batch, in the order given."""
    campaigns: list[Campaign] = field(default_factory=list)
    """Those to keep: a file that the network already holds, and that changes nothing, is not."""
    retired: int = 0


def preview_batches(
    network: Network | None, batches: Sequence[FileBatch], report: Report = silently
) -> Imported:
    """Return what storing these files would do, without storing them."""
    return _import(Revision(network), batches, report)


def store_batches(
    network: Network,
    batches: Sequence[FileBatch],
    user: User | None = None,
    report: Report = silently,
    when_stored: Callable[[], object] = lambda: None,
) -> Imported:
    """Store files as campaigns, and run `when_stored` in the same transaction."""

    def work(revision: Revision) -> Imported:
        imported = _import(revision, batches, report)
        revision.when_stored += [lambda: _remember_mappings(network, batches), when_stored]
        report(0.5, _("Storing"))
        return imported

    return revise(network, user, work)


def _import(revision: Revision, batches: Sequence[FileBatch], report: Report) -> Imported:
    register = Register(revision.dossiers)
    revision.dossiers = register.dossiers
    imported = Imported([_campaign(batch, revision) for batch in batches])
    by_date = sorted(
        zip(batches, imported.reports, strict=True), key=lambda pair: _inventory_date(pair[0])
    )
    for done, (batch, campaign) in enumerate(by_date):
        report(0.5 * done / len(batches), _("Comparing with the inventory"))
        revision.own_fields |= batch.own_fields
        if held := find_same_load(revision.campaigns, campaign):
            if _load_again(revision, register, batch, held, campaign):
                imported.campaigns.append(held)
            continue
        merged = merge(register, batch)
        touched = list(merged.touched.values())
        for dossier, before in touched:
            revision.log.add(
                dossier, before, Change.Cause.IMPORT, campaign=campaign, user=revision.user
            )
        revision.campaigns.append(campaign)
        revision.kinds |= batch.kinds
        campaign.counts |= merged.counts
        campaign.counts["retired"] = _retire(revision, campaign) if batch.inventory_dates else 0
        campaign.warnings = find_warnings(touched, revision.dossiers, batch.kinds)
        imported.campaigns.append(campaign)
    imported.retired = sum(map(_is_newly_retired, revision.dossiers))
    return imported


def _load_again(
    revision: Revision, register: Register, batch: FileBatch, held: Campaign, report: Campaign
) -> bool:
    """Add to the campaign that holds a file any fields that it now fills, and say if there were."""
    gained = fill_perimeter_fields(register, batch)
    for dossier, before in gained:
        revision.log.add(dossier, before, Change.Cause.IMPORT, campaign=held, user=revision.user)
    rows = sum(bool(record.parts) for record in batch.records)
    report.counts |= {"changed": len(gained), "unchanged": rows - len(gained)}
    if gained:
        held.mappings = report.mappings
        notice = _("The network already holds this file. Structures that gain fields from it: %s.")
        report.notices = [notice % number(len(gained))]
    else:
        report.notices = [_("The network already holds this file, so it changes nothing.")]
    return bool(gained)


def _retire(revision: Revision, campaign: Campaign) -> int:
    missing = missing_structures(revision.dossiers, revision.campaigns)
    for dossier in missing:
        before = dict(dossier.parts)
        dossier.update(STRUCTURE, {"is_retired": True})
        revision.log.add(
            dossier, before, Change.Cause.RETIREMENT, campaign=campaign, user=revision.user
        )
    return len(missing)


def state_coverage(
    campaign: Campaign, coverage: Campaign.Coverage, user: User | None = None
) -> int:
    """Answer whether a file lists the whole network; returns the number of structures retired."""

    def work(revision: Revision) -> int:
        for answered in (held for held in revision.campaigns if held.pk == campaign.pk):
            answered.coverage = coverage
            retired = _retire(revision, answered)
            answered.counts["retired"] += retired
            return retired
        return 0

    return revise(campaign.network, user, work)


def _is_newly_retired(dossier: Dossier) -> bool:
    return "is_retired" in dossier.structure.keys() - dossier.stored.get(STRUCTURE, {}).keys()


def _inventory_date(batch: FileBatch) -> str:
    return max(batch.inventory_dates.values(), default="9999")


def _campaign(batch: FileBatch, revision: Revision) -> Campaign:
    sheets = {
        name: [
            [float(cell) if isinstance(cell, StoredNumber) else cell for cell in row]
            for row in rows
        ]
        for name, rows in batch.rejected_rows.items()
    }
    nothing = dict.fromkeys(
        ["new", "changed", "unchanged", "retired", "structures", "inspections"], 0
    )
    return Campaign(
        user=revision.user,
        version=revision.version,
        file_name=batch.file.name[-255:],
        sha256=sha256(batch.file.content).hexdigest(),
        packed_content=zlib.compress(batch.file.content, 1),
        mappings=batch.mappings,
        inventory_dates=batch.inventory_dates,
        counts=nothing | {"rejected": batch.rejected},
        faults=[asdict(fault) for fault in batch.faults],
        notices=batch.notices,
        rejected_rows=xlsx_bytes(sheets) if sheets else b"",
    )


def _remember_mappings(network: Network, batches: Sequence[FileBatch]) -> None:
    own_keys = network.own_fields.values_list("key", flat=True)
    offered = [*CODED_TARGETS, *(f"structure.{key}" for key in own_keys)]
    for mapping in (Mapping(**saved) for batch in batches for saved in batch.mappings):
        if not mapping.skip:
            names = ",".join(sorted(map(squashed, mapping.columns)))
            digest = sha256(names.encode()).hexdigest()
            network.saved_mappings.filter(columns_sha256=digest).delete()
            network.saved_mappings.create(
                columns_sha256=digest, mapping=asdict(mapping.reusable()), offered=offered
            )
