"""These are the panels of a programme of projects."""

from collections.abc import Iterator

from django.utils.http import urlencode
from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from bridgeapp.ui.documents import Link, Panel, Reading, in_tab, paragraph
from bridgeapp.ui.formats import labelled, number
from scenarios.programmes import figures
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.analyses import analysis_panels
from scenarios.programmes.report.chances import margin_advice, variant_panels
from scenarios.programmes.report.futures import futures_panels
from scenarios.programmes.report.maps import cartography_panels
from scenarios.programmes.report.names import method_label, structures_label
from scenarios.programmes.report.projects.maps import map_on_paper, mapped
from scenarios.programmes.report.tabs import ODDS, PROJECTS, RISK
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.schema.projects import Standing
from scenarios.programmes.tables import projects as lists
from scenarios.programmes.tables.spending import methods_table, spend_table, work_types_of
from scenarios.programmes.tables.targets import reach_table


def project_panels(saved: SavedProgramme, reading: Reading) -> list[Panel]:
    return [
        *in_tab(ODDS, [*_targets(saved), *variant_panels(saved, reading)]),
        _spend(saved),
        *in_tab(PROJECTS, [*_lists(saved, reading), *_work_types(saved)]),
        *(cartography_panels(saved) if reading.medium == "pdf" else ()),
        *in_tab(RISK, _baselines(saved, reading)),
        *in_tab(ODDS, [*futures_panels(saved, reading), *analysis_panels(saved, reading)]),
    ]


def _targets(saved: SavedProgramme) -> Iterator[Panel]:
    if saved.outcome.targets:
        note = _(
            "Values are those of the worst year that a target covers. The last two columns assume "
            "unlimited money: works follow only what an inspection has shown, so none can do "
            "better than the floor, which leaves them all to the last moment."
        )
        note = paragraph(note, margin_advice(saved))
        yield Panel(_("Targets"), table=reach_table(saved), note=note, is_wide=True)


def _spend(saved: SavedProgramme) -> Panel:
    result = saved.outcome.optimised
    parts = [(_("Firm projects"), result.firm_spend), (_("Reserve"), result.provision)]
    return Panel(
        _("Spend against the budget"),
        figures.stacked_spend(saved, parts, [colours.ACCENT, colours.RESERVE]),
        anchor="spend",
    )


def _work_types(saved: SavedProgramme) -> Iterator[Panel]:
    spent = work_types_of(saved.outcome.optimised)
    parts = [(str(work_type.label), amounts) for work_type, amounts in spent.items()]
    fills = [colours.WORK_TYPES[work_type] for work_type in spent]
    yield Panel(_("Spend by work type"), figures.stacked_spend(saved, parts, fills))
    yield Panel(
        _("Cost to reach the target state"),
        figures.trajectory_chart(saved, lambda result: result.backlog),
        note=_("What it would cost to mend all that is worse than its handback target."),
    )
    yield Panel(
        _("Year by year"),
        table=spend_table(saved, Method.OPTIMISED),
        note=_(
            "The spend by work type includes the reserve's. It counts each action under its own "
            "type, whereas a project is listed under the type that costs it most."
        ),
        is_wide=True,
        anchor="years",
    )


def _lists(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    outcome, is_page = saved.outcome, reading.medium == "page"
    years = {"": _("All"), **{str(year): year for year in outcome.years[: outcome.window_years]}}
    year, year_links = reading.pick("year", years, "projects")
    projects = saved.scenario.projects.all()
    firm, is_paper = projects.filter(year=year) if year else projects, reading.medium == "pdf"
    shown = {
        "firm": (
            _("Firm projects, the dearest first") if is_paper else _("Firm projects"),
            lists.firm_table(firm.order_by("-cost", "pk") if is_paper else firm, saved),
            _(
                "A firm project answers a need that an inspection has already shown. Its cost is "
                "the mean over the grades that the works may find, in the money of its year."
            ),
        ),
        "watched": (
            _("Watch list"),
            lists.watch_table(projects, saved),
            _(
                "These works wait for an inspection to show their need. Their expected cost, which "
                "is the price times the chance, adds up to the reserve."
            ),
        ),
        "unfunded": (
            _("Not funded"),
            lists.unfunded_table(projects, saved),
            _("These structures have no firm project."),
        ),
    }
    chosen, list_links = reading.pick(
        "list", {key: own[0] for key, own in shown.items()}, "projects"
    )
    printed = [key for key in shown if key != "unfunded" or reading.medium == "xlsx"]
    advice = _("Open the works to pin, move, change or forbid them.") if is_page else ""
    for key in [chosen] if is_page else printed:
        title, table, note = shown[key]
        yield Panel(
            _("Projects") if is_page else title,
            table=table,
            note=paragraph(note, advice),
            choices=[list_links, year_links] if key == "firm" else [list_links],
            is_wide=True,
            anchor="projects",
        )
    if reading.medium == "xlsx":
        firm = projects.filter(standing=Standing.FIRM)
        yield Panel(_("Parts of the projects"), table=lists.parts_table(firm, saved))
    else:
        yield from _map(saved, reading, year if chosen == "firm" else "")


def _map(saved: SavedProgramme, reading: Reading, year: str) -> Iterator[Panel]:
    projects, network, pk = mapped(saved, year), saved.network, saved.scenario.pk
    unlocated = projects.filter(latitude=None).count()
    is_drawn, is_page = projects.count() > unlocated, reading.medium == "page"
    if not (is_drawn or is_page):
        return
    points = f"{network.url('project-points', pk)}?{urlencode({'year': year})}"
    yield Panel(
        labelled(_("Map of the projects"), year) if year else _("Map of the projects"),
        chart=None if is_page else map_on_paper(projects),
        map_url=points if is_page and is_drawn else "",
        note=_("Unlocated, and not drawn: %s.") % number(unlocated) if unlocated else "",
        buttons=[Link(_("Download as GeoJSON"), network.url("project-layer", pk))],
        is_wide=True,
        anchor="map",
    )


def _baselines(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    note = _(
        "Worst first treats the worst grades first. Benefit/cost treats first what removes most "
        "risk for its price. Both have the same budgets, treatments and inspections, and neither "
        "aims at the targets. On risk alone benefit/cost is hard to beat: what the optimiser adds "
        "is that it holds the targets too. The rules' figures are means of %s simulated futures."
    )
    yield Panel(
        _("Against the usual rules"),
        table=methods_table(saved),
        note=note % number(saved.outcome.baseline_futures),
        is_wide=True,
        anchor="methods",
    )
    yield Panel(
        structures_label(saved),
        figures.trajectory_chart(
            saved, lambda result: result.high_risk_structures, _("Structures, expected")
        ),
        anchor="risk",
    )
    if reading.medium == "xlsx":
        for method in (Method.BENEFIT_COST, Method.RANKING, Method.NO_WORKS):
            title = _("Year by year: %s") % method_label(saved, method)
            yield Panel(title, table=spend_table(saved, method))
