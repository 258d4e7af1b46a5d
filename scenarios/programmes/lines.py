"""The engine's numbered works, given the names of their structures, components and actions."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Any

from bridgeapp.networks.models import Network
from inventory.models import Component
from inventory.models.structures import structure_title
from models_engine.arrays import IntArray
from models_engine.programme import NamedWorks
from scenarios.models import Scenario
from scenarios.programmes.models import Method, PlannedWork
from scenarios.risk.stock import KindStock


class Lines:
    def __init__(self, network: Network, stock: list[KindStock], years: range) -> None:
        self._years = years
        self._kinds = {each.kind.pk: each.kind for each in stock}
        self._actions = {pk: list(kind.actions.all()) for pk, kind in self._kinds.items()}
        self._states = {
            pk: ([grade.indicator for grade in kind.scale.states()], kind.scale.state_labels())
            for pk, kind in self._kinds.items()
        }
        described = [f"structure__{name}" for name in ("number", "name", "carries", "crosses")]
        rows = Component.objects.filter(kind__network=network).order_by()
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

    def planned_works(
        self, scenario: Scenario, method: Method, works: NamedWorks
    ) -> Iterator[PlannedWork]:
        columns = {name: values.tolist() for name, values in vars(works).items()}
        for values in zip(*columns.values(), strict=True):
            line = dict(zip(columns, values, strict=True))
            component = line.pop("component")
            kind = self._components[component][0]
            action = self._actions[kind][line.pop("action")]
            indicators, labels = self._states[kind]
            yield PlannedWork(
                scenario=scenario,
                method=method,
                year=self._years[line.pop("step")],
                component_id=component,
                action=action.name,
                is_preventive=action.is_preventive,
                is_urgent=line.pop("imposed"),
                grade=labels[bisect_left(indicators[:-1], line["indicator"] - 1e-9)],
                **self._names(component),
                **line,
            )
