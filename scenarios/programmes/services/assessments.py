"""A programme's map and its counts of structures come from an assessment, as on every page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bridgeapp.networks.models import Network
from models_engine.ageing_law import shares_without_works
from models_engine.arrays import FloatArray
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.services.perimeters import perimeter_ids
from scenarios.risk.models import Assessment
from scenarios.risk.services.assessment import JointForecast, assess
from scenarios.risk.services.totals import StructureTotals, structure_totals
from scenarios.stock.kind_stock import KindStock


@dataclass(frozen=True)
class Assessor:
    """An assessor forecasts the whole network, in which what is not planned ages with no works."""

    network: Network
    inputs: Inputs
    model: AgeingModel
    whole: Sequence[KindStock]
    """This is every part of every structure, with its overall grade."""
    stamp: Mapping[str, int]

    @cached_property
    def structure_ids(self) -> set[int] | None:
        return perimeter_ids(self.network, self.inputs)

    def assess(
        self,
        method: Method,
        years: range,
        planned: Sequence[tuple[KindStock, FloatArray]] = (),
        joint: JointForecast | None = None,
    ) -> Assessment:
        """Return an unsaved assessment. Each planned stock has shares by (year, state, part)."""
        speed = 1 + self.inputs.ageing_change_pct / 100
        results = {stock.kind.pk: stock.treatment_results for stock, _shares in planned}
        whole = {
            stock.kind.pk: replace(
                stock, speed=speed, treatment_results=results.get(stock.kind.pk, ())
            )
            for stock in self.whole
        }
        by_kind: dict[int, FloatArray] = {}
        for stock, shares in planned:
            pk, all_of_kind = stock.kind.pk, whole[stock.kind.pk]
            if pk not in by_kind and len(all_of_kind.rows) == len(stock.rows):
                by_kind[pk] = shares
                continue
            if pk not in by_kind:
                law = all_of_kind.law(self.model, years)
                by_kind[pk] = np.array(list(shares_without_works(law, len(years))))
            is_planned = np.isin(all_of_kind.column("component"), stock.column("component"))
            by_kind[pk][..., is_planned] = shares
        fields = {"network": self.network, "method": method, **self.stamp}
        return assess(list(whole.values()), self.model, years, by_kind, joint=joint, **fields)

    def totals(self, assessment: Assessment) -> StructureTotals:
        return structure_totals(assessment, self.inputs.stake, self.structure_ids)
