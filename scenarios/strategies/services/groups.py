"""The inventory's components are grouped into a strategy's families, each with default costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from django.db.models import Avg, Count

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import labelled
from inventory.models import ComponentKind, Family
from inventory.presets import iqoa
from inventory.summary import serving_components
from models_engine.arrays import FloatArray
from models_engine.budget.internal import CONCRETE_EUR_A_BRIDGE, MOTORWAY_EUR_M2
from scenarios.stock.quantities import ASSUMED_QUANTITY
from scenarios.strategies.schema.choices import SizeUnit
from scenarios.strategies.schema.grades import Grades

USUAL_AREA_M2 = ASSUMED_QUANTITY[ComponentKind.Unit.DECK_AREA]


@dataclass(frozen=True)
class ComponentGroup:
    """A group holds the components of one kind, in one family of structures or in all."""

    kind: ComponentKind
    family: Family | None
    count: int
    mean_area_m2: float | None
    mean_quantity: float | None

    @property
    def key(self) -> str:
        return f"{self.kind.code}_{self.family.pk if self.family else 'all'}"

    def __str__(self) -> str:
        if self.family is None:
            return str(self.kind)
        return str(self.family) if self.kind.is_overall else labelled(self.family, self.kind)

    def usual_costs(self, grades: Grades, unit: str) -> FloatArray:
        """Return the catalogue's costs for a component of mean size, shaped (from, to).

        On IQOA, the costs of Bellaft (2016) stand in for the moves that the catalogue lacks.
        """
        area = self.mean_area_m2 or USUAL_AREA_M2
        is_by_deck = self.kind.unit == ComponentKind.Unit.DECK_AREA
        quantity = self.mean_quantity or (area if is_by_deck else ASSUMED_QUANTITY[self.kind.unit])
        costs = np.full((len(grades),) * 2, np.nan)
        for action in self.kind.actions.all():
            found = slice(action.best_grade.state, action.worst_grade.state + 1)
            column = costs[found, action.result_grade.state]
            column[:] = np.fmin(column, action.fixed_cost + action.unit_cost * quantity)
        if grades.is_iqoa:
            costs = np.where(np.isnan(costs), area * MOTORWAY_EUR_M2, costs)
        costs[np.triu_indices_from(costs)] = np.nan
        costs /= area if unit == SizeUnit.AREA else 1
        return np.array([[float(f"{cost:.3g}") for cost in row] for row in costs])


def grades_of(network: Network, code: str) -> Grades:
    """Return the grades of a scale. A network that lacks it can still type a case on IQOA."""
    scale = network.scales.filter(code=code).prefetch_related("grades").first()
    if scale is None:
        labels = [grade.code for grade in iqoa.SCALE.grades]
        indicators = [grade.indicator for grade in iqoa.SCALE.grades]
        return Grades(iqoa.SCALE.code, labels, indicators, is_iqoa=True)
    labels = scale.state_labels()
    return Grades(
        code,
        labels,
        [state.indicator for state in scale.states()],
        is_iqoa=code == iqoa.SCALE.code and len(labels) == len(iqoa.SCALE.grades),
        reference_source=scale.reference_source,
        reference_generator=scale.reference_generator,
    )


def published_costs(grades: Grades, unit: str) -> FloatArray:
    """Return the papers' costs, shaped (from, to). Off IQOA they are all NaN."""
    if not grades.is_iqoa:
        return np.full((len(grades),) * 2, np.nan)
    return MOTORWAY_EUR_M2 if unit == SizeUnit.AREA else CONCRETE_EUR_A_BRIDGE


def kinds_on(network: Network, grades: Grades) -> list[ComponentKind]:
    """Return the kinds on this scale that have components in service."""
    used = set(serving_components(network).order_by().values_list("kind", flat=True).distinct())
    ends = [f"actions__{end}_grade" for end in ("best", "worst", "result")]
    kinds = network.component_kinds.filter(scale__code=grades.code, pk__in=used)
    return list(kinds.prefetch_related(*ends))


def groups_of(
    network: Network, kinds: Sequence[ComponentKind], family_names: Sequence[str]
) -> Iterator[ComponentGroup]:
    """Yield a group for each kind and family. With no family named, a kind is one group."""
    families = {family.pk: family for family in network.families.filter(name__in=family_names)}
    keys = ["kind", "structure__family"] if families else ["kind"]
    grouped = serving_components(network).filter(kind__in=kinds).values(*keys).order_by(*keys)
    rows = grouped.annotate(
        n=Count("pk"), area=Avg("structure__deck_area_m2"), size=Avg("quantity")
    )
    by_pk = {kind.pk: kind for kind in kinds}
    for row in rows:
        family = families.get(row.get("structure__family", 0))
        if family or not families:
            yield ComponentGroup(by_pk[row["kind"]], family, row["n"], row["area"], row["size"])
