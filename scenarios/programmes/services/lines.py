"""The engine's numbered works and needs, given the names of their structures and actions."""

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
from scenarios.programmes.models import Method
from scenarios.programmes.services.model_inputs import Brief

FIGURES = (
    *("indicator", "price", "chance", "criticality_before", "criticality_after"),
    *("reason", "removed", "cut_off", "dearer_next_year"),
)


class Lines:
    def __init__(self, brief: Brief) -> None:
        self._years = brief.request.years
        self._kinds = {each.kind.pk: each.kind for each in brief.stock}
        self._actions = {pk: list(kind.actions.all()) for pk, kind in self._kinds.items()}
        self._states = {
            pk: ([grade.indicator for grade in kind.scale.states()], kind.scale.state_labels())
            for pk, kind in self._kinds.items()
        }
        urgent = [each.column("component")[each.column("is_urgent")] for each in brief.stock]
        self._urgent = set(np.concatenate(urgent).tolist())
        described = [f"structure__{name}" for name in ("number", "name", "carries", "crosses")]
        rows = Component.objects.filter(kind__network=brief.network).order_by()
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

    def unfunded(self, components: IntArray) -> list[dict[str, Any]]:
        return [self._names(component) for component in components.tolist()]

    def of(self, comparison: Comparison) -> Iterator[dict[str, Any]]:
        """The fields of each `Line`. Only the optimised programme lists what it leaves."""
        ranking, optimised = Explainer(comparison, False), Explainer(comparison, True)
        yield from self._lines(ranking.funded(), Method.RANKING, is_funded=True)
        yield from self._lines(optimised.funded(), Method.OPTIMISED, is_funded=True)
        yield from self._lines(optimised.unfunded(), Method.OPTIMISED, is_funded=False)

    def _lines(
        self, rows: pd.DataFrame, method: Method, is_funded: bool
    ) -> Iterator[dict[str, Any]]:
        rows = rows.reindex(columns=["component", "step", "action", *FIGURES])
        for component, step, number, *values in (
            rows.astype(object).where(rows.notna(), None).to_numpy().tolist()
        ):
            figures = dict(zip(FIGURES, values, strict=True))
            kind = self._components[component][0]
            action, (indicators, labels) = self._actions[kind][number], self._states[kind]
            yield {
                "method": method.value,
                "is_funded": is_funded,
                "year": self._years[step],
                "component_id": component,
                "action": action.name,
                "is_preventive": action.is_preventive,
                "is_urgent": figures["reason"] == "urgent"
                if is_funded
                else component in self._urgent,
                "grade": labels[bisect_left(indicators[:-1], figures["indicator"] - 1e-9)],
                **self._names(component),
                **figures,
            }
