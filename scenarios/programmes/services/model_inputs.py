"""A request turned into what the engine takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from models_engine import programme
from models_engine.arrays import FloatArray
from models_engine.progress import Progress
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.schema import ProgrammeRequest, Question
from scenarios.programmes.services.cohorts import cohort_of
from scenarios.programmes.services.orders import engine_orders
from scenarios.programmes.services.targets import Aim, aim_at
from scenarios.risk.models import CONTRACT
from scenarios.stock.components import KindStock


@dataclass(frozen=True)
class Brief:
    network: Network
    request: ProgrammeRequest
    model: AgeingModel
    everything: list[KindStock]
    stock: list[KindStock]
    """What is planned: within the perimeter, and bearing on the stake."""
    cohorts: list[programme.Cohort]
    aims: list[Aim]
    terms: programme.Terms

    @property
    def options(self) -> dict[str, Any]:
        grid = self.stock[0].rules.grid
        return {"grid": grid, "cap_high_risk_area": self.request.cap_high_risk_area}

    def plan(
        self, budgets: FloatArray, progress: Progress, finds_nearest: bool = False
    ) -> programme.Comparison:
        return programme.plan_works(
            self.cohorts,
            budgets,
            self.terms,
            finds_nearest=finds_nearest,
            progress=progress,
            **self.options,
        )

    def relaxed(self) -> "Brief":
        """With the least risk for its aim, and no target that must be met."""
        targets = [_out_of_reach(each) for each in self.terms.targets]
        return replace(self, terms=replace(self.terms, targets=targets, least_cost=False))


def _out_of_reach(target: programme.Target) -> programme.Target:
    """The engine still counts it."""
    assert target.weight is not None
    return replace(target, at_most=float(target.weight.sum()) + 1)


def _within_perimeter(stock: KindStock, request: ProgrammeRequest) -> KindStock:
    rows = stock.rows
    for column, name in (("centre", "centre"), ("road", "road"), ("family_name", "family")):
        if wanted := getattr(request, name):
            rows = rows[rows[column] == wanted]
    return replace(stock, rows=rows)


def brief_of(
    network: Network, request: ProgrammeRequest, model: AgeingModel, everything: Sequence[KindStock]
) -> Brief:
    everything = [replace(each, speed=1 + request.ageing_change_pct / 100) for each in everything]
    within = (
        _within_perimeter(each, request)
        for each in everything
        if each.bears_on(request.stake) and request.kind in ("", each.kind.code)
    )
    if not (stock := [each for each in within if len(each.rows)]):
        raise UserError(_("No graded component in this perimeter bears on this risk."))
    cohorts = [cohort_of(each, model, request) for each in stock]
    if request.weigh_by_area and not any(np.any(each.area) for each in cohorts):
        raise UserError(_("No deck area is known, so risks cannot be weighed by it."))
    aims = [aim_at(row, request, stock, cohorts) for row in request.targets]
    shares = [each["share_pct"] / 100 for each in request.centre_shares]
    is_split = request.preventive_pct is not None
    terms = programme.Terms(
        contract=request.stake == CONTRACT,
        least_cost=request.question == Question.LEAST_COST,
        weigh_by_area=request.weigh_by_area,
        years_after=request.years_after,
        discount_rate=request.discount_pct / 100,
        inflation_rate=request.inflation_pct / 100,
        period_years=request.period_years,
        carry_over=request.carry_over,
        preventive_shares=request.by_year("preventive_pct") / 100 if is_split else None,
        centre_shares=np.array([*shares, max(1 - sum(shares), 0)]) if shares else None,
        most_structures=request.most_structures,
        setup_cost=request.setup_cost * (1 + request.cost_change_pct / 100),
        large_price=request.large_price,
        instalments=request.instalments,
        shortest_gap_years=request.shortest_gap_years,
        orders=engine_orders(network, request, stock),
        targets=[each.target if each.is_required else _out_of_reach(each.target) for each in aims],
    )
    return Brief(network, request, model, list(everything), stock, cohorts, aims, terms)
