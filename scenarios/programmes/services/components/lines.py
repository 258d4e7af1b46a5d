"""The engine's numbered works and needs are given the names of their structures and actions."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from inventory.models import Component
from inventory.models.structures import structure_title
from models_engine.arrays import IntArray
from models_engine.programme import Comparison
from models_engine.programme.internal import Explainer
from scenarios.programmes.models import Line
from scenarios.programmes.schema.outcome import (
    ComponentName,
    Method,
)
from scenarios.programmes.services.components.model_inputs import ModelInputs
from scenarios.programmes.services.restorations import actions_for

FIGURES = (
    *("indicator", "price", "chance", "criticality_before", "criticality_after"),
    *("reason", "removed", "cut_off", "dearer_next_year"),
)


class LineBuilder:
    def __init__(self, problem: ModelInputs) -> None:
        self._years = problem.inputs.years
        self._kinds = {stock.kind.pk: stock.kind for stock in problem.stock}
        self._actions = {
            pk: actions_for(kind, problem.inputs.orders) for pk, kind in self._kinds.items()
        }
        self._states = {
            pk: ([grade.indicator for grade in kind.scale.states()], kind.scale.state_labels())
            for pk, kind in self._kinds.items()
        }
        urgent = [stock.column("component")[stock.column("is_urgent")] for stock in problem.stock]
        self._urgent = set(np.concatenate(urgent).tolist())
        described = [f"structure__{name}" for name in ("number", "name", "carries", "crosses")]
        rows = Component.objects.filter(kind__network=problem.network).order_by()
        self._components = {
            row[0]: row[1:]
            for row in rows.values_list("pk", "kind", "label", "structure", *described)
        }

    def _names(self, component: int) -> dict[str, Any]:
        kind, label, structure, number, *description = self._components[component]
        return {
            "structure_id": structure,
            "number": number,
            "title": structure_title(*description),
            "kind": self._kinds[kind].name,
            "label": label,
        }

    def names_of(self, components: IntArray) -> list[ComponentName]:
        return [ComponentName(**self._names(component)) for component in components.tolist()]

    def lines_of(self, comparison: Comparison) -> Iterator[Line]:
        """Yield the lines, not yet saved. Only the optimised programme lists what it leaves."""
        ranking, optimised = Explainer(comparison, False), Explainer(comparison, True)
        yield from self._lines(ranking.funded(), Method.RANKING, is_funded=True)
        yield from self._lines(optimised.funded(), Method.OPTIMISED, is_funded=True)
        yield from self._lines(optimised.unfunded(), Method.OPTIMISED, is_funded=False)

    def _lines(self, rows: pd.DataFrame, method: Method, is_funded: bool) -> Iterator[Line]:
        rows = rows.reindex(columns=["component", "step", "action", *FIGURES])
        for component, step, number, *values in (
            rows.astype(object).where(rows.notna(), None).to_numpy().tolist()
        ):
            figures = dict(zip(FIGURES, values, strict=True))
            kind = self._components[component][0]
            action, (indicators, labels) = self._actions[kind][number], self._states[kind]
            is_urgent = figures["reason"] == "urgent" if is_funded else component in self._urgent
            yield Line(
                method=method.value,
                is_funded=is_funded,
                year=self._years[step],
                component_id=component,
                action=action.name,
                is_preventive=action.is_preventive,
                is_urgent=is_urgent,
                grade=labels[bisect_left(indicators[:-1], figures["indicator"] - 1e-9)],
                **self._names(component),
                **figures,
            )
