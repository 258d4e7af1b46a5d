"""Works programmes are listed and compared by these figures, and by the works that moved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import django_tables2 as tables
import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import Panel
from bridgeapp.ui.formats import number, percent, plural_count, short_money
from bridgeapp.ui.tables import MoneyColumn
from inventory.tables.structures import StructureColumn
from scenarios.programmes.models import Line, SavedProgramme
from scenarios.programmes.report import answers
from scenarios.programmes.schema.outcome import (
    Method,
)
from scenarios.programmes.schema.targets import describe_target
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.questions.tables import result_table
from scenarios.risk.models import VIEWS


def summary(saved: SavedProgramme) -> ScenarioSummary:
    outcome, years = saved.outcome, saved.outcome.years
    result, label = outcome.optimised, answers.high_risks_label(saved)
    count = number(result.high_risks[-1])
    text = (
        _("%(budget)s a year, %(count)s off target in %(year)s")
        if saved.is_for_contract
        else ngettext(
            "%(budget)s a year, %(count)s high risk in %(year)s",
            "%(budget)s a year, %(count)s high risks in %(year)s",
            plural_count(count),
        )
    )
    gist = text % {
        "budget": short_money(saved.outcome.mean_budget, saved.currency),
        "count": count,
        "year": years[-1],
    }
    if chance := saved.outcome.optimised.chance:
        gist += ", " + _("%s chance of meeting the targets") % percent(chance.value)
    untouched = outcome.no_works.exposure_by_year
    removed = np.subtract(untouched, result.exposure_by_year)
    curves = [
        Curve(_("Spend"), years, result.spend, "", is_money=True),
        Curve(label, years, result.high_risks, _("Components, expected")),
        Curve(_("Exposure removed"), years, removed.tolist(), _("Sum of criticalities")),
        Curve(_("Cost to reach the target state"), years, result.backlog, "", is_money=True),
    ]
    return ScenarioSummary(gist, list(_measures(saved, label)), curves)


def _measures(saved: SavedProgramme, label: str) -> Iterator[Measure]:
    outcome, years = saved.outcome, saved.outcome.years
    result = outcome.optimised
    at_end = _("%s at the end") % label
    yield Measure(_("Stake"), str(dict(VIEWS)[saved.inputs.stake]))
    yield Measure(_("Years"), f"{years[0]}–{years[-1]}")
    yield Measure(_("Components planned"), saved.assumptions.components)
    yield Measure(_("Yearly budget"), saved.outcome.mean_budget, "money")
    yield Measure(_("Expected spend"), sum(result.spend), "money")
    yield Measure(_("Present cost"), result.present_cost, "money")
    yield Measure(at_end, result.high_risks[-1], decimals=1)
    for method in (Method.RANKING, Method.NO_WORKS):
        yield Measure(
            f"{at_end} · {method.label}", outcome.methods[method].high_risks[-1], decimals=1
        )
    yield Measure(_("Exposure"), result.exposure)
    yield Measure(_("Backlog at the end"), result.backlog[-1], "money")
    yield Measure(_("Named works"), result.named_works)
    if not (simulated := result.simulation):
        return
    groups, means = simulated.groups, simulated.means
    yield Measure(
        _("Simulated: %s") % at_end, means["high_risks"][-1], "number", 1, groups.high_risks
    )
    yield Measure(
        _("Simulated: %s") % _("Backlog at the end"),
        means["backlog"][-1],
        "money",
        0,
        groups.backlog,
    )
    if simulated.chance:
        # Chances are compared only where the targets are the same, so the label spells them out.
        aims = _("; ").join(describe_target(target, years[-1]) for target in outcome.targets)
        chance = simulated.chance.value
        yield Measure(_("Chance met: %s") % aims, chance, "percent", 1, groups.chance)


def moved_works(compared: Sequence[SavedProgramme]) -> list[Panel]:
    """List the components whose named works differ between the optimised programmes."""
    scenarios = [saved.scenario for saved in compared]
    lines = Line.objects.filter(scenario__in=scenarios, method=Method.OPTIMISED, is_funded=True)
    by_component: dict[Any, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
    names = ("scenario", "structure", "number", "kind", "label", "year", "action", "price")
    for line in lines.values_list(*names, named=True):
        by_component[line[1:5]][line.scenario].append(line)
    rows: list[dict[str, Any]] = []
    for (structure, name, kind, label), planned in by_component.items():
        cells = [
            _("; ").join(f"{line.year} {_(line.action)}" for line in planned[scenario.pk])
            for scenario in scenarios
        ]
        if len(set(cells)) > 1:
            row = {"structure": structure, "number": name, "kind": f"{_(kind)} {label}".strip()}
            row["price"] = max(sum(line.price for line in own) for own in planned.values())
            rows.append(row | {f"works_{place}": cell for place, cell in enumerate(cells)})
    columns = {
        "number": StructureColumn("structure"),
        "kind": tables.Column(_("Component")),
        **{
            f"works_{place}": tables.Column(scenario.name)
            for place, scenario in enumerate(scenarios)
        },
        "price": MoneyColumn(_("Highest price")),
    }
    rows.sort(key=lambda row: -row["price"])
    note = _("Components whose named works differ: %(moved)s; are the same: %(same)s.")
    return [
        Panel(
            _("Works that moved"),
            table=result_table(scenarios[0], "moved", columns, rows),
            note=note % {"moved": number(len(rows)), "same": number(len(by_component) - len(rows))},
            is_wide=True,
        )
    ]
