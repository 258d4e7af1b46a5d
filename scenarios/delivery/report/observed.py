"""The condition that inspections have found is drawn over the fan that was approved."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui import charts, colours
from bridgeapp.ui.documents import Panel
from inventory.perimeters.selection import ids_within
from scenarios.delivery.services.plans import planned_ids
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.shares import leading_shares
from scenarios.programmes.schema.inputs import CLASS_PREFIX, TargetUnit
from scenarios.programmes.schema.outcome import StatedTarget, Yearly
from scenarios.programmes.schema.targets import describe_target, unit_of
from scenarios.risk.services.totals import observed_shares
from scenarios.risk.shares import range_of

PAST_YEARS = 4


def observed_panels(saved: SavedProgramme) -> list[Panel]:
    panels = list(_of_targets(saved))
    for share in [] if panels else leading_shares(saved)[:1]:
        expected = [100 * value for value in share.of(saved.outcome.optimised)]
        forecast = [_expected(saved, expected)]
        seen = _seen(saved, planned_ids(saved), share.keys[0], share.is_floor, by_area=True)
        panels.append(_panel(saved, share.label, [*forecast, seen], _("% of deck area")))
    return panels


def _of_targets(saved: SavedProgramme) -> Iterator[Panel]:
    outcome, result = saved.outcome, saved.outcome.optimised
    for number, target in enumerate(outcome.targets):
        if not target.state.startswith(CLASS_PREFIX) or target.unit == TargetUnit.COUNT:
            continue
        traces = [_expected(saved, result.targets[number])]
        if result.simulation:
            low, _median, high = result.simulation.fans[f"target_{number}"]
            traces.insert(0, charts.band(outcome.years, low, high, colours.ACCENT))
        years = outcome.years[outcome.steps_of(target)]
        traces.append(charts.limit_line(_("Target"), years, [target.limit] * len(years)))
        by_area = target.unit == TargetUnit.AREA
        traces.append(_seen(saved, _ids(saved, target), target.grade, target.is_floor, by_area))
        yield _panel(saved, describe_target(target, outcome.years[-1]), traces, unit_of(target))


def _ids(saved: SavedProgramme, target: StatedTarget) -> set[int] | None:
    ids = planned_ids(saved)
    try:
        scope = ids_within(saved.network, target.scope)
    except UserError:
        return set()
    return scope if ids is None else scope & ids


def _expected(saved: SavedProgramme, values: Yearly) -> object:
    return charts.line(_("Expected at approval"), saved.outcome.years, values, colours.ACCENT)


def _seen(
    saved: SavedProgramme, ids: set[int] | None, key: str, is_floor: bool, by_area: bool
) -> object:
    observed = observed_shares(saved.network, ids)
    shares = observed.by_area if by_area else observed.by_count
    keys = range_of(observed.classes, key, is_floor).keys if key in shares else ()
    points = {
        year: sum(shares[class_key][step] for class_key in keys)
        for step, year in enumerate(observed.years if keys else ())
        if year >= saved.outcome.years[0] - PAST_YEARS
    }
    return charts.dots(_("Observed"), points, points.values(), colours.INK, 8)


def _panel(saved: SavedProgramme, title: str, traces: list[object], unit: str) -> Panel:
    chart = charts.yearly_figure(traces, unit, ",.1f")
    chart.update_xaxes(type="linear", dtick=1 + len(saved.outcome.years) // 15, tickformat="d")
    note = _(
        "The dots are the grades last seen by the end of each year. They show ageing and works "
        "only once an inspection has, whereas the forecast is of the true condition."
    )
    if saved.outcome.optimised.simulation and len(traces) > 2:
        note += " " + _("At approval, nine futures in ten lay in the shaded range.")
    return Panel(title, chart, note=note, is_wide=True)
