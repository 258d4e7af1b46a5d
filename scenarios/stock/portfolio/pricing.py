"""A network's treatment becomes the engine's, with a price for every part and grade found."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from bridgeapp.networks.models import Network
from inventory.importers.languages import in_every_language
from inventory.models import Structure, TreatedPart, Treatment, Work
from inventory.treatments.effects import Effect, Operation, operations_on, parts_in_force
from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.projects import internal as engine
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.quantities import ASSUMED_QUANTITY, quantities_of


class Pricing:
    """Prices treatments for some stocks. `structures` has a row for each structure, by its id."""

    def __init__(
        self,
        network: Network,
        stocks: Sequence[KindStock],
        structures: pd.DataFrame,
        places: Sequence[IntArray],
        first_year: int,
        cost_factor: float,
        setup_cost: float,
    ) -> None:
        """`places` gives, for each stock, the position of each part's structure."""
        self._network, self._structures, self._places = network, structures, places
        self._cohorts = {stock.kind.pk: number for number, stock in enumerate(stocks)}
        self._quantities = [quantities_of(stock) for stock in stocks]
        self._first_year, self._cost_factor, self._setup_cost = first_year, cost_factor, setup_cost

    def treatment(self, row: Treatment, trade: int) -> engine.Treatment:
        parts = {
            self._cohorts[part.kind_id]: part
            for part in parts_in_force(row)
            if part.kind_id in self._cohorts
        }
        level = self._cost_factor * (1 + (row.design_pct + row.traffic_pct) / 100)
        level *= row.price_pct / 100
        first, last = row.first_trigger, row.last_trigger or row.first_trigger
        triggers = row.trade.scale.states()[first.state : last.state + 1] if first and last else []
        return engine.Treatment(
            work_type=engine.WorkType[row.work_type.upper()],
            effects=self._effects(row, parts, level),
            triggers=[grade.indicator for grade in triggers],
            fixed_sum=np.full(len(self._structures), level * row.fixed_sum + self._setup_cost),
            trade=trade,
            lead_years=row.lead_years,
            structures=self._admitted(row, parts),
            seen_ranges={
                number: _seen_range(part)
                for number, part in parts.items()
                if part.best_seen or part.worst_seen
            },
            may_stand=row.may_stand,
            replaces_structure=row.replaces_structure,
        )

    def _effects(
        self, row: Treatment, parts: dict[int, TreatedPart], level: float
    ) -> dict[int, engine.PartEffect]:
        works = {number: operations_on(part) for number, part in parts.items()}
        works = {number: operations for number, operations in works.items() if any(operations)}
        by_family = {int(pk): pct / 100 for pk, pct in row.family_cost_pct.items()}
        levels = level * self._structures["family"].map(by_family).fillna(1).to_numpy(float)
        # The replacement value pays for the whole structure, so its other parts add nothing.
        at_value = [
            number
            for number, operations in works.items()
            if any(operation and operation.unit_cost is None for operation in operations)
        ]
        sharing = self._count_parts(at_value)
        effects = {}
        for number, operations in works.items():
            part, place = parts[number], self._places[number]
            if number in at_value:
                is_done = [operation is not None for operation in operations]
                prices = np.outer(is_done, self._values[place] / sharing[place])
            else:
                costs = [(operation and operation.unit_cost) or 0 for operation in operations]
                prices = np.outer(costs, self._quantities[number] * (sharing[place] == 0))
            is_protected = part.effect == Effect.PROTECTED
            effects[number] = engine.PartEffect(
                leaves=[operation.leaves if operation else None for operation in operations],
                prices=prices * levels[place],
                ageing_factor=part.ageing_pct / 100 if is_protected else 1,
                protected_years=part.protected_years if is_protected else 0,
                work_types=[_work_type(row, part, operation) for operation in operations],
            )
        return effects

    def _admitted(self, row: Treatment, parts: dict[int, TreatedPart]) -> BoolArray:
        """Return the structures of its families and types that have a part for it to renew."""
        is_admitted = np.ones(len(self._structures), dtype=bool)
        for column, allowed in (("family", row.family_ids), ("type", row.types)):
            if allowed:
                is_admitted &= self._structures[column].isin(allowed).to_numpy()
        if any(part.effect == Effect.NEW for part in parts_in_force(row)):
            renewed = [number for number, part in parts.items() if part.effect == Effect.NEW]
            is_admitted &= self._count_parts(renewed) > 0
        return is_admitted & ~self._is_still_protected(row, parts)

    def _is_still_protected(self, row: Treatment, parts: dict[int, TreatedPart]) -> BoolArray:
        """Return the structures on which this treatment's protection is recorded, and holds."""
        years = max((part.protected_years for part in parts.values()), default=0)
        done = Work.objects.filter(
            structure__network=self._network,
            description__in=in_every_language(row.name),
            year__gt=self._first_year - years,
        )
        ids = done.values_list("structure", flat=True) if years else []
        return np.asarray(self._structures.index.isin(list(ids)))

    def _count_parts(self, cohorts: Sequence[int]) -> IntArray:
        """Return how many parts each structure has in these cohorts."""
        places = np.concatenate([np.empty(0, np.int64), *(self._places[one] for one in cohorts)])
        return np.bincount(places, minlength=len(self._structures))

    @cached_property
    def _values(self) -> FloatArray:
        """Each structure's replacement value; the median one stands in for a missing one."""
        sized = self._network.structures.only(
            "network", "type", "replacement_value", "length_m", "deck_area_m2"
        )
        values = pd.Series({structure.pk: structure.value for structure in sized}, dtype=float)
        usual = values.median() if values.notna().any() else _usual_value()
        return np.asarray(values.reindex(self._structures.index).fillna(usual), dtype=np.float64)


def _usual_value() -> float:
    return Structure(deck_area_m2=ASSUMED_QUANTITY["deck_m2"]).value or 0


def _seen_range(part: TreatedPart) -> tuple[int, int]:
    worst = part.worst_seen or part.kind.scale.states()[-1]
    return part.best_seen.state if part.best_seen else 0, worst.state


def _work_type(row: Treatment, part: TreatedPart, operation: Operation | None) -> engine.WorkType:
    """An action is paid from its own envelope, preventive or corrective, whatever the treatment."""
    own = engine.WorkType[row.work_type.upper()]
    if part.effect != Effect.SUITED or not (operation and operation.action):
        return own
    if operation.action.is_preventive == (own <= engine.WorkType.PRESERVATION):
        return own
    if not operation.action.is_preventive:
        return engine.WorkType.REHABILITATION
    return engine.WorkType.MAINTENANCE if part.kind.is_overall else engine.WorkType.PRESERVATION
