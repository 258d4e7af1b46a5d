"""These are the panels of a programme by component, or by overall grade."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Link, Panel, Reading, in_tab, paragraph
from scenarios.programmes import figures
from scenarios.programmes.figures import Series
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.analyses import analysis_panels
from scenarios.programmes.report.futures import futures_panels
from scenarios.programmes.report.maps import cartography_panels
from scenarios.programmes.report.names import (
    high_risks_label,
    risk_points_in_words,
    structures_label,
)
from scenarios.programmes.report.reasons import key_to_reasons
from scenarios.programmes.report.tabs import ODDS, PROJECTS, RISK
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.tables.components import IndicatorTable, years_table
from scenarios.programmes.tables.lines import LineTable, needs_table
from scenarios.programmes.tables.targets import targets_table

SHOWN = {Method.OPTIMISED.value: Method.OPTIMISED.label, Method.RANKING.value: Method.RANKING.label}


def component_panels(saved: SavedProgramme, reading: Reading) -> list[Panel]:
    return [
        *in_tab(ODDS, _targets(saved)),
        *(cartography_panels(saved) if reading.medium == "pdf" else ()),
        _spend(saved, reading),
        *in_tab(RISK, _trajectories(saved, reading)),
        *in_tab(ODDS, [*futures_panels(saved, reading), *analysis_panels(saved, reading)]),
        *in_tab(PROJECTS, _lines(saved, reading)),
    ]


def pick_method(reading: Reading, anchor: str) -> tuple[Method, list[Link]]:
    code, links = reading.pick("method", SHOWN, anchor)
    return Method(code), links


def _targets(saved: SavedProgramme) -> Iterator[Panel]:
    if saved.outcome.targets:
        note = _(
            "Expected values are those of the worst year that the target covers. Meeting a target "
            "on average is not meeting it surely: the chance says how surely, with its sampling "
            "range at 95 %."
        )
        yield Panel(_("Targets"), table=targets_table(saved), note=note, is_wide=True)


def _spend(saved: SavedProgramme, reading: Reading) -> Panel:
    method, links = pick_method(reading, "spend")
    return Panel(
        _("Spend against the budget"),
        figures.spend_chart(saved, method),
        choices=[links],
        is_wide=reading.medium == "page" and not saved.outcome.optimised.shares_by_count,
        anchor="spend",
    )


def _trajectories(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    outcome, is_page = saved.outcome, reading.medium == "page"
    method, units = pick_method(reading, "")[0], saved.scenario.units
    series: dict[str, tuple[str, str, Series]] = {
        "high_risk_structures": (
            structures_label(saved),
            _("Structures, expected"),
            lambda result: result.high_risk_structures,
        ),
        "high_risks": (
            high_risks_label(saved),
            _("Components, expected"),
            lambda result: result.high_risks,
        ),
        "high_risk_area_m2": (
            _("Their part of the deck area"),
            units.worded(_("m² of deck, expected")),
            lambda result: [units.shown(area, "m²") for area in result.high_risk_area_m2],
        ),
        "exposure_by_year": (
            _("Risk points"),
            _("Sum of criticalities"),
            lambda result: result.exposure_by_year,
        ),
    }
    if not outcome.optimised.high_risk_structures:
        del series["high_risk_structures"]
    if saved.is_for_contract:
        del series["exposure_by_year"]
    titles = {name: title for name, (title, *_rest) in series.items()}
    chosen, links = reading.pick("risk", titles, "risk")
    for name in [chosen] if is_page else series:
        title, y_title, values = series[name]
        chart = figures.trajectory_chart(saved, values, y_title)
        if name == "exposure_by_year":
            chart.update_yaxes(rangemode="normal")
        yield Panel(_("Risk") if is_page else title, chart, choices=[links], anchor="risk")

    label = method.label
    yield Panel(_("Components by band: %s") % label, figures.bands_chart(saved, method))
    grades = {str(number): totals for number, totals in enumerate(outcome.methods[method].grades)}
    names = {code: _(totals.scale).partition(" (")[0] for code, totals in grades.items()}
    scale, scales = reading.pick("scale", names, "grades")
    measure, measures = reading.pick("measure", {"count": _("Count"), "area": _("Area")}, "grades")
    yield Panel(
        _("Components by grade: %s") % (label if is_page else names[scale]),
        figures.grades_chart(outcome.years, grades[scale], measure),
        choices=[scales, measures] if scales[1:] else [measures],
        anchor="grades",
    )
    yield Panel(
        _("Cost to reach the target state"),
        figures.trajectory_chart(saved, lambda result: result.backlog),
        note=_("What it would cost to mend all that is worse than its handback target."),
        is_wide=is_page and bool(outcome.optimised.shares_by_count),
    )


def _lines(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    method, methods = pick_method(reading, "years")
    yield Panel(
        _("Year by year"),
        table=years_table(saved, method),
        note=paragraph(
            _(
                "Future grades are uncertain. Named works are those needed if each component is "
                "in its most likely grade, counted here at price × chance. The reserve pays for "
                "needs that have not appeared yet."
            ),
            risk_points_in_words(),
        ),
        choices=[methods],
        is_wide=True,
        anchor="years",
    )
    years = {"": _("All"), **{str(year): year for year in saved.outcome.years}}
    year, links = reading.pick("year", years, "works")
    works = saved.scenario.works.filter(method=method, **({"year": year} if year else {}))
    unseen = {
        "page": ["title"],
        "pdf": ["title", "criticality_after"],
        "xlsx": [],
    }[reading.medium]
    advice = _("Open a line's works to pin it, move it, or record it as done.")
    yield Panel(
        _("Named works: %s") % method.label,
        table=LineTable(works, saved, exclude=unseen),
        note=paragraph(key_to_reasons(saved), advice if reading.medium == "page" else ""),
        choices=[links],
        is_wide=True,
        anchor="works",
    )
    yield Panel(
        _("Unfunded needs"),
        table=needs_table(saved.scenario.lines.all(), saved, unseen),
        note=_(
            "Components for which the optimised programme names no works, though some suit their "
            "likely grade; each in the year in which it comes nearest to being funded."
        ),
        is_wide=True,
        anchor="needs",
    )
    if reading.medium == "xlsx":
        for other in (Method.RANKING, Method.NO_WORKS):
            table = years_table(saved, other)
            yield Panel(_("Year by year: %s") % other.label, table=table)
        ranked = LineTable(saved.scenario.works.filter(method=Method.RANKING), saved, "ranked")
        yield Panel(_("Named works: %s") % Method.RANKING.label, table=ranked)
        yield Panel(
            _("Indicator history"),
            table=IndicatorTable(saved),
            note=_("Each component's median indicator under the optimised programme."),
        )
