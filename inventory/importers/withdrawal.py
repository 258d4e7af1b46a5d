"""Withdrawing a campaign: the inventory becomes what it would be had the file never been loaded.

The log of the structures that it touched is undone back to the campaign. Later edits are then done
again, and later files merged again, so that what they say stays.
"""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db.models import Q
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.jobs.reporting import Report, silently
from inventory.dossiers import changes
from inventory.dossiers.keys import STRUCTURE, ComponentKey, Key, WorkKey, key_from, parents_of
from inventory.dossiers.parts import Dossier
from inventory.dossiers.revision import Revision, revise
from inventory.importers.mapping import Instructions, Mapping
from inventory.importers.merging import merge
from inventory.importers.reading import read_file
from inventory.importers.records import SourceFile
from inventory.importers.register import Register
from inventory.importers.remembering import forget_mappings
from inventory.importers.retirement import missing_structures
from inventory.models import Attachment, Campaign, Change
from inventory.presets.seeding import unseed


def withdraw(campaign: Campaign, user: User | None = None, report: Report = silently) -> None:
    revise(campaign.network, user, lambda revision: _withdraw(revision, campaign, report))


def _withdraw(revision: Revision, campaign: Campaign, report: Report) -> None:
    withdrawn = next((other for other in revision.campaigns if other.pk == campaign.pk), None)
    if withdrawn is None:
        raise UserError(_("%s has been withdrawn already.") % campaign)
    report(0.1, _("Undoing the campaign"))
    network, start = campaign.network, _first_version_to_undo(withdrawn)
    register = Register(revision.dossiers)
    # What a campaign withdrawn since had stored may now rest on this one alone.
    concerned = Q(campaign=withdrawn) | Q(campaign__withdrawn_version__gte=start)
    touched_ids = set(network.changes.filter(concerned).values_list("structure", flat=True))
    touched = {
        dossier.ids[STRUCTURE]: dossier
        for dossier in revision.dossiers
        if dossier.ids[STRUCTURE] in touched_ids
    }
    since = network.changes.filter(version__gte=start)
    log = [change for change in since if change.structure_id in touched]
    if merged := next((change for change in log if change.cause == Change.Cause.MERGE), None):
        message = _("%(file)s cannot be withdrawn: its structure %(number)s has since been merged.")
        raise UserError(message % {"file": campaign, "number": merged.number})
    # Replay passes through earlier keys, but ends on today's, to which the rows belong.
    row_ids = {pk: dict(dossier.ids) for pk, dossier in touched.items()}
    for change in log:
        if change.cause not in Change.BESIDE_THE_DOSSIER:
            changes.undo(touched[change.structure_id or 0], change.parts)

    remaining = [other for other in revision.campaigns if other is not withdrawn]
    later = _later_events(log, remaining, start)
    for done, event in enumerate(later):
        report(0.2 + 0.5 * done / len(later), _("Applying what came after it"))
        if isinstance(event, Change):
            _edit_again(touched[event.structure_id or 0], event)
        else:
            _merge_again(register, event, list(touched.values()))

    with_files = set(
        Attachment.objects.filter(structure__network=network).values_list("structure", flat=True)
    )
    for pk, dossier in touched.items():
        _keep_what_is_needed(dossier, pk in with_files)
        _restore_ids(dossier, row_ids[pk])
    for dossier in missing_structures(revision.dossiers, remaining):
        if dossier.ids[STRUCTURE] in touched:
            dossier.update(STRUCTURE, {"is_retired": True})
    for dossier in touched.values():
        revision.log.add(
            dossier, dossier.stored, Change.Cause.WITHDRAWAL, campaign=withdrawn, user=revision.user
        )
    withdrawn.withdrawn_version, withdrawn.missing = revision.version, 0
    revision.when_stored.append(lambda: _undo_settings(withdrawn))
    report(0.7, _("Storing"))


