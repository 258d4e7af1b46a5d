"""Adopting a study gives its interval to its structures, and the calendar then follows it."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from inventory.editing import set_intervals
from inventory.models.structures import structure_title
from inventory.schedule import intervals_of
from scenarios.models import Scenario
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


def _intervals(network: Network) -> dict[int, int | None]:
    return dict(network.structures.values_list("pk", "inspection_interval_months"))


def before_adoption(network: Network) -> dict[int, int | None]:
    """Return the interval that each structure had before any study, if a study's still stands."""
    adopted: dict[int, int] = {}
    before: dict[int, int | None] = {}
    for adoption in network.adoptions.all():
        for key, months in adoption.replaced.items():
            if adopted.get(pk := int(key), 0) != months:
                before[pk] = months
            adopted[pk] = adoption.months
    now = _intervals(network) if adopted else {}
    return {pk: before[pk] for pk, months in adopted.items() if now.get(pk) == months}


@contextmanager
def _keeping_current(study: SavedInspectionStudy) -> Iterator[None]:
    """Lock the network; what the block changes does not put the study out of date."""
    with transaction.atomic():
        version = lock(study.network).data_version
        yield
        own = Scenario.objects.filter(pk=study.scenario.pk, data_version=version)
        own.update(data_version=lock(study.network).data_version)


def adopt(study: SavedInspectionStudy, user: User | None) -> int:
    """Give the recommended interval to the pending structures, and return how many they were."""
    network, months = study.network, recommended_months(study)
    with _keeping_current(study):
        if reason := objection(study):
            raise UserError(reason)
        if pending := [structure.pk for structure in concerned(study) if structure.is_pending]:
            now = _intervals(network)
            replaced = {pk: now[pk] for pk in pending}
            network.adoptions.create(scenario=study.scenario, months=months, replaced=replaced)
            set_intervals(network, pending, months, user)
    return len(pending)


def undo(study: SavedInspectionStudy, user: User | None) -> int:
    """Give back their intervals to the structures that still have the study's, and count them."""
    with _keeping_current(study):
        now, by_interval = _intervals(study.network), defaultdict(set)
        for adoption in study.scenario.adoptions.all():
            for key, months in adoption.replaced.items():
                if now.get(int(key)) == adoption.months:
                    by_interval[months].add(int(key))
        for months, ids in by_interval.items():
            set_intervals(study.network, ids, months, user)
        study.scenario.adoptions.all().delete()
    return sum(map(len, by_interval.values()))
