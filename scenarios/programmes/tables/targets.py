"""These tables say how near a programme comes to its targets, and how near it could."""

import django_tables2 as tables
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import percent, percent_ends
from bridgeapp.ui.tables import (
    RIGHT,
    NetworkTable,
    WrittenColumn,
    table_of,
)
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.outcome import (
    Chance,
)
from scenarios.programmes.schema.targets import describe_target, write_in_unit


def chance_in_words(chance: Chance) -> str:
    low, high = percent_ends(chance.low, chance.high)
    return f"{percent(chance.value)} ({low} – {high})"


def targets_table(saved: SavedProgramme) -> NetworkTable:
    outcome, years = saved.outcome, saved.outcome.years
    columns = {"target": tables.Column(_("Target")), "force": tables.Column(_("Force"))}
    methods = dict(reversed(outcome.methods.items()))
    for method, result in methods.items():
        columns[method.value] = tables.Column(_("%s: expected") % method.label, attrs=RIGHT)
        if result.simulation:
            columns[f"{method}_chance"] = tables.Column(_("Chance met"), attrs=RIGHT)
    rows = []
    for number, target in enumerate(outcome.targets):
        row = {"target": describe_target(target, years[-1]), "force": str(target.force.label)}
        for method, result in methods.items():
            worst = target.worst_of(result.targets[number][outcome.steps_of(target)])
            row[method.value] = write_in_unit(target, worst)
            if result.simulation:
                row[f"{method}_chance"] = chance_in_words(result.simulation.chances[number])
        rows.append(row)
    return table_of("targets", columns, rows, saved.network, orderable=False)


def reach_table(saved: SavedProgramme) -> NetworkTable:
    """Return the targets of a programme of projects, beside what unlimited money reaches."""
    outcome, result = saved.outcome, saved.outcome.optimised
    columns = {
        "target": tables.Column(_("Target"), attrs={"td": {"class": "prose"}}),
        "force": tables.Column(_("Force")),
        "expected": WrittenColumn(_("Expected"), attrs=RIGHT),
        "verdict": tables.Column(_("On average")),
        "chance": WrittenColumn(_("Chance met"), attrs=RIGHT),
        "prompt": WrittenColumn(_("Acting as soon as a need is seen"), attrs=RIGHT),
        "floor": WrittenColumn(_("Floor"), attrs=RIGHT),
    }
    rows = []
    for number, target in enumerate(outcome.targets):
        reach = result.reach[number]
        values = {
            "expected": target.worst_of(result.targets[number][outcome.steps_of(target)]),
            "prompt": reach.prompt,
            "floor": reach.floor,
        }
        row: dict[str, object] = {
            "target": describe_target(target, outcome.years[-1]),
            "force": str(target.force.label),
            "verdict": gettext("Met") if result.meets[number] else gettext("Missed"),
            **{name: (write_in_unit(target, value), value) for name, value in values.items()},
        }
        if result.simulation:
            chance = result.simulation.chances[number]
            row["chance"] = chance_in_words(chance), chance.value
        rows.append(row)
    if not result.simulation:
        del columns["chance"]
    return table_of("targets", columns, rows, saved.network, orderable=False)
