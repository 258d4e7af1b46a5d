"""A project's status, sums and dates change here, and each change is logged."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.services import lock
from inventory.models.structures import LARGEST_COST
from inventory.works import DateNeededError
from scenarios.delivery.models import RECORDED, Delivery
from scenarios.delivery.schema import LET, Status
from scenarios.delivery.services.plans import deliveries_of, delivery_of, followed_plan, projects_in
from scenarios.delivery.services.works import record_works, remove_works
from scenarios.models import Scenario, approved_programme
from scenarios.programmes.models import Project, SavedProgramme

DAYS = ("contracted_on", "started_on", "done_on")
OF_THE_WORKS = {"status", "done_on", "done_in", "final_cost"}
LONGEST_NOTE, FIRST_YEAR = 2000, 1900


class StatusError(UserError):
    """The value of one field cannot stand."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(cause)
        self.field = field


class ChangedSinceError(UserError):
    """The project, or the plan that is followed, is no longer the one that the user saw."""


def require_followed(project: Project) -> None:
    if approved_programme(project.scenario.network) != project.scenario:
        raise ChangedSinceError(_("Another plan has been approved since. Record it on that one."))


@transaction.atomic
def change_status(
    project: Project, values: Mapping[str, Any], user: User | None, version: int | None = None
) -> bool:
    """Set some of a project's `RECORDED` fields, and say whether any changed.

    Given the `version` that the user saw, refuse to overwrite what someone has recorded since.
    """
    lock(project.scenario.network)
    project = Project.objects.select_related("scenario__network").get(pk=project.pk)
    if project.scenario.approved_at:
        require_followed(project)
    delivery = delivery_of(project)
    before = _plain(delivery)
    for name, value in values.items():
        setattr(delivery, name, value)
    if delivery.done_on and "done_in" not in values:
        delivery.done_in = delivery.done_on.year
    if delivery.status != Status.DONE and before["status"] == Status.DONE:
        delivery.done_on = delivery.done_in = delivery.final_cost = None
    if delivery.status != Status.DEFERRED:
        delivery.deferred_to = None
    changed = _differences(before, delivery)
    if not changed:
        return False
    if version not in (None, delivery.version):
        raise ChangedSinceError(_("Someone has changed this project since you opened it."))
    for field, cause in _faults(delivery):
        raise StatusError(field, cause)
    _save(delivery, changed, user)
    if delivery.status != Status.DONE:
        remove_works(delivery, user)
    elif OF_THE_WORKS & changed.keys():
        try:
            record_works(delivery, user)
        except DateNeededError as error:
            raise StatusError("done_on", str(error)) from error
    return True


def _plain(delivery: Delivery) -> dict[str, Any]:
    values = {name: getattr(delivery, name) for name in RECORDED}
    return {
        name: str(value) if isinstance(value, date) else value for name, value in values.items()
    }


def _save(delivery: Delivery, changed: dict[str, list[Any]], user: User | None) -> None:
    delivery.version += 1
    delivery.save()
    delivery.project.status_changes.create(author=str(user or ""), values=changed)


def _faults(delivery: Delivery) -> Iterator[tuple[str, str]]:
    today, earlier = timezone.localdate(), date(FIRST_YEAR, 1, 1)
    for name in DAYS:
        if day := getattr(delivery, name):
            if day > today:
                yield name, _("This date is in the future.")
            if day < earlier:
                yield name, _("This date is too early: the contract, start and end come in order.")
            earlier = day
    for name in ("contract_sum", "final_cost"):
        if not 0 <= (getattr(delivery, name) or 0) <= LARGEST_COST:
            yield name, _("This is not the cost of one project.")
    if len(delivery.note) > LONGEST_NOTE:
        yield "note", _("A note holds %s characters at most.") % LONGEST_NOTE
    if delivery.status == Status.DONE:
        if not delivery.done_in:
            yield "done_on", _("Give the day on which the works ended.")
        if delivery.done_on and delivery.done_on.year != delivery.done_in:
            yield "done_on", _("Give the year, or a day within it.")
    elif delivery.done_on or delivery.final_cost is not None:
        yield "status", _("Only a project that is done has an end and a final cost.")
    if delivery.status == Status.DEFERRED:
        first = max((delivery.project.year or 0) + 1, today.year)
        if not first <= (delivery.deferred_to or 0) <= first + 100:
            yield "deferred_to", _("Give a year from %s on.") % first


def _successions(
    saved: SavedProgramme, earlier: SavedProgramme
) -> Iterator[tuple[Delivery, Delivery | None]]:
    """Yield each project let or just done under `earlier`, with the one that has all its works."""
    candidates = defaultdict(list)
    for delivery in deliveries_of(saved):
        if delivery.project.structure_id and not delivery.pk:
            candidates[delivery.project.structure_id].append(delivery)
    for source in deliveries_of(earlier):
        if source.status in LET or _is_done_since(source, saved.scenario):
            free, codes = candidates[source.project.structure_id or 0], source.project.codes
            found = next((delivery for delivery in free if codes <= delivery.project.codes), None)
            free[:] = [delivery for delivery in free if delivery is not found]
            yield source, found


def contracts_left_out(saved: SavedProgramme) -> list[Delivery]:
    """Return the running contracts that would no longer be followed if a draft were approved."""
    if saved.scenario.approved_at or not (earlier := followed_plan(saved.network)):
        return []
    pairs = _successions(saved, earlier)
    return [source for source, found in pairs if found is None and source.status in LET]


def take_over(saved: SavedProgramme, previous: Scenario | None, user: User | None) -> None:
    """Give a plan's projects the contracts and the works recorded under the plan before it."""
    if not (earlier := projects_in(previous)):
        return
    for source, delivery in _successions(saved, earlier):
        if delivery is None:
            continue
        before = _plain(delivery)
        for name in RECORDED:
            setattr(delivery, name, getattr(source, name))
        if changed := _differences(before, delivery):
            _save(delivery, changed, user)
        for link in source.works.all() if source.pk else ():
            delivery.works.create(work=link.work, is_own=link.is_own)


def _is_done_since(delivery: Delivery, scenario: Scenario) -> bool:
    later = delivery.project.status_changes.filter(created_at__gt=scenario.created_at)
    return delivery.status == Status.DONE and later.filter(values__has_key="status").exists()


def _differences(before: dict[str, Any], delivery: Delivery) -> dict[str, list[Any]]:
    """Return the old and the new value of each field that has changed."""
    after = _plain(delivery)
    return {name: [before[name], value] for name, value in after.items() if value != before[name]}