def _undo_settings(withdrawn: Campaign) -> None:
    """Forget a campaign's answers, and take out the settings that only withdrawn files needed."""
    forget_mappings(withdrawn)
    every = withdrawn.network.campaigns.exclude(withdrawn_version=None)
    unseed(withdrawn.network, every.values_list("brought", flat=True))
    known = set(withdrawn.network.component_kinds.values_list("code", flat=True))
    for campaign in every.only("brought", "network"):
        # A scale that the owner adds later is not this campaign's.
        if not known & {*campaign.brought.get("kinds", [])}:
            every.filter(pk=campaign.pk).update(brought={})


def _later_events(
    log: Sequence[Change], remaining: Sequence[Campaign], start: int
) -> list[Campaign | Change]:
    """Return the files and the changes to apply again, oldest first.

    The changes are edits by hand, and the fields gained by loading an earlier file a second time.
    """
    earlier = {campaign.pk for campaign in remaining if campaign.version < start}
    events: list[Campaign | Change] = [
        campaign for campaign in remaining if campaign.version >= start
    ]
    events += [
        change
        for change in log
        if change.cause == Change.Cause.EDIT
        or (change.cause == Change.Cause.IMPORT and change.campaign_id in earlier)
    ]
    return sorted(events, key=lambda event: (event.version, event.pk))


def _restore_ids(dossier: Dossier, ids: dict[Key, int]) -> None:
    """Give each part its row again; works that lose the day that the file gave keep theirs too."""
    for key in ids.keys() - dossier.parts.keys():
        if isinstance(key, WorkKey) and key.undated in dossier.parts and key.undated not in ids:
            ids[key.undated] = ids.pop(key)
    dossier.ids = ids


def _first_version_to_undo(campaign: Campaign) -> int:
    """Return the version to go back to, before any campaign whose withdrawal would be undone."""
    start = campaign.version
    for other in campaign.network.campaigns.exclude(withdrawn_version=None).order_by("-version"):
        if other.version < start <= other.withdrawn_version:
            start = other.version
    return start


def _edit_again(dossier: Dossier, edit: Change) -> None:
    """Apply an edit again. A record of the campaign's stays if it was since corrected by hand."""
    entries, rename = edit.parts, changes.find_rename(edit.parts)
    # A rename moves what is there now; its own entries would bring withdrawn ratings back.
    if rename and rename.old in dossier.parts:
        dossier.rename(rename.old, rename.new)
        entries = rename.other_entries
    elif rename and isinstance(rename.old, ComponentKey):
        dossier.rename(rename.old, rename.new)
        entries = [entry for entry in entries if key_from(entry[0]) == rename.new]
    for key in (key_from(key) for key, before, after in entries if before and after):
        if key in dossier.stored:
            dossier.parts.setdefault(key, dossier.stored[key])
    changes.redo(dossier, entries)


def _merge_again(register: Register, campaign: Campaign, dossiers: Sequence[Dossier]) -> None:
    # A mapping that has no `x_axis` was stored when X was always the easting.
    mappings = [Mapping(**{"x_axis": "easting"} | mapping) for mapping in campaign.mappings]
    instructions = Instructions(mappings)
    batch = read_file(
        SourceFile(campaign.file_name, campaign.content),
        campaign.network,
        instructions,
        may_be_blank=True,
    )
    if batch.questions or batch.rejected > campaign.counts["rejected"]:
        message = _("%s came later, and can no longer be read as it was. Withdraw it first.")
        raise UserError(message % campaign)
    merge(register, batch, only=set(map(id, dossiers)))


def _keep_what_is_needed(dossier: Dossier, has_attachments: bool) -> None:
    """Keep each structure, component and inspection on which something was since added by hand."""
    needed: set[Key] = {STRUCTURE} if dossier.parts or has_attachments else set()
    for key in dossier.parts:
        needed.update(parents_of(key))
    for key in needed - dossier.parts.keys():
        dossier.parts[key] = dossier.stored.get(key, {})
