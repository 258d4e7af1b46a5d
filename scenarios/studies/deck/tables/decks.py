"""The tables of whole decks: their ranks, the years that follow, and the varied runs."""

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import percent
from bridgeapp.ui.tables import MoneyColumn, NetworkTable, NumberColumn, PercentColumn
from inventory.tables.structures import StructureColumn
from models_engine.studies.deck import Rule
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.questions.tables import result_table
from scenarios.studies.deck.report import words
from scenarios.studies.deck.tables.unit_area import grade_column


def _deck_rows(scenario: Scenario) -> list[Values]:
    stored = scenario.outcome["funding"]["decks"]
    costs = {each["class"]: each["cost"] for each in scenario.outcome["repairs"]}
    rows = [dict(zip(stored, each, strict=True)) for each in zip(*stored.values(), strict=True)]
    for row in rows:
        funded = _("In every run") if row.get("firm") else _("Yes")
        row |= {
            "number": f"{row['number']} {row.get('label', '')}".strip(),
            "action": str(words.ACTIONS[row["action"]]),
            "yield": row["gain"] / row["cost"] if row["cost"] else None,
            "return": None if row["net"] is None else row["net"] / costs[row["class"]],
            "standing": funded if row["funded"] else _("No"),
            "flag": str(words.FLAGS.get(row.get("flag", ""), "")),
        }
    return rows


def decks_table(scenario: Scenario, only_funded: bool = False) -> NetworkTable:
    """The funded list gives the works; the full list, what their ranks rest on."""
    is_own = words.is_of_network(scenario)
    columns = {
        "rank": tables.Column(_("Rank")),
        "number": StructureColumn("structure") if is_own else tables.Column(_("Deck")),
        "class": grade_column(scenario),
        "area_m2": NumberColumn(_("Area (m²)")),
        "benefit": NumberColumn(words.in_currency(_("Benefit (¤/m² a year)"), scenario)),
        "net": NumberColumn(words.in_currency(_("One repair's gain (¤/m²)"), scenario)),
        "return": PercentColumn(_("Its return")),
        "action": tables.Column(_("Works")),
        "cost": MoneyColumn(_("Cost")),
        "gain": MoneyColumn(_("Gain over waiting") if is_own else _("Net gain")),
        "yield": PercentColumn(_("Gain ÷ cost")),
        "standing": tables.Column(_("Funded")),
        "flag": tables.Column(_("Flag"), default=""),
    }
    left_out = ["benefit", "net", "return"] if only_funded else ["area_m2", "gain"]
    columns = {
        name: each
        for name, each in columns.items()
        if name not in (left_out if is_own else ["benefit", "yield", "flag"])
    }
    rows = [row for row in _deck_rows(scenario) if row["funded"] or not only_funded]
    name = "funded" if only_funded else "decks"
    return result_table(scenario, name, columns, rows)


def rules_table(scenario: Scenario) -> NetworkTable:
    """Differences from no works, since benefits that every rule keeps would swamp them."""
    columns = {
        "name": tables.Column(_("Rule")),
        "works": MoneyColumn(_("Owner: works")),
        "upkeep": MoneyColumn(_("Owner: upkeep saved")),
        "user_benefit": MoneyColumn(_("Users: benefit gained")),
        "left": MoneyColumn(_("Value left at the end")),
        "net": MoneyColumn(_("Net gain")),
    }
    rules, rows = scenario.outcome["funding"]["rules"], []
    idle = rules[Rule.NO_WORKS]["present"]
    for rule in (Rule.POLICY, Rule.WORST_FIRST):
        row = {name: value - idle[name] for name, value in rules[rule]["present"].items()}
        rows.append(row | {"name": str(words.RULES[rule]), "upkeep": -row["upkeep"]})
    return result_table(scenario, "rules", columns, rows)


def years_table(scenario: Scenario) -> NetworkTable:
    path = scenario.outcome["funding"]["rules"][Rule.POLICY]
    columns = {
        "works": MoneyColumn(_("Owner: works")),
        "upkeep": MoneyColumn(_("Owner: upkeep")),
        "user_benefit": MoneyColumn(_("Users: benefit")),
        "backlog": MoneyColumn(_("Backlog")),
    }
    rows = [
        {"year": year, "closed": path["areas_m2"][step][-1]}
        | {name: path[name][step] for name in columns}
        for step, year in enumerate(words.years_of(scenario))
    ]
    shown = {"year": tables.Column(_("Year")), **columns, "closed": NumberColumn(_("Closed (m²)"))}
    return result_table(scenario, "years", shown, rows)


def runs_table(scenario: Scenario) -> NetworkTable:
    columns = {
        "varied": tables.Column(_("Input")),
        "change": tables.Column(_("Change"), order_by="factor"),
        "funded": NumberColumn(_("Decks funded")),
        "kept": NumberColumn(_("Of which in this list")),
        "cost": MoneyColumn(_("Cost")),
        "gain": MoneyColumn(_("Gain over waiting")),
    }
    rows = [
        row
        | {"varied": str(words.VARIED[row["varied"]])}
        | {"change": ("+" if row["factor"] > 1 else "−") + percent(abs(row["factor"] - 1))}
        for row in scenario.outcome["funding"]["runs"]
    ]
    return result_table(scenario, "runs", columns, rows)
