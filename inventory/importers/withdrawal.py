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
from inventory.dossiers.parts import ON_A_COMPONENT, STRUCTURE, Dossier, Key
from inventory.dossiers.revision import Revision, revise
from inventory.importers.mapping import Instructions, Mapping
from inventory.importers.merging import merge
from inventory.importers.reading import read_file
from inventory.importers.records import SourceFile
from inventory.importers.register import Register
from inventory.importers.retirement import missing_structures
from inventory.models import Attachment, Campaign, Change


def withdraw(campaign: Campaign, user: User | None = None, report: Report = silently) -> None:
    revise(campaign.network, user, lambda revision: _withdraw(revision, campaign, report))


def _withdraw(revision: Revision, campaign: Campaign, report: Report) -> None:
    withdrawn = next((each for each in revision.campaigns if each.pk == campaign.pk), None)
    if withdrawn is None:
        raise UserError(_("%s has been withdrawn already.") % campaign)
    report(0.1, _("Undoing the campaign"))
    network, start = campaign.network, _first_version_to_undo(withdrawn)
    register = Register(revision.dossiers)
    # What a campaign withdrawn since had stored may now rest on this one alone.
    concerned = Q(campaign=withdrawn) | Q(campaign__withdrawn_version__gte=start)
    touched_ids = set(network.changes.filter(concerned).values_list("structure", flat=True))
    touched = {
        each.ids[STRUCTURE]: each
        for each in revision.dossiers
        if each.ids[STRUCTURE] in touched_ids
    }
    log = [
        each for each in network.changes.filter(version__gte=start) if each.structure_id in touched
    ]
    if merged := next((each for each in log if each.cause == Change.Cause.MERGE), None):
        message = _("%(file)s cannot be withdrawn: its structure %(number)s has since been merged.")
        raise UserError(message % {"file": campaign, "number": merged.number})
    for change in log:
        if change.cause not in Change.BESIDE_THE_DOSSIER:
            changes.undo(touched[change.structure_id or 0], change.parts)

    remaining = [each for each in revision.campaigns if each is not withdrawn]
    edits = [each for each in log if each.cause == Change.Cause.EDIT]
    later: list[Campaign | Change] = [
        *(each for each in remaining if each.version >= start),
        *edits,
    ]
    for done, event in enumerate(sorted(later, key=lambda each: (each.version, each.pk))):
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
    for dossier in missing_structures(revision.dossiers, remaining):
        if dossier.ids[STRUCTURE] in touched:
            dossier.update(STRUCTURE, {"is_retired": True})
    for dossier in touched.values():
        revision.log.add(
            dossier, dossier.stored, Change.Cause.WITHDRAWAL, campaign=withdrawn, user=revision.user
        )
    withdrawn.withdrawn_version, withdrawn.missing = revision.version, 0
    report(0.7, _("Storing"))


def _first_version_to_undo(campaign: Campaign) -> int:
    """Undoing another campaign's withdrawal brings it back, so that campaign is undone too."""
    start = campaign.version
    for other in campaign.network.campaigns.exclude(withdrawn_version=None).order_by("-version"):
        if other.version < start <= other.withdrawn_version:
            start = other.version
    return start


def _edit_again(dossier: Dossier, edit: Change) -> None:
    """A record that the campaign added stays if someone has since corrected it by hand."""
    for key in (tuple(key) for key, before, after in edit.parts if before and after):
        if key in dossier.stored:
            dossier.parts.setdefault(key, dossier.stored[key])
    changes.redo(dossier, edit.parts)


def _merge_again(register: Register, campaign: Campaign, dossiers: Sequence[Dossier]) -> None:
    instructions = Instructions([Mapping(**each) for each in campaign.mappings])
    batch = read_file(
        SourceFile(campaign.file_name, campaign.content),
        campaign.network,
        instructions,
        may_be_blank=True,
    )
    merge(register, batch, only=set(map(id, dossiers)))


def _keep_what_is_needed(dossier: Dossier, has_attachments: bool) -> None:
    """What was since added by hand keeps the structure, component or inspection it is on."""
    needed: set[Key] = {STRUCTURE} if dossier.parts or has_attachments else set()
    for key in dossier.parts:
        if key[0] == "rating":
            needed.add(("inspection", key[1]))
        if key[0] in ON_A_COMPONENT and key[2]:
            needed.add(("component", *key[2:4]))
    for key in needed - dossier.parts.keys():
        dossier.parts[key] = dossier.stored.get(key, {})
