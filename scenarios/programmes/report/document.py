"""A works programme's result is described once, for its page, its paper and its workbook."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items, paragraph
from scenarios.programmes import figures, tables
from scenarios.programmes.figures import Series
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report import answers
from scenarios.programmes.report.analyses import analysis_panels
from scenarios.programmes.report.maps import cartography_panels
from scenarios.programmes.report.reasons import key_to_reasons
from scenarios.programmes.schema.outcome import (
    Method,
)

SHOWN = {Method.OPTIMISED.value: Method.OPTIMISED.label, Method.RANKING.value: Method.RANKING.label}


def document(saved: SavedProgramme, reading: Reading) -> Document:
    if reading.medium != "page":
        reading = Reading(reading.medium)
    method, _links = _pick_method(reading, "")
    panels = [
        *_targets(saved),
        *(cartography_panels(saved) if reading.medium == "pdf" else ()),
        *_trajectories(saved, reading),
        *_fans(saved, reading),
        *analysis_panels(saved, reading),
        *_lines(saved, reading),
        *_assumptions(saved, reading),
    ]
    return Document(
        answer=answers.answer(saved),
        notices=answers.notices(saved, method),
        tiles=answers.tiles(saved),
        panels=panels,
        buttons=[_map_link(saved, method)],
    )


def _pick_method(reading: Reading, anchor: str) -> tuple[Method, list[Link]]:
    code, links = reading.pick("method", SHOWN, anchor)
    return Method(code), links


def _map_link(saved: SavedProgramme, method: Method) -> Link:
    shown = saved.scenario.assessments.filter(method=method).values_list("pk", flat=True).first()
    query = f"stake={saved.inputs.stake}&year={saved.outcome.years[-1]}&compare=on"
    url = f"{saved.network.url('risk')}?{query}&programme_2={shown}"
    return Link(_("See it on the map"), url)


def _targets(saved: SavedProgramme) -> Iterator[Panel]:
    if saved.outcome.targets:
        note = _(
            "Expected values are those of the worst year that the target covers. Meeting a target "
            "on average is not meeting it surely: the chance says how surely, with its sampling "
            "range at 95 %."
        )
        yield Panel(_("Targets"), table=tables.targets_table(saved), note=note, is_wide=True)


def _trajectories(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    outcome, is_page = saved.outcome, reading.medium == "page"
    method, links = _pick_method(reading, "spend")
    yield Panel(
        _("Spend against the budget"),
        figures.spend_chart(saved, method),
        choices=[links],
        anchor="spend",
    )

    series: dict[str, tuple[str, str, Series]] = {
        "high_risks": (
            answers.high_risks_label(saved),
            _("Components, expected"),
            lambda result: result.high_risks,
        ),
        "high_risk_area_m2": (
            _("Their deck area"),
            _("m² of deck, expected"),
            lambda result: result.high_risk_area_m2,
        ),
        "exposure_by_year": (
            _("Exposure"),
            _("Sum of criticalities"),
            lambda result: result.exposure_by_year,
        ),
    }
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
    yield Panel(_("Bands: %s") % label, figures.bands_chart(saved, method))
    grades = {str(number): totals for number, totals in enumerate(outcome.methods[method].grades)}
    names = {code: _(totals.scale).partition(" (")[0] for code, totals in grades.items()}
    scale, scales = reading.pick("scale", names, "grades")
    measure, measures = reading.pick("measure", {"count": _("Count"), "area": _("Area")}, "grades")
    yield Panel(
        _("Grades: %s") % (label if is_page else names[scale]),
        figures.grades_chart(outcome.years, grades[scale], measure),
        choices=[scales, measures] if scales[1:] else [measures],
        anchor="grades",
    )
    yield Panel(
        _("Cost to reach the target state"),
        figures.trajectory_chart(saved, lambda result: result.backlog),
        note=_(
            "The backlog: what it would cost to mend all that is worse than its handback target."
        ),
        is_wide=is_page and not outcome.methods[method].simulation,
    )


def _fans(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    outcome, years = saved.outcome, saved.outcome.years
    if not outcome.optimised.simulation:
        return
    fans: dict[str, tuple[str, str, tuple[list[int], float] | None]] = {}
    for number, target in enumerate(outcome.targets):
        limit = years[outcome.steps_of(target)], target.limit
        unit = str(target.unit.label)
        fans[f"target_{number}"] = _("Target %s") % (number + 1), unit, limit
    fans["high_risks"] = answers.high_risks_label(saved), _("Components"), None
    if not saved.is_for_contract:
        fans["moderate"] = _("Moderate"), _("Components"), None
        fans["low"] = _("Low"), _("Components"), None
    fans |= {"spend": (_("Spend"), "", None), "backlog": (_("Backlog"), "", None)}
    chosen, links = reading.pick("fan", {name: fan[0] for name, fan in fans.items()}, "fans")
    is_page = reading.medium == "page"
    printed = [name for name in fans if name not in ("low", "moderate")]
    for name in [chosen] if is_page else printed:
        label, y_title, line = fans[name]
        yield Panel(
            _("Futures") if is_page else _("Futures: %s") % label,
            figures.fan_chart(saved, name, y_title, line),
            note=_("Each line is the median; nine futures in ten lie in its shaded range."),
            choices=[links],
            anchor="fans",
        )


def _lines(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    method, methods = _pick_method(reading, "years")
    high_risks = answers.high_risks_label(saved)
    yield Panel(
        _("Year by year"),
        table=tables.years_table(saved, method, high_risks),
        note=_(
            "Future grades are uncertain. Named works are those needed if each component is in its "
            "most likely grade, counted here at price × chance. The provision pays for needs that "
            "have not appeared yet."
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
        table=tables.LineTable(works, saved, exclude=unseen),
        note=paragraph(key_to_reasons(saved), advice if reading.medium == "page" else ""),
        choices=[links],
        is_wide=True,
        anchor="works",
    )
    yield Panel(
        _("Unfunded needs"),
        table=tables.needs_table(saved.scenario.lines.all(), saved, unseen),
        note=_(
            "Components for which the optimised programme names no works, though some suit their "
            "likely grade; each in the year in which it comes nearest to being funded."
        ),
        is_wide=True,
        anchor="needs",
    )
    if reading.medium == "xlsx":
        for other in (Method.RANKING, Method.NO_WORKS):
            table = tables.years_table(saved, other, high_risks)
            yield Panel(_("Year by year: %s") % other.label, table=table)
        ranked = tables.LineTable(
            saved.scenario.works.filter(method=Method.RANKING), saved, "ranked"
        )
        yield Panel(_("Named works: %s") % Method.RANKING.label, table=ranked)
        yield Panel(
            _("Indicator history"),
            table=tables.IndicatorTable(saved),
            note=_("Each component's median indicator under the optimised programme."),
        )


def _assumptions(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    context = {
        "network": saved.network,
        "scenario": saved.scenario,
        "outcome": saved.outcome,
        "assumptions": saved.assumptions,
        "inputs": saved.inputs,
        "stake": saved.inputs.stake,
    }
    lines = list_items("programmes/assumptions.html", context)
    yield Panel(_("Assumptions"), lines=lines, is_wide=True)
    yield Panel(_("Limits"), lines=list_items("programmes/limits.html", context), is_wide=True)
    yield Panel(_("Costs used"), table=tables.costs_table(saved), is_wide=True, is_folded=True)
