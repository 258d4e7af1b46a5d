"""These tables show a strategy's targets, periods, rules and families."""

from collections.abc import Sequence

import django_tables2 as tables
import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import percent, significant
from bridgeapp.ui.tables import (
    EstimateColumn,
    MoneyColumn,
    NetworkTable,
    NumberColumn,
    PercentColumn,
)
from models_engine.arrays import FloatArray
from scenarios.questions.tables import result_table
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.schema.choices import SizeUnit, StrategyQuestion
from scenarios.strategies.schema.outcome import MET_WITHIN, in_points

NEGLIGIBLE = 1e-6


def _share_columns(labels: Sequence[str]) -> dict[str, tables.Column]:
    return {
        f"grade_{grade}": PercentColumn(label, decimals=1) for grade, label in enumerate(labels)
    }


def _share_cells(shares: Sequence[float]) -> dict[str, float]:
    return {f"grade_{grade}": share for grade, share in enumerate(shares)}


def targets_table(saved: SavedStrategy) -> NetworkTable:
    outcome = saved.outcome
    columns = {"target": tables.Column(_("Target")), "standing": tables.Column(_("On average"))}
    chances = outcome.simulation.chances if outcome.simulation else []
    if chances:
        columns["chance"] = PercentColumn(_("Chance met"))
    if any(constraint.dual is not None for constraint in outcome.constraints):
        is_flat = saved.inputs.question == StrategyQuestion.FLAT
        label = _("One point stricter adds, a year") if is_flat else _("One point stricter adds")
        columns["price"] = MoneyColumn(label)
    rows = [
        {
            "target": constraint.in_words(outcome.labels),
            "standing": _standing(constraint.excess),
            "chance": chances[number].value if chances else None,
            "price": None
            if constraint.shadow_price is None
            else constraint.shadow_price / 100 / saved.dual_years,
        }
        for number, constraint in enumerate(outcome.constraints)
        if not constraint.is_vacuous
    ]
    return result_table(saved.scenario, "targets", columns, rows)


def _standing(excess: float) -> str:
    if abs(excess) <= MET_WITHIN:
        return _("Just met")
    text = _("Missed by %s") if excess > 0 else _("Met, with %s to spare")
    return text % in_points(significant(100 * abs(excess), 2))


def periods_table(saved: SavedStrategy) -> NetworkTable:
    outcome, trajectory = saved.outcome, saved.outcome.strategy
    series: dict[str, tuple[tables.Column, Sequence[str] | Sequence[float]]] = {
        "period": (tables.Column(_("Period")), saved.outcome.period_labels),
        "budget": (MoneyColumn(_("Budget")), outcome.budgets or []),
        "spend": (EstimateColumn(_("Spend")), trajectory.spend),
    }
    if saved.inputs.question == StrategyQuestion.TOP_UP:
        series["extra"] = EstimateColumn(_("More needed")), outcome.shortfalls
    if outcome.simulation:
        series["high"] = EstimateColumn(_("Passed 1 time in 20")), outcome.simulation.spend[-1]
    series["mean"] = NumberColumn(_("Mean grade"), decimals=2), trajectory.mean_grades[1:]
    series = {name: (column, values) for name, (column, values) in series.items() if values}
    rows = [
        {name: values[step] for name, (_column, values) in series.items()} | _share_cells(shares)
        for step, shares in enumerate(trajectory.shares[1:])
    ]
    columns = {name: column for name, (column, _values) in series.items()}
    return result_table(saved.scenario, "periods", columns | _share_columns(outcome.labels), rows)


def _rule_in_words(matrix: FloatArray, labels: Sequence[str]) -> str:
    parts = [
        (
            _("all in %(source)s to %(target)s")
            if matrix[source, target] > 1 - NEGLIGIBLE
            else _("%(share)s of %(source)s to %(target)s")
        )
        % {
            "share": percent(matrix[source, target], 1),
            "source": labels[source],
            "target": labels[target],
        }
        for source, target in np.argwhere(matrix > NEGLIGIBLE)[::-1]
    ]
    return _("Repair %s.") % _("; ").join(parts) if parts else _("No works.")


def rule_table(saved: SavedStrategy, number: int) -> NetworkTable:
    """Give a row for each period's maintenance matrix, and a column for each move ever used."""
    family, labels = saved.outcome.families[number], saved.outcome.labels
    matrices = np.array(family.matrices)
    moves = np.argwhere((matrices > NEGLIGIBLE).any(axis=0))
    columns = {
        "period": tables.Column(_("Period")),
        "rule": tables.Column(_("Rule"), orderable=False),
    }
    columns |= {
        f"move_{source}_{target}": PercentColumn(f"{labels[source]} → {labels[target]}", decimals=1)
        for source, target in moves
    }
    rows = [
        {"period": period, "rule": _rule_in_words(matrix, labels), "spend": spend}
        | {
            f"move_{source}_{target}": matrix[source, target]
            for source, target in moves
            if matrix[source, target] > NEGLIGIBLE
        }
        for period, matrix, spend in zip(
            saved.outcome.period_labels, matrices, family.spend, strict=True
        )
    ]
    return result_table(
        saved.scenario, f"rule-{number}", columns | {"spend": EstimateColumn(_("Spend"))}, rows
    )


def families_table(saved: SavedStrategy) -> NetworkTable:
    outcome = saved.outcome
    columns = {"name": tables.Column(_("Family")), "structures": NumberColumn(_("Count"))}
    if saved.inputs.weigh == SizeUnit.AREA:
        columns["size"] = NumberColumn(_("Deck area (m²)"))
    columns |= {"total": EstimateColumn(_("Spend")), "year": tables.Column(_("Year"))}
    rows = [
        {"name": family.name, "structures": family.structures, "size": family.size}
        | {"total": sum(family.spend) if end else None, "year": outcome.years[end]}
        | _share_cells(family.shares[end])
        for family in outcome.families
        for end in (0, -1)
    ]
    return result_table(saved.scenario, "families", columns | _share_columns(outcome.labels), rows)


def ageing_table(saved: SavedStrategy) -> NetworkTable:
    labels = saved.outcome.labels
    columns = {"name": tables.Column(_("Family")), "source": tables.Column(_("From"))}
    rows = [
        {"name": family.name, "source": label} | _share_cells(row)
        for family in saved.outcome.families
        for label, row in zip(labels, family.ageing, strict=True)
    ]
    return result_table(saved.scenario, "ageing", columns | _share_columns(labels), rows)
