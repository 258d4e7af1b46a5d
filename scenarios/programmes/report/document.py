"""A works programme's result: for its page, its board paper and its workbook."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items, paragraph
from scenarios.models import Scenario
from scenarios.programmes import figures, tables
from scenarios.programmes.models import Method
from scenarios.programmes.report import answers
from scenarios.programmes.report.analyses import analysis_panels
from scenarios.programmes.report.maps import cartography_panels
from scenarios.programmes.report.reasons import key_to_reasons
from scenarios.programmes.services import targets
from scenarios.risk.models import CONTRACT

SHOWN = {Method.OPTIMISED.value: Method.OPTIMISED.label, Method.RANKING.value: Method.RANKING.label}


def document(scenario: Scenario, reading: Reading) -> Document:
    if reading.medium != "page":
        reading = Reading(reading.medium)
    method, _links = reading.pick("method", SHOWN, "")
    panels = [
        *_targets(scenario),
        *(cartography_panels(scenario) if reading.medium == "pdf" else ()),
        *_trajectories(scenario, reading),
        *_fans(scenario, reading),
        *analysis_panels(scenario, reading),
        *_lines(scenario, reading),
        *_assumptions(scenario, reading),
    ]
    return Document(
        answer=answers.answer(scenario),
        notices=answers.notices(scenario, method),
        tiles=answers.tiles(scenario),
        panels=panels,
        buttons=[_map_link(scenario, method)],
    )


def _map_link(scenario: Scenario, method: str) -> Link:
    shown = scenario.assessments.filter(method=method).values_list("pk", flat=True).first()
    query = f"stake={scenario.inputs['stake']}&year={scenario.outcome['years'][-1]}&compare=on"
    url = f"{scenario.network.url('risk')}?{query}&programme_2={shown}"
    return Link(_("See it on the map"), url)


def _targets(scenario: Scenario) -> Iterator[Panel]:
    if scenario.outcome["targets"]:
        note = _(
            "Expected values are those of the worst year that the target covers. Meeting a target "
            "on average is not meeting it surely: the chance says how surely, with its sampling "
            "range at 95 %."
        )
        yield Panel(_("Targets"), table=tables.targets_table(scenario), note=note, is_wide=True)


def _trajectories(scenario: Scenario, reading: Reading) -> Iterator[Panel]:
    outcome, is_page = scenario.outcome, reading.medium == "page"
    method, links = reading.pick("method", SHOWN, "spend")
    yield Panel(
        _("Spend against the budget"),
        figures.spend_chart(scenario, method),
        choices=[links],
        anchor="spend",
    )

    series = {
        "high_risks": (answers.high_risks_label(scenario), _("Components, expected")),
        "high_risk_area_m2": (_("Their deck area"), _("m² of deck, expected")),
        "exposure_by_year": (_("Exposure"), _("Sum of criticalities")),
    }
    if scenario.inputs["stake"] == CONTRACT:
        del series["exposure_by_year"]
    chosen, links = reading.pick("risk", {k: each[0] for k, each in series.items()}, "risk")
    for name in [chosen] if is_page else series:
        chart = figures.trajectory_chart(scenario, name, series[name][1])
        if name == "exposure_by_year":
            chart.update_yaxes(rangemode="normal")
        yield Panel(
            _("Risk") if is_page else series[name][0], chart, choices=[links], anchor="risk"
        )

    label = Method(method).label
    yield Panel(_("Bands: %s") % label, figures.bands_chart(scenario, method))
    grades = {str(number): each for number, each in enumerate(outcome[method]["grades"])}
    names = {code: _(each["scale"]).partition(" (")[0] for code, each in grades.items()}
    scale, scales = reading.pick("scale", names, "grades")
    measure, measures = reading.pick("measure", {"count": _("Count"), "area": _("Area")}, "grades")
    yield Panel(
        _("Grades: %s") % (label if is_page else names[scale]),
        figures.grades_chart(outcome["years"], grades[scale], measure),
        choices=[scales, measures] if scales[1:] else [measures],
        anchor="grades",
    )
    yield Panel(
        _("Cost to reach the target state"),
        figures.trajectory_chart(scenario, "backlog"),
        note=_(
            "The backlog: what it would cost to mend all that is worse than its handback target."
        ),
        is_wide=is_page and "simulation" not in outcome[method],
    )


def _fans(scenario: Scenario, reading: Reading) -> Iterator[Panel]:
    outcome, years = scenario.outcome, scenario.outcome["years"]
    if "simulation" not in outcome[Method.OPTIMISED]:
        return
    fans: dict[str, tuple[str, str, Any]] = {}
    for number, each in enumerate(outcome["targets"]):
        limit = years[years.index(each["year"] or years[-1]) :], each["at_most"]
        unit = str(targets.Unit(each["unit"]).label)
        fans[f"target_{number}"] = _("Target %s") % (number + 1), unit, limit
    fans["high_risks"] = answers.high_risks_label(scenario), _("Components"), None
    if scenario.inputs["stake"] != CONTRACT:
        fans["moderate"] = _("Moderate"), _("Components"), None
        fans["low"] = _("Low"), _("Components"), None
    fans |= {"spend": (_("Spend"), "", None), "backlog": (_("Backlog"), "", None)}
    chosen, links = reading.pick("fan", {name: each[0] for name, each in fans.items()}, "fans")
    is_page = reading.medium == "page"
    for name in [chosen] if is_page else [each for each in fans if each not in ("low", "moderate")]:
        label, y_title, limit = fans[name]
        yield Panel(
            _("Futures") if is_page else _("Futures: %s") % label,
            figures.fan_chart(scenario, name, y_title, limit),
            note=_("Each line is the median; nine futures in ten lie in its shaded range."),
            choices=[links],
            anchor="fans",
        )


def _lines(scenario: Scenario, reading: Reading) -> Iterator[Panel]:
    method, methods = reading.pick("method", SHOWN, "years")
    high_risks = answers.high_risks_label(scenario)
    yield Panel(
        _("Year by year"),
        table=tables.years_table(scenario, method, high_risks),
        note=_(
            "Future grades are uncertain. Named works are those needed if each component is in its "
            "most likely grade, counted here at price × chance. The provision pays for needs that "
            "have not appeared yet."
        ),
        choices=[methods],
        is_wide=True,
        anchor="years",
    )
    years = {"": _("All"), **{str(each): each for each in scenario.outcome["years"]}}
    year, links = reading.pick("year", years, "works")
    works = scenario.works.filter(method=method, **({"year": year} if year else {}))
    unseen = {
        "page": ["title"],
        "pdf": ["title", "criticality_after"],
        "xlsx": [],
    }[reading.medium]
    advice = _("Open a line's works to pin it, move it, or record it as done.")
    yield Panel(
        _("Named works: %s") % Method(method).label,
        table=tables.LineTable(works, scenario, exclude=unseen),
        note=paragraph(key_to_reasons(scenario), advice if reading.medium == "page" else ""),
        choices=[links],
        is_wide=True,
        anchor="works",
    )
    yield Panel(
        _("Unfunded needs"),
        table=tables.needs_table(scenario.lines, scenario, unseen),
        note=_(
            "Components for which the optimised programme names no works, though some suit their "
            "likely grade; each in the year in which it comes nearest to being funded."
        ),
        is_wide=True,
        anchor="needs",
    )
    if reading.medium == "xlsx":
        for other in (Method.RANKING, Method.NO_WORKS):
            table = tables.years_table(scenario, other, high_risks)
            yield Panel(_("Year by year: %s") % other.label, table=table)
        ranked = tables.LineTable(scenario.works.filter(method=Method.RANKING), scenario, "ranked")
        yield Panel(_("Named works: %s") % Method.RANKING.label, table=ranked)
        yield Panel(
            _("Indicator history"),
            table=tables.IndicatorTable(scenario),
            note=_("Each component's median indicator under the optimised programme."),
        )


def _assumptions(scenario: Scenario, reading: Reading) -> Iterator[Panel]:
    context = {
        "network": scenario.network,
        "scenario": scenario,
        "inputs": scenario.inputs,
        "stake": scenario.inputs["stake"],
    }
    lines = list_items("programmes/assumptions.html", context)
    yield Panel(_("Assumptions"), lines=lines, is_wide=True)
    yield Panel(_("Limits"), lines=list_items("programmes/limits.html", context), is_wide=True)
    yield Panel(_("Costs used"), table=tables.costs_table(scenario), is_wide=True, is_folded=True)
