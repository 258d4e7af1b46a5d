"""Adopting a study gives its interval to its structures, and the calendar then follows it."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.services import lock
from inventory.editing import set_intervals
from inventory.models.structures import structure_title
from inventory.schedule import intervals_of
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.schema.inputs import Ceiling
from scenarios.studies.inspection.schema.outcome import IntervalChange


@dataclass(frozen=True)
class ConcernedStructure:
    pk: int
    number: str
    title: str
    months: int
    """The structure is inspected at this interval today."""
    is_pending: bool
    """A structure is pending unless it was inspected or given another interval since the study."""
    is_adopted: bool


def recommended_months(study: SavedInspectionStudy) -> int:
    return 12 * study.best.years


def objection(study: SavedInspectionStudy) -> str:
    """Return why the study's interval cannot be adopted, or nothing if it can."""
    if study.outcome.workload is None:
        return _("This study names no structure. Copy it, and choose the network's structures.")
    if study.inputs.ceiling == Ceiling.DETAILED:
        return _("Detailed inspections have one interval for the network, in Settings.")
    usual = intervals_of(study.network).routine_months
    if study.inputs.ceiling_months is None and recommended_months(study) > usual:
        text = _(
            "This study has no ceiling, and its interval is longer than the network's %s months. "
            "Copy it, and set the ceiling that binds you."
        )
        return text % usual
    return ""


def concerned(study: SavedInspectionStudy) -> list[ConcernedStructure]:
    """List the structures still in service whose interval the study would change."""
    workload, usual = study.outcome.workload, intervals_of(study.network).routine_months
    changes = {change.structure_id: change for change in workload.moves} if workload else {}
    in_service = study.network.structures.filter(is_retired=False).order_by("number")
    rows = in_service.values_list(
        "pk",
        "number",
        "name",
        "carries",
        "crosses",
        "inspection_interval_months",
        "latest_inspection",
    )
    return [
        ConcernedStructure(
            pk=pk,
            number=number,
            title=structure_title(name, carries, crosses),
            months=months or usual,
            is_pending=IntervalChange(pk, months or usual, latest or 0) == changes[pk],
            is_adopted=(months or usual) == recommended_months(study),
        )
        for pk, number, name, carries, crosses, months, latest in rows
        if pk in changes
    ]


def adopt(study: SavedInspectionStudy, user: User | None) -> int:
    """Give the recommended interval to the pending structures, and return how many they were."""
    with transaction.atomic():
        lock(study.network)
        if reason := objection(study):
            raise UserError(reason)
        pending = [structure.pk for structure in concerned(study) if structure.is_pending]
        set_intervals(study.network, pending, recommended_months(study), user)
    return len(pending)
