"""Several papers share these sections."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Panel
from bridgeapp.ui.formats import estimate, percent
from bridgeapp.ui.tables import RIGHT, NetworkTable
from scenarios.ageing.hindcast import report as hindcast_report
from scenarios.ageing.models import Hindcast
from scenarios.delivery.report.tables import listing
from scenarios.delivery.schema import NamedProject
from scenarios.delivery.services.briefs import brief_of
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.shares import leading_shares
from scenarios.programmes.schema.targets import describe_target, write_in_unit
from scenarios.programmes.tables.targets import chance_in_words
from scenarios.risk.register import RegisterTable


def printed_table(
    saved: SavedProgramme, headers: Sequence[str], rows: Iterable[Sequence[object]], texts: int = 1
) -> NetworkTable:
    """Return a table of cells already written. After the first `texts` columns come figures."""
    columns = {
        f"column_{place}": tables.Column(header, attrs=None if place < texts else RIGHT)
        for place, header in enumerate(headers)
    }
    return listing(
        saved, "printed", columns, [dict(zip(columns, row, strict=True)) for row in rows]
    )


def projects_table(saved: SavedProgramme, projects: Iterable[NamedProject]) -> NetworkTable:
    rows = [
        (
            project.year,
            f"{project.number} {project.title}",
            " + ".join(map(_, project.treatments)),
            estimate(project.cost, saved.currency),
        )
        for project in projects
    ]
    return printed_table(saved, [_("Year"), _("Structure"), _("Works"), _("Cost")], rows, texts=3)


def targets_panels(saved: SavedProgramme, paragraphs: Sequence[str] = ()) -> Iterator[Panel]:
    outcome, result, rows = saved.outcome, saved.outcome.optimised, []
    for place, target in enumerate(outcome.targets):
        values = [
            target.worst_of(method.targets[place][outcome.steps_of(target)])
            for method in (outcome.no_works, result)
        ]
        miss = max(target.limit - values[1] if target.is_floor else values[1] - target.limit, 0)
        rows.append(
            (
                describe_target(target, outcome.years[-1]),
                *(write_in_unit(target, value) for value in values),
                _("Met") if result.meets[place] else write_in_unit(target, miss),
                chance_in_words(result.simulation.chances[place]) if result.simulation else "",
            )
        )
    headers = [_("Target"), _("No works"), _("This programme"), _("Gap"), _("Chance met")]
    if rows:
        yield Panel(_("Targets"), table=printed_table(saved, headers, rows), paragraphs=paragraphs)


def condition_sentences(saved: SavedProgramme) -> Iterator[str]:
    outcome, observed = saved.outcome, saved.outcome.observed
    for share in leading_shares(saved) if observed and observed.by_area else ():
        text = _(
            "As last inspected, %(seen)s of the deck area is %(rating)s. In %(year)s it is "
            "expected "
            "to be %(planned)s with this programme, and %(idle)s with no works."
        )
        seen = sum(observed.by_area[key][-1] for key in share.keys) if observed else 0
        yield text % {
            "seen": percent(seen / 100, 1),
            "rating": share.rating,
            "year": outcome.years[-1],
            "planned": percent(share.of(outcome.optimised)[-1], 1),
            "idle": percent(share.of(outcome.no_works)[-1], 1),
        }


def taken_from(whole: Document, *titles: str) -> list[Panel]:
    """Return the panels of a programme's own document that have these titles, in this order."""
    return [panel for title in titles for panel in whole.panels if panel.title == title]


def method_panels(whole: Document) -> list[Panel]:
    method = [
        _(
            "Each part ages from its last inspection, at rates estimated from the owner's own "
            "inspections unless stated below. A structure takes the class of its worst part, read "
            "on 1 July."
        ),
        _(
            "Firm projects answer needs already seen. The reserve pays for those that later "
            "inspections will show. Each chance comes from simulated futures in which the owner "
            "knows only what inspections have shown, and in which ageing and costs are uncertain."
        ),
    ]
    return [
        Panel(_("Method"), paragraphs=method),
        *(
            replace(panel, prints_all=True)
            for panel in taken_from(whole, _("Assumptions"), _("Limits"), _("Treatments used"))
        ),
    ]


def register_panel(saved: SavedProgramme) -> Panel:
    """Return the risk register, as it stands or as it stood at the approval."""
    if not (rows := brief_of(saved).risk_register):
        return Panel(_("Risk register"), paragraphs=[_("The register has no entry.")])
    return Panel(_("Risk register"), table=RegisterTable(rows, saved.network), prints_all=True)


def record_panels(saved: SavedProgramme) -> Iterator[Panel]:
    """Yield the hindcast that the programme was computed with, which never changes."""
    record = saved.assumptions.track_record
    hindcast = Hindcast.objects.filter(pk=(record and record.hindcast) or 0).first()
    if hindcast and hindcast.findings.cases:
        table = hindcast_report.cases_table(hindcast.findings, saved.network)
        said = [hindcast_report.answer(hindcast.findings)]
        yield Panel(_("Record of past forecasts"), paragraphs=said, table=table, prints_all=True)
    else:
        said = [_("No past forecast was checked against later inspections for this programme.")]
        yield Panel(_("Record of past forecasts"), paragraphs=said)


def no_official_standing() -> str:
    return _("The owner has prepared this document. No authority has reviewed or approved it.")
