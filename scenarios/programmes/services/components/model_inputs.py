"""A programme's inputs and the network's stock are turned here into what the engine takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from models_engine import programme, risk
from models_engine.arrays import FloatArray
from models_engine.progress import Progress
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.schema.inputs import Goal, Inputs
from scenarios.programmes.services.components.cohorts import cohort_of
from scenarios.programmes.services.components.targets import WeightedTarget, weigh_target
from scenarios.programmes.services.orders import engine_orders
from scenarios.programmes.services.perimeters import within_perimeter
from scenarios.programmes.services.restorations import restorations
from scenarios.risk.models import CONTRACT
from scenarios.stock.kind_stock import KindStock


@dataclass(frozen=True)
class ModelInputs:
    network: Network
    inputs: Inputs
    model: AgeingModel
    stock: list[KindStock]
    """This is what is planned: it lies within the perimeter, and bears on the stake."""
    cohorts: list[programme.Cohort]
    targets: list[WeightedTarget]
    terms: programme.Terms

    @property
    def grid(self) -> risk.CriticalityGrid:
        return self.stock[0].rules.grid

    def plan(
        self, budgets: FloatArray, progress: Progress, finds_nearest: bool = False
    ) -> programme.Comparison:
        return programme.plan_works(
            self.cohorts,
            budgets,
            self.terms,
            grid=self.grid,
            cap_high_risk_area=self.inputs.cap_high_risk_area,
            finds_nearest=finds_nearest,
            progress=progress,
        )

    def relaxed(self) -> "ModelInputs":
        """Return the same problem with the least risk for its aim, and no target that binds."""
        targets = [_never_binding(target) for target in self.terms.targets]
        return replace(self, terms=replace(self.terms, targets=targets, least_cost=False))


def _never_binding(target: programme.Target) -> programme.Target:
    """Raise the limit past the whole weight, so that the engine only reports the target."""
    assert target.weight is not None
    return replace(target, at_most=float(target.weight.sum()) + 1)


def _restored_indicators(stock: KindStock, inputs: Inputs) -> tuple[float, ...]:
    actions = restorations(stock.kind, inputs.orders)
    return tuple(action.result_grade.indicator for action in actions)


def build_model_inputs(
    network: Network, inputs: Inputs, model: AgeingModel, everything: Sequence[KindStock]
) -> ModelInputs:
    speed = 1 + inputs.ageing_change_pct / 100
    everything = [
        replace(of_kind, speed=speed, treatment_results=_restored_indicators(of_kind, inputs))
        for of_kind in everything
    ]
    stock = [
        of_kind
        for of_kind in within_perimeter(network, inputs, everything)
        if of_kind.bears_on(inputs.stake) and inputs.kind in ("", of_kind.kind.code)
    ]
    if not stock:
        raise UserError(_("No graded component in this perimeter bears on this risk."))
    cohorts = [cohort_of(of_kind, model, inputs) for of_kind in stock]
    if inputs.weigh_by_area and not any(np.any(cohort.area) for cohort in cohorts):
        raise UserError(_("No deck area is known, so risks cannot be weighed by it."))
    targets = [weigh_target(row, inputs, stock, cohorts) for row in inputs.targets]
    terms = programme.Terms(
        contract=inputs.stake == CONTRACT,
        least_cost=inputs.question == Goal.LEAST_COST,
        weigh_by_area=inputs.weigh_by_area,
        years_after=inputs.years_after,
        discount_rate=inputs.discount_pct / 100,
        inflation_rate=inputs.inflation_pct / 100,
        period_years=inputs.period_years,
        carry_over=inputs.carry_over,
        preventive_shares=inputs.yearly_preventive_shares(),
        centre_shares=inputs.shares_by_centre(),
        most_structures=inputs.most_structures,
        setup_cost=inputs.setup_cost * (1 + inputs.cost_change_pct / 100),
        large_price=inputs.large_price,
        instalments=inputs.instalments,
        shortest_gap_years=inputs.shortest_gap_years,
        orders=engine_orders(network, inputs, stock),
        targets=[
            target.limit if target.is_required else _never_binding(target.limit)
            for target in targets
        ],
    )
    return ModelInputs(network, inputs, model, stock, cohorts, targets, terms)
