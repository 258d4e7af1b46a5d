"""A handback report sets the condition, the targets and the projects before the grantor."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Notice, Panel, paragraph
from bridgeapp.ui.formats import estimate, labelled, number, percent
from scenarios.delivery.papers import sections
from scenarios.delivery.schema import NamedProject
from scenarios.delivery.services.plans import firm_projects
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import perimeter_label


def handback_report(saved: SavedProgramme, whole: Document) -> Document:
    basis = [
        _(
            "The owner set these targets. A structure's whole deck counts in the class of its "
            "worst part, and the share is that of the structures graded. Each figure is the "
            "expected one in the worst year that its target covers."
        )
    ]
    if perimeter := perimeter_label(saved):
        basis.append(labelled(_("Perimeter"), perimeter))
    return Document(
        answer=paragraph(*sections.condition_sentences(saved)) or whole.answer,
        notices=[Notice(sections.no_official_standing()), *whole.notices],
        tiles=[tile for tile in whole.tiles if tile.label != _("Proven gap")],
        panels=[
            *sections.taken_from(whole, _("Condition"), _("All classes, with this programme")),
            *_shares(saved),
            *sections.targets_panels(saved, basis),
            *sections.taken_from(whole, _("Year by year")),
            sections.register_panel(saved),
            *_projects(saved),
        ],
        annexes=[*sections.record_panels(saved), *sections.method_panels(whole)],
    )


def _shares(saved: SavedProgramme) -> Iterator[Panel]:
    """Yield every class's share in each year of inspections, then in each year forecast."""
    observed, result = saved.outcome.observed, saved.outcome.optimised
    if observed is None:
        return
    for unit, seen, forecast in (
        (_("% of deck area"), observed.by_area, result.shares),
        (_("% of structures"), observed.by_count, result.shares_by_count),
    ):
        classes = [
            condition
            for condition in observed.classes
            if condition.key in seen and condition.key in forecast
        ]
        series = (
            (_("Observed"), observed.years, seen),
            (_("This programme"), saved.outcome.years, forecast),
        )
        rows = [
            (
                year,
                source,
                *(percent(shares[condition.key][step] / 100, 1) for condition in classes),
            )
            for source, years, shares in series
            for step, year in enumerate(years)
        ]
        headers = [_("Year"), _("Source"), *(condition.label for condition in classes)]
        if classes:
            table = sections.printed_table(saved, headers, rows, texts=2)
            yield Panel(labelled(_("Condition shares"), unit), table=table, prints_all=True)


def _projects(saved: SavedProgramme) -> Iterator[Panel]:
    projects = list(firm_projects(saved))
    for year in saved.outcome.years:
        named = [NamedProject.of(project) for project in projects if project.year == year]
        total = estimate(sum(project.cost for project in named), saved.currency)
        title = _("Firm projects of %(year)s: %(count)s, for %(cost)s")
        title %= {"year": year, "count": number(len(named)), "cost": total}
        if named:
            yield Panel(title, table=sections.projects_table(saved, named), prints_all=True)
