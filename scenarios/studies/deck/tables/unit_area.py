"""The tables of a m² of deck: its repairs, its policy, its lives and how it ages."""

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from bridgeapp.ui.tables import ChipColumn, NetworkTable, NumberColumn, PercentColumn
from scenarios.models import Scenario
from scenarios.questions.tables import result_table
from scenarios.studies.deck.report import words


def grade_column(scenario: Scenario, title: str = "") -> ChipColumn:
    labels = words.state_labels(scenario)
    shades = [*map(colours.grade_colour, scenario.outcome["indicators"]), colours.INK]
    return ChipColumn(title or _("Grade"), describe=lambda place: (labels[place], shades[place]))


def _unit_column(scenario: Scenario, title: str) -> NumberColumn:
    return NumberColumn(words.in_currency(title, scenario), decimals=1)


def repairs_table(scenario: Scenario) -> NetworkTable:
    columns = {
        "rank": tables.Column(_("Rank")),
        "class": grade_column(scenario),
        "result": grade_column(scenario, _("After")),
        "cost": _unit_column(scenario, _("Cost (¤/m²)")),
        "upkeep_saved": _unit_column(scenario, _("Upkeep saved (¤/m²)")),
        "user_benefit": _unit_column(scenario, _("Users' gain (¤/m²)")),
        "net": _unit_column(scenario, _("Net gain (¤/m²)")),
        "return": PercentColumn(_("Return")),
    }
    rows = [row | {"rank": rank} for rank, row in enumerate(scenario.outcome["repairs"], start=1)]
    return result_table(scenario, "repairs", columns, rows)


def policy_table(scenario: Scenario) -> NetworkTable:
    columns = {
        "class": grade_column(scenario),
        "share": PercentColumn(_("Benefit kept")),
        "upkeep": _unit_column(scenario, _("Upkeep (¤/m² a year)")),
        "action": tables.Column(_("Best action")),
        "value": _unit_column(scenario, _("Value (¤/m²)")),
        "gain": _unit_column(scenario, _("Gain over waiting (¤/m²)")),
    }
    rows = [
        row | {"class": place, "action": str(words.ACTIONS[row["action"]])}
        for place, row in enumerate(scenario.outcome["policy"])
    ]
    if words.is_of_network(scenario):
        titles = _("Decks to leave"), _("To repair"), _("To rebuild")
        columns |= {f"count_{action}": NumberColumn(each) for action, each in enumerate(titles)}
        for row, counts in zip(rows, scenario.outcome["funding"]["by_class"], strict=False):
            row |= {f"count_{action}": count for action, count in enumerate(counts)}
    return result_table(scenario, "policy", columns, rows)


def sequences_table(scenario: Scenario) -> NetworkTable:
    columns = {
        "ratings": tables.Column(_("Repairs at the ratings")),
        "years": tables.Column(_("At the ages")),
        "life": NumberColumn(_("Life (years)")),
        "benefits": _unit_column(scenario, _("Benefits (¤/m²)")),
        "costs": _unit_column(scenario, _("Repairs and upkeep (¤/m²)")),
        "gain": _unit_column(scenario, _("Gain over no repair (¤/m²)")),
    }
    rows = [
        row | {name: ", ".join(map(str, row[name])) for name in ("ratings", "years")}
        for row in scenario.outcome["lines"]["sequences"]
    ]
    return result_table(scenario, "sequences", columns, rows)


def lives_table(scenario: Scenario) -> NetworkTable:
    columns = {
        "name": tables.Column(_("Deck")),
        "years": NumberColumn(_("Years followed")),
        "benefits": _unit_column(scenario, _("Benefits (¤/m²)")),
        "construction": _unit_column(scenario, _("Construction (¤/m²)")),
        "works": _unit_column(scenario, _("Later works (¤/m²)")),
        "upkeep": _unit_column(scenario, _("Upkeep (¤/m²)")),
        "balance": _unit_column(scenario, _("Balance (¤/m²)")),
    }
    lives = scenario.outcome["lines"]["lives"]
    rows = [
        lives[code] | {"name": str(name), "years": len(lives[code]["ratings"])}
        for code, name in words.LIVES.items()
    ]
    return result_table(scenario, "lives", columns, rows)


def ageing_table(scenario: Scenario) -> NetworkTable:
    evidence, labels = scenario.assumptions, scenario.outcome["labels"]
    columns = {"name": tables.Column(_("Family")), "decks": NumberColumn(_("Decks"))}
    for place, label in enumerate(labels):
        title = label if evidence["is_fitted"][place] else f"{label} †"
        columns[f"in_{place}"] = NumberColumn(title, decimals=1)
    rows = [
        {"name": _(each["name"]) if each["name"] else "", "decks": each["decks"]}
        | {f"in_{place}": years for place, years in enumerate(each["years"])}
        for each in evidence["families"]
    ]
    return result_table(scenario, "ageing", columns, rows)
