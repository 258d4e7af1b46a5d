"""The bridge chapter of a US state's asset management plan follows 23 CFR 515.9 and 490.411."""

from collections.abc import Iterator
from functools import cached_property

import pandas as pd
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.ui import charts, colours
from bridgeapp.ui.documents import Document, Notice, Panel, Tile, paragraph
from bridgeapp.ui.formats import estimate, number, percent, short_date, short_estimate, short_money
from bridgeapp.ui.units import Units
from inventory.codes import label_of
from inventory.models import Treatment
from scenarios.delivery.papers import sections
from scenarios.delivery.schema import LifeCycleOutcome
from scenarios.delivery.services.life_cycle import life_cycle_of
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import method_label
from scenarios.programmes.schema.outcome import Method
from scenarios.risk.services.totals import structure_totals

GOOD, FAIR, POOR = "good", "fair", "poor"
MOST_POOR = 0.1
TARGET_YEARS, FINANCIAL_YEARS = (2, 4), 10


class HighwaySystem:
    """The bridges of the National Highway System, as the programme stored them."""

    def __init__(self, saved: SavedProgramme) -> None:
        self.saved, sites = saved, saved.scenario.sites.rows
        sites = sites.reindex(columns=[*sites.columns.union(["is_on_nhs", "condition", "area"])])
        self.rows = sites[sites["is_on_nhs"].eq(True) & sites["condition"].isin([GOOD, FAIR, POOR])]
        self.area = float(self.rows["area"].sum())

    @cached_property
    def forecasts(self) -> dict[Method, dict[int, dict[str, float]]]:
        """By method and year, each class has its share of the deck area, from 0 to 1."""
        found = {}
        for assessment in self.saved.scenario.assessments.all():
            totals = structure_totals(assessment, self.saved.inputs.stake, set(self.rows.index))
            found[Method(assessment.method)] = {
                year: {key: shares[step] / 100 for key, shares in totals.shares.items()}
                for step, year in enumerate(totals.years)
            }
        return found


def _share(rows: pd.DataFrame, key: str) -> float:
    return float(rows["area"][rows["condition"] == key].sum() / (rows["area"].sum() or 1))


def bridge_chapter(saved: SavedProgramme, whole: Document) -> Document:
    system, stored = HighwaySystem(saved), life_cycle_of(saved)
    life_cycle = LifeCycleOutcome.from_stored(stored.content)
    computed_on = short_date(timezone.localdate(stored.created_at))
    on_system = (
        [_by_owner(system), _supported_targets(system), _test(system)] if system.area else []
    )
    return Document(
        answer=_answer(system),
        notices=[Notice(sections.no_official_standing()), *whole.notices],
        tiles=list(_tiles(system)),
        panels=[
            *on_system,
            *sections.targets_panels(
                saved, [_("The gap is what the programme leaves to each target.")]
            ),
            *_strategies(saved, life_cycle, computed_on),
            sections.register_panel(saved),
            _financial_plan(saved, life_cycle),
        ],
        annexes=[*sections.record_panels(saved), *sections.method_panels(whole)],
    )


def _answer(system: HighwaySystem) -> str:
    if not system.area:
        return _(
            "This result knows of no graded bridge on the NHS. Load a file that has item 104, then "
            "copy the programme."
        )
    text = _("As last inspected, %(good)s of the NHS deck area is Good and %(poor)s is Poor.")
    seen = {key: percent(_share(system.rows, key), 1) for key in (GOOD, POOR)}
    forecast = system.forecasts[Method.OPTIMISED]
    over = [str(year) for year, shares in forecast.items() if shares[POOR] > MOST_POOR]
    verdict = _("With this programme, Poor is expected to stay within 10 %% up to %s.") % max(
        forecast
    )
    if over:
        verdict = _("With this programme, Poor is expected to exceed 10 %% in: %s.") % ", ".join(
            over
        )
    return paragraph(text % seen, verdict)


def _tiles(system: HighwaySystem) -> Iterator[Tile]:
    saved = system.saved
    if system.area:
        area = _("%s sq ft of deck") % number(Units.US.shown(system.area, "m²"))
        yield Tile(_("NHS bridges"), number(len(system.rows)), area)
        for key, label in ((GOOD, _("Good")), (POOR, _("Poor"))):
            yield Tile(label, percent(_share(system.rows, key), 1), _("of the NHS deck area"))
    yield Tile(_("Yearly budget"), short_money(saved.outcome.mean_budget, saved.currency))


def _by_owner(system: HighwaySystem) -> Panel:
    groups = [
        (label_of("owner", str(owner)) if owner else _("Unknown"), rows)
        for owner, rows in system.rows.groupby("owner")
    ]
    rows = [
        (
            owner,
            number(len(own)),
            number(Units.US.shown(own["area"].sum(), "m²")),
            *(percent(_share(own, key), 1) for key in (GOOD, FAIR, POOR)),
        )
        for owner, own in [*groups, (_("Total"), system.rows)]
    ]
    headers = [_("Owner"), _("Bridges"), _("Deck (sq ft)"), _("Good"), _("Fair"), _("Poor")]
    note = _("Shares are of deck area, as last inspected.")
    if outside := int((~system.rows["is_planned"]).sum()):
        text = _("NHS bridges outside this programme, forecast with no works: %s.")
        note = f"{note} {text % number(outside)}"
    table = sections.printed_table(system.saved, headers, rows)
    return Panel(_("NHS bridges by owner"), table=table, note=note)


