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
from inventory.dossiers.changes import entries, is_visible
from inventory.dossiers.keys import STRUCTURE
from inventory.dossiers.parts import BOOKKEEPING, Dossier
from inventory.dossiers.revision import Revision, revise
from inventory.importers import limits
from inventory.importers.merging import Merged, merge
from inventory.importers.records import FileBatch
from inventory.importers.register import Register
from inventory.importers.remembering import remember_mappings
from inventory.importers.retirement import missing_structures
from inventory.importers.sheets import StoredNumber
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
    check: Callable[[Imported], None] = lambda _imported: None,
) -> Imported:
    """Store files as campaigns, and run `when_stored` in the same transaction.

    `check` sees what would be stored, and may refuse it by raising.
    """

    def work(revision: Revision) -> Imported:
        imported = _import(revision, batches, report)
        check(imported)
        mappings = [mapping for batch in batches for mapping in batch.mappings]
        revision.when_stored += [lambda: remember_mappings(network, mappings), when_stored]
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
        merged = merge(register, batch)
        touched = list(merged.touched.values())
        campaign.counts |= merged.counts
        is_held = any(held.sha256 == campaign.sha256 for held in revision.campaigns)
        if is_held and all(dossier.parts == before for dossier, before in touched):
            campaign.notices = [_("The network already holds this file, so it changes nothing.")]
            continue
        _list_replaced(campaign, merged)
        for dossier, before in touched:
            revision.log.add(
                dossier, before, Change.Cause.IMPORT, campaign=campaign, user=revision.user
            )
        revision.campaigns.append(campaign)
        revision.kinds |= batch.kinds
        campaign.counts["retired"] = _retire(revision, campaign) if batch.inventory_dates else 0
        campaign.warnings = find_warnings(merged, revision.dossiers, batch.kinds)
        imported.campaigns.append(campaign)
    imported.retired = sum(map(_is_newly_retired, revision.dossiers))
    return imported


def _list_replaced(campaign: Campaign, merged: Merged) -> None:
    """Note on a campaign the stored values that it replaces, grades and flags first."""
    replaced = []
    for dossier, before in merged.touched.values():
        for key, old, new in filter(is_visible, entries(before, dossier.parts) if before else ()):
            names = [
                name
                for name, value in (old or {}).items()
                if value is not None and name != BOOKKEEPING
            ]
            if names:
                after = new and {name: new[name] for name in names}
                entry = [list(key), {name: old[name] for name in names}, after]
                replaced.append({"number": dossier.structure["number"], "entry": entry})
    replaced.sort(key=lambda found: found["entry"][0][0] not in ("rating", "inspection"))
    campaign.replaced = replaced[: limits.LISTED]
    campaign.counts["replaced"] = len(replaced)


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
        ["new", "changed", "unchanged", "retired", "structures", "inspections", "replaced"], 0
    )
    faults, notices = batch.faults, list(batch.notices)
    if len(faults) > limits.LISTED:
        notice = _(
            "Only %(listed)s of the %(count)s faults are listed; the rows to mend are all there."
        )
        notices.append(notice % {"listed": number(limits.LISTED), "count": number(len(faults))})
        faults = sorted(faults, key=lambda fault: not fault.blocks)[: limits.LISTED]
    return Campaign(
        user=revision.user,
        version=revision.version,
        file_name=batch.file.name[-255:],
        sha256=sha256(batch.file.content).hexdigest(),
        packed_content=zlib.compress(batch.file.content, 1),
        mappings=batch.mappings,
        inventory_dates=batch.inventory_dates,
        counts=nothing | {"rejected": batch.rejected},
        faults=[asdict(fault) for fault in faults],
        notices=notices,
        rejected_rows=xlsx_bytes(sheets) if sheets else b"",
    )
