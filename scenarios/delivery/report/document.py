"""The Delivery page is described here."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Link, Notice, Panel, Reading, Tile, paragraph
from bridgeapp.ui.formats import number, percent, short_money
from inventory.models import Treatment
from scenarios.delivery.models import Delivery, StatusChange
from scenarios.delivery.report import tables
from scenarios.delivery.report.answers import course_answer, delivery_answer
from scenarios.delivery.report.observed import observed_panels
from scenarios.delivery.schema import DeliveryTotals, Status
from scenarios.delivery.services import plans
from scenarios.delivery.services.course import is_current
from scenarios.programmes.models import Project, SavedProgramme


def document(saved: SavedProgramme, reading: Reading) -> Document:
    deliveries, totals = plans.deliveries_of(saved), plans.totals_of(saved)
    triggered, works = plans.triggered_projects(saved), plans.unplanned_works(saved)
    changes = StatusChange.objects.filter(project__scenario=saved.scenario).select_related(
        "project"
    )
    panels = [
        _projects(saved, deliveries, reading),
        _comparison(saved, deliveries, reading),
        *observed_panels(saved),
        Panel(
            _("Triggered on the watch list"),
            table=tables.triggered_table(saved, triggered),
            note=_("An inspection has shown their need since the plan. Roll forward to date them."),
            is_wide=True,
            anchor="triggered",
        ),
        Panel(
            _("Unplanned works against the reserve"),
            table=tables.budget_table(saved, deliveries, works),
            note=_("Works recorded since the plan that belong to no firm project are unplanned."),
            is_wide=True,
        ),
        Panel(_("Unplanned works"), table=tables.unplanned_table(saved, works), is_folded=True),
        Panel(_("Log of changes"), table=tables.log_table(changes, saved), is_folded=True),
    ]
    return Document(
        answer=paragraph(course_answer(saved), delivery_answer(totals, saved.currency)),
        notices=list(_notices(saved, len(triggered), reading)),
        tiles=list(_tiles(saved, totals)),
        panels=panels,
    )


def _notices(saved: SavedProgramme, triggered: int, reading: Reading) -> Iterator[Notice]:
    if saved.inputs.targets and not is_current(saved.scenario.courses.first(), saved):
        link = Link(_("Check it now"), saved.network.url("delivery"), posts=True)
        is_queued = saved.network.jobs.filter(kind="course", ended_at=None).exists()
        if Right.COMPUTE in reading.rights and not is_queued:
            yield Notice(_("The chance has not been checked on today's data."), link)
    if triggered:
        text = _("Projects of the watch list that inspections have triggered: %s.")
        yield Notice(text % number(triggered), Link(_("See them"), "#triggered"))


def _tiles(saved: SavedProgramme, totals: DeliveryTotals) -> Iterator[Tile]:
    def amount(value: float) -> str:
        return short_money(value, saved.currency)

    if totals.chance_now:
        then = totals.chance_at_approval
        remark = _("%s at approval") % percent(then.value) if then else ""
        yield Tile(_("Chance of meeting the targets"), percent(totals.chance_now.value), remark)
    remark = _("of %s planned in all") % amount(totals.planned)
    yield Tile(_("Spent on firm projects"), amount(totals.spent), remark)
    yield Tile(_("Under contract"), amount(totals.committed), _("not yet finished"))
    remark = _("of a reserve of %s") % amount(sum(saved.outcome.optimised.provision))
    yield Tile(_("Unplanned works"), amount(totals.unplanned), remark)


def _projects(saved: SavedProgramme, deliveries: Sequence[Delivery], reading: Reading) -> Panel:
    used = {delivery.status for delivery in deliveries}
    options = {"": _("All")} | {status.value: status.label for status in Status if status in used}
    chosen, links = reading.pick("status", options, "projects")
    shown = [delivery for delivery in deliveries if chosen in ("", delivery.status)]
    return Panel(
        _("Firm projects"),
        table=tables.projects_table(saved, shown),
        note=_("Open a structure's number to record its contract, its dates and its final cost."),
        choices=[links],
        is_wide=True,
        anchor="projects",
    )


def _comparison(saved: SavedProgramme, deliveries: Sequence[Delivery], reading: Reading) -> Panel:
    groupings: dict[str, tuple[str, Callable[[Project], Any]]] = {
        "year": (_("Planned year"), lambda project: project.year),
        "centre": (_("Centre"), lambda project: project.centre),
        "type": (_("Work type"), lambda project: str(Treatment.WorkType(project.work_type).label)),
    }
    chosen, links = reading.pick("by", {key: own[0] for key, own in groupings.items()}, "compared")
    return Panel(
        _("Planned against actual"),
        table=tables.comparison_table(saved, deliveries, *groupings[chosen]),
        note=_("Until a final cost is given, the contract sum or the planned cost stands for it."),
        choices=[links],
        is_wide=True,
        anchor="compared",
    )
