"""A finished project has its works in the inventory once, whoever recorded them first."""

from collections.abc import Iterator
from typing import NamedTuple

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory.dossiers.keys import ComponentKey, WorkKey
from inventory.dossiers.parts import Dossier, Values
from inventory.editing import editing
from inventory.importers.checks import squashed
from inventory.importers.languages import in_every_language
from inventory.models import Treatment, Work
from inventory.works import put_works
from scenarios.delivery.models import Delivery, DoneWork
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.stock.portfolio.mitigations import CODE_PREFIX


class PartWorks(NamedTuple):
    """A project does these works on one part or, with none, on the whole structure."""

    description: str
    component: ComponentKey | None
    values: Values


def record_works(delivery: Delivery, user: User | None) -> None:
    """Create a project's works, or bring those already there to its date and its cost.

    Only an approved plan takes up works that it did not record. The cost goes with the first part.
    """
    project, structure = delivery.project, delivery.project.structure
    if structure is None or structure.is_retired:
        raise UserError(_("This structure is no longer in service."))
    links = dict(delivery.works.values_list("work", "is_own"))
    scenario_links = DoneWork.objects.filter(delivery__project__scenario=project.scenario_id)
    taken = set(scenario_links.exclude(delivery=delivery).values_list("work", flat=True))
    recorded: dict[WorkKey, bool] = {}
    with editing(structure.network, structure, user) as dossier:
        for place, works in enumerate(_works_of(project, dossier)):
            candidates = [
                key for key in _alike(dossier, works, delivery) if dossier.ids[key] not in taken
            ]
            own = [key for key in _named(dossier, works) if dossier.ids[key] in links]
            own.sort(key=lambda key: key.description != works.description)
            old = next((key for key in [*own, *candidates] if key not in recorded), None)
            if old and not own and not project.scenario.approved_at:
                raise UserError(_("These works are recorded already."))
            new = _dated(delivery, works, old)
            has_cost = delivery.final_cost is not None or bool(own)
            cost = {"cost": None if place else delivery.final_cost} if has_cost else {}
            recorded[new] = links.get(dossier.ids[old], False) if old else True
            put_works(dossier, old, new, works.values | cost)
    delivery.works.all().delete()
    for key, is_own in recorded.items():
        delivery.works.create(work_id=dossier.ids[key], is_own=is_own)


def remove_works(delivery: Delivery, user: User | None) -> None:
    """Take out the works that a project created, and let go of the others."""
    own = set(delivery.works.filter(is_own=True).values_list("work", flat=True))
    delivery.works.all().delete()
    if work := Work.objects.filter(pk__in=own).first():
        with editing(work.structure.network, work.structure, user) as dossier:
            for key in dossier.keys_of(WorkKey):
                if dossier.ids[key] in own:
                    del dossier.parts[key]


def _works_of(project: Project, dossier: Dossier) -> Iterator[PartWorks]:
    network, codes = (
        project.scenario.network,
        [treatment.code for treatment in project.scope.treatments],
    )
    treatments = Treatment.with_removed.filter(network=network, code__in=codes)
    if whole := treatments.filter(replaces_structure=True).first():
        yield PartWorks(whole.name, None, {"is_replacement": True})
        return
    names = {treatment.trade_id: treatment.name for treatment in treatments}
    trades = dict(network.component_kinds.values_list("code", "trade"))
    by_id = {dossier.ids[key]: key for key in dossier.keys_of(ComponentKey)}
    treated = [part for part in project.scope.parts if part.is_treated]
    mitigations = [
        treatment
        for treatment in project.scope.treatments
        if treatment.code.startswith(CODE_PREFIX)
    ]
    yield from (PartWorks(mitigation.name, None, {}) for mitigation in mitigations)
    if not (treated or mitigations):
        raise UserError(_("These works treat no part at the grades last seen."))
    for part in treated:
        # After a merge, the kept record's twin of the part stands for it.
        key = by_id.get(part.component_id, ComponentKey.of(part.kind, part.label))
        if key not in dossier.parts or key.kind != part.kind:
            raise UserError(_("This component, or these works, are no longer in the inventory."))
        result = None if part.after == part.before else part.after
        name = names.get(trades.get(part.kind) or 0, project.treatment)
        yield PartWorks(name, key, {"result_grade": result})


def _named(dossier: Dossier, works: PartWorks) -> list[WorkKey]:
    """Return the stored works on the same part."""
    return [
        key
        for key in dossier.keys_of(WorkKey)
        if key in dossier.ids and key.component == works.component
    ]


def _alike(dossier: Dossier, works: PartWorks, delivery: Delivery) -> list[WorkKey]:
    """Return the works of the same name that were recorded since the plan, within a year of it."""
    names = set(map(squashed, in_every_language(works.description)))
    known = SavedProgramme(delivery.project.scenario).assumptions.last_work_id
    return [
        key
        for key in _named(dossier, works)
        if squashed(key.description) in names and dossier.ids[key] > known
        if abs(int(key.year) - (delivery.done_in or 0)) <= 1
    ]


def _dated(delivery: Delivery, works: PartWorks, old: WorkKey | None) -> WorkKey:
    when = delivery.done_on.isoformat() if delivery.done_on else f"{delivery.done_in:04}"
    if old:
        return old if old.when.startswith(when) else old._replace(when=when)
    return WorkKey.of(when, works.description, *(works.component or ())[1:])