def _supported_targets(system: HighwaySystem) -> Panel:
    forecast, first = system.forecasts[Method.OPTIMISED], system.saved.outcome.years[0]
    rows: list[tuple[object, ...]] = [
        (_("Last observed"), *(percent(_share(system.rows, key), 1) for key in (GOOD, POOR)))
    ]
    for span in TARGET_YEARS:
        if shares := forecast.get(first + span - 1):
            label = _("%(span)s-year (%(year)s)") % {"span": span, "year": first + span - 1}
            rows.append((label, percent(shares[GOOD], 1), percent(shares[POOR], 1)))
    said = _(
        "These are the shares of NHS deck area that the programme is expected to give, counted "
        "from its first year. A target set at such a share is met about one time in two."
    )
    table = sections.printed_table(system.saved, [_("Period"), _("Good"), _("Poor")], rows)
    return Panel(
        _("2- and 4-year targets that the programme supports"), paragraphs=[said], table=table
    )


def _test(system: HighwaySystem) -> Panel:
    planned, idle = (system.forecasts[method] for method in (Method.OPTIMISED, Method.NO_WORKS))
    rows = [
        (
            year,
            *(percent(value, 1) for value in (shares[GOOD], shares[POOR], idle[year][POOR])),
            _("Met") if shares[POOR] <= MOST_POOR else _("Missed"),
        )
        for year, shares in planned.items()
    ]
    headers = [_("Year"), _("Good"), _("Poor"), _("Poor, with no works"), _("Test")]
    said = _(
        "At most a tenth of the NHS deck area may be Poor (23 CFR 490.411). The penalty follows "
        "three years in a row above it. These are expected shares."
    )
    table = sections.printed_table(system.saved, headers, rows)
    return Panel(_("The test of 10 per cent"), paragraphs=[said], table=table)


def _strategies(saved: SavedProgramme, found: LifeCycleOutcome, day: str) -> Iterator[Panel]:
    labels = {method: method_label(saved, method) for method in reversed(Method)}
    labels[Method.OPTIMISED] = _("This programme")
    rows = []
    for method, label in labels.items():
        own = found.strategies[method]
        spend = sum(map(sum, own.spend_by_work_type.values()))
        poor = own.shares[POOR]
        shares = (own.shares[GOOD][-1], poor[-1], sum(poor) / len(poor))
        costs = (short_estimate(value, saved.currency) for value in (spend, own.present_cost))
        rows.append((label, *costs, *(percent(share / 100, 1) for share in shares)))
    said = _(
        "Each strategy has the programme's budgets, and its last one from then on. After its own "
        "years the programme follows benefit/cost. Figures cover its whole perimeter, and are "
        "means "
        "of %(futures)s futures simulated on %(day)s, so they differ slightly from its exact ones."
    )
    headers = [_("Strategy"), _("Expected spend"), _("Present cost")]
    headers += [_("Good at the end"), _("Poor at the end"), _("Poor on average")]
    span = {"first": found.years[0], "last": found.years[-1]}
    yield Panel(
        _("Life-cycle strategies, %(first)s to %(last)s") % span,
        paragraphs=[said % {"futures": number(found.futures), "day": day}],
        table=sections.printed_table(saved, headers, rows),
    )
    for key, title in ((GOOD, _("Good")), (POOR, _("Poor"))):
        traces = [
            charts.line(
                label, found.years, found.strategies[method].shares[key], colours.PROGRAMMES[method]
            )
            for method, label in labels.items()
        ]
        yield Panel(title, charts.yearly_figure(traces, _("% of deck area")))


def _financial_plan(saved: SavedProgramme, found: LifeCycleOutcome) -> Panel:
    outcome, later = saved.outcome, found.strategies[Method.OPTIMISED].spend_by_work_type
    own, rows = outcome.optimised.spend_by_work_type, []
    for step, year in enumerate(range(outcome.years[0], outcome.years[0] + FINANCIAL_YEARS)):
        if year in outcome.years:
            amounts = [own[work_type][step] for work_type in Treatment.WorkType]
        elif year in found.years:
            amounts = [
                later[work_type][found.years.index(year)] for work_type in Treatment.WorkType
            ]
        else:
            continue
        rows.append(
            (year, *(estimate(value, saved.currency) for value in (*amounts, sum(amounts))))
        )
    headers = [_("Year"), *map(str, Treatment.WorkType.labels), _("Total")]
    note = _("New bridges are not planned here, so initial construction is not counted.")
    if len(outcome.years) < FINANCIAL_YEARS:
        text = _("The years after %s come from the life-cycle simulation.")
        note = f"{note} {text % outcome.years[-1]}"
    return Panel(
        _("Ten years by work type"), table=sections.printed_table(saved, headers, rows), note=note
    )
