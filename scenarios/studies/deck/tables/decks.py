"""These tables show whole decks: their ranks, the years that follow, and the varied runs."""

from collections.abc import Iterator, Mapping
from itertools import compress

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import percent
from bridgeapp.ui.tables import MoneyColumn, NetworkTable, NumberColumn, PercentColumn
from inventory.tables.structures import StructureColumn
from scenarios.questions.tables import result_table
from scenarios.studies.deck.models import SavedDeckStudy, StockStudy
from scenarios.studies.deck.schema.choices import (
    ACTION_LABELS,
    FLAG_LABELS,
    RULE_LABELS,
    FundingRule,
)
from scenarios.studies.deck.schema.outcome import DeckColumns, StockForecast
from scenarios.studies.deck.tables.unit_area import grade_column


def _deck_rows(saved: SavedDeckStudy, decks: DeckColumns) -> Iterator[Mapping[str, object]]:
    unit_costs = {repair.condition_class: repair.cost for repair in saved.outcome.repairs}
    for place, condition_class in enumerate(decks.condition_class):
        net, gain, cost = decks.net[place], decks.gain[place], decks.cost[place]
        row = {
            "rank": decks.rank[place],
            "number": decks.number[place],
            "class": condition_class,
            "area_m2": decks.area_m2[place],
            "net": net,
            "return": None if net is None else net / unit_costs[condition_class],
            "action": str(ACTION_LABELS[decks.action[place]]),
            "cost": cost,
            "gain": gain,
            "yield": gain / cost if cost else None,
            "standing": _("Yes") if decks.funded[place] else _("No"),
        }
        if saved.stock:
            row |= {
                "structure": decks.structure[place],
                "number": f"{decks.number[place]} {decks.label[place]}".strip(),
                "benefit": decks.benefit[place],
                "flag": str(FLAG_LABELS.get(decks.flag[place], "")),
                "standing": _("In every run") if decks.firm[place] else row["standing"],
            }
        yield row


def decks_table(
    saved: SavedDeckStudy, decks: DeckColumns, only_funded: bool = False
) -> NetworkTable:
    """List the funded decks with their works, or all decks with what their ranks rest on."""
    is_own = saved.stock is not None
    columns = {
        "rank": tables.Column(_("Rank")),
        "number": StructureColumn("structure") if is_own else tables.Column(_("Deck")),
        "class": grade_column(saved),
        "area_m2": NumberColumn(_("Area (m²)")),
        "benefit": NumberColumn(saved.in_currency(_("Benefit (¤/m² a year)"))),
        "net": NumberColumn(saved.in_currency(_("One repair's gain (¤/m²)"))),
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
        name: column
        for name, column in columns.items()
        if name not in (left_out if is_own else ["benefit", "yield", "flag"])
    }
    rows = _deck_rows(saved, decks)
    if only_funded:
        return result_table(saved.scenario, "funded", columns, compress(rows, decks.funded))
    return result_table(saved.scenario, "decks", columns, rows)


def rules_table(saved: SavedDeckStudy, forecast: StockForecast) -> NetworkTable:
    """Show differences from no works, since the benefits that every rule keeps would swamp them."""
    columns = {
        "name": tables.Column(_("Rule")),
        "works": MoneyColumn(_("Owner: works")),
        "upkeep": MoneyColumn(_("Owner: upkeep saved")),
        "user_benefit": MoneyColumn(_("Users: benefit gained")),
        "left": MoneyColumn(_("Value left at the end")),
        "net": MoneyColumn(_("Net gain")),
    }
    idle, rows = forecast.rules[FundingRule.NO_WORKS].present, []
    for rule in (FundingRule.POLICY, FundingRule.WORST_FIRST):
        present = forecast.rules[rule].present
        rows.append(
            {
                "name": str(RULE_LABELS[rule]),
                "works": present.works - idle.works,
                "upkeep": idle.upkeep - present.upkeep,
                "user_benefit": present.user_benefit - idle.user_benefit,
                "left": present.left - idle.left,
                "net": present.net - idle.net,
            }
        )
    return result_table(saved.scenario, "rules", columns, rows)


def years_table(saved: SavedDeckStudy, stock: StockStudy) -> NetworkTable:
    forecast = stock.forecast.rules[FundingRule.POLICY]
    columns = {
        "year": tables.Column(_("Year")),
        "works": MoneyColumn(_("Owner: works")),
        "upkeep": MoneyColumn(_("Owner: upkeep")),
        "user_benefit": MoneyColumn(_("Users: benefit")),
        "backlog": MoneyColumn(_("Unfunded works")),
        "closed": NumberColumn(_("Closed (m²)")),
    }
    rows = [
        {
            "year": year,
            "works": forecast.works[step],
            "upkeep": forecast.upkeep[step],
            "user_benefit": forecast.user_benefit[step],
            "backlog": forecast.backlog[step],
            "closed": forecast.areas_m2[step][-1],
        }
        for step, year in enumerate(stock.source.followed_years)
    ]
    return result_table(saved.scenario, "years", columns, rows)


def runs_table(saved: SavedDeckStudy, forecast: StockForecast) -> NetworkTable:
    columns = {
        "varied": tables.Column(_("Input")),
        "change": tables.Column(_("Change"), order_by="factor"),
        "funded": NumberColumn(_("Decks funded")),
        "kept": NumberColumn(_("Of which in this list")),
        "cost": MoneyColumn(_("Cost")),
        "gain": MoneyColumn(_("Gain over waiting")),
    }
    rows = [
        dict(run)
        | {"varied": str(run.varied.label)}
        | {"change": ("+" if run.factor > 1 else "−") + percent(abs(run.factor - 1))}
        for run in forecast.runs
    ]
    return result_table(saved.scenario, "runs", columns, rows)
