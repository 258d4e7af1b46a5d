"""These tables show a m² of deck: its repairs, its policy, its life cycles and its ageing."""

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from bridgeapp.ui.tables import ChipColumn, NetworkTable, NumberColumn, PercentColumn
from scenarios.questions.tables import result_table
from scenarios.studies.deck.models import SavedDeckStudy
from scenarios.studies.deck.schema.assumptions import DeckEvidence
from scenarios.studies.deck.schema.choices import (
    ACTION_LABELS,
    LifeCycleCase,
)


def grade_column(saved: SavedDeckStudy, title: str = "") -> ChipColumn:
    labels = saved.state_labels
    shades = [*map(colours.grade_colour, saved.outcome.indicators), colours.INK]
    return ChipColumn(title or _("Grade"), describe=lambda place: (labels[place], shades[place]))


def _unit_column(saved: SavedDeckStudy, title: str) -> NumberColumn:
    return NumberColumn(saved.in_currency(title), decimals=1)


def repairs_table(saved: SavedDeckStudy) -> NetworkTable:
    columns = {
        "rank": tables.Column(_("Rank")),
        "class": grade_column(saved),
        "result": grade_column(saved, _("After")),
        "cost": _unit_column(saved, _("Cost (¤/m²)")),
        "upkeep_saved": _unit_column(saved, _("Upkeep saved (¤/m²)")),
        "user_benefit": _unit_column(saved, _("Users' gain (¤/m²)")),
        "net": _unit_column(saved, _("Net gain (¤/m²)")),
        "return": PercentColumn(_("Return")),
    }
    rows = [
        dict(repair)
        | {"rank": rank, "class": repair.condition_class, "return": repair.return_on_cost}
        for rank, repair in enumerate(saved.outcome.repairs, start=1)
    ]
    return result_table(saved.scenario, "repairs", columns, rows)


def policy_table(saved: SavedDeckStudy) -> NetworkTable:
    columns = {
        "class": grade_column(saved),
        "share": PercentColumn(_("Benefit kept")),
        "upkeep": _unit_column(saved, _("Upkeep (¤/m² a year)")),
        "action": tables.Column(_("Best action")),
        "value": _unit_column(saved, _("Value (¤/m²)")),
        "gain": _unit_column(saved, _("Gain over waiting (¤/m²)")),
    }
    rows = [
        dict(state) | {"class": place, "action": str(ACTION_LABELS[state.action])}
        for place, state in enumerate(saved.outcome.policy)
    ]
    if saved.stock:
        titles = _("Decks to leave"), _("To repair"), _("To rebuild")
        columns |= {f"count_{action}": NumberColumn(title) for action, title in enumerate(titles)}
        for row, counts in zip(rows, saved.stock.forecast.by_class, strict=False):
            row |= {f"count_{action}": count for action, count in enumerate(counts)}
    return result_table(saved.scenario, "policy", columns, rows)


def sequences_table(saved: SavedDeckStudy) -> NetworkTable:
    columns = {
        "ratings": tables.Column(_("Repairs at the ratings")),
        "years": tables.Column(_("At the ages")),
        "life": NumberColumn(_("Life (years)")),
        "benefits": _unit_column(saved, _("Benefits (¤/m²)")),
        "costs": _unit_column(saved, _("Repairs and upkeep (¤/m²)")),
        "gain": _unit_column(saved, _("Gain over no repair (¤/m²)")),
    }
    rows = [
        dict(sequence)
        | {
            "ratings": ", ".join(map(str, sequence.ratings)),
            "years": ", ".join(map(str, sequence.years)),
        }
        for sequence in saved.outcome.new_deck.sequences
    ]
    return result_table(saved.scenario, "sequences", columns, rows)


def life_cycles_table(saved: SavedDeckStudy) -> NetworkTable:
    columns = {
        "name": tables.Column(_("Deck")),
        "years": NumberColumn(_("Years followed")),
        "benefits": _unit_column(saved, _("Benefits (¤/m²)")),
        "construction": _unit_column(saved, _("Construction (¤/m²)")),
        "works": _unit_column(saved, _("Later works (¤/m²)")),
        "upkeep": _unit_column(saved, _("Upkeep (¤/m²)")),
        "balance": _unit_column(saved, _("Balance (¤/m²)")),
    }
    cycles = saved.outcome.new_deck.life_cycles
    rows = [
        dict(cycles[case]) | {"name": str(case.label), "years": len(cycles[case].ratings)}
        for case in LifeCycleCase
    ]
    return result_table(saved.scenario, "lives", columns, rows)


def ageing_table(saved: SavedDeckStudy, evidence: DeckEvidence) -> NetworkTable:
    columns = {"name": tables.Column(_("Family")), "decks": NumberColumn(_("Decks"))}
    for place, label in enumerate(saved.outcome.labels):
        title = label if evidence.is_fitted[place] else f"{label} †"
        columns[f"in_{place}"] = NumberColumn(title, decimals=1)
    rows = [
        {"name": _(family.name) if family.name else "", "decks": family.decks}
        | {f"in_{place}": years for place, years in enumerate(family.years)}
        for family in evidence.families
    ]
    return result_table(saved.scenario, "ageing", columns, rows)
