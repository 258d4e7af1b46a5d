"""A scenario's inputs and the network's stock become the portfolio and terms of the engine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from models_engine.arrays import FloatArray
from models_engine.projects.internal import (
    LONGEST_WINDOW_YEARS,
    ProjectAim,
    ProjectTerms,
    ShareMeasure,
    ShareTarget,
)
from scenarios.ageing.models import AgeingModel
from scenarios.programmes.schema.inputs import Force, Goal, Inputs, Objective, OrderRow
from scenarios.programmes.services.perimeters import within_perimeter
from scenarios.programmes.services.projects.backlog import backlog_prices
from scenarios.programmes.services.projects.knowledge import extra_inspections, with_knowledge
from scenarios.programmes.services.projects.orders import ProjectOrders, engine_orders
from scenarios.programmes.services.projects.targets import CountedTarget, count_target, poor_classes
from scenarios.stock.kind_stock import KindStock
from scenarios.stock.portfolio.building import NetworkPortfolio, build_portfolio


@dataclass(frozen=True)
class ProjectInputs:
    network: Network
    inputs: Inputs
    model: AgeingModel
    everything: Sequence[KindStock]
    """This is the whole network's stock, whatever the perimeter."""
    window: NetworkPortfolio
    """Projects are planned on this portfolio, over the first years."""
    horizon: NetworkPortfolio
    """Futures are simulated on this one, over all the years."""
    targets: list[CountedTarget]
    orders: ProjectOrders
    terms: ProjectTerms
    """These terms hold over all the years, with every target as it was asked."""
    extra_inspections: int

    @cached_property
    def backlog_prices(self) -> list[FloatArray]:
        cost_factor = 1 + self.inputs.cost_change_pct / 100
        of_hazards = self.window.portfolio.cohorts[len(self.window.stocks) :]
        return [
            *(backlog_prices(stock, cost_factor) for stock in self.window.stocks),
            *(
                np.zeros((2, len(cohort.grade_indicators), len(cohort.structure)))
                for cohort in of_hazards
            ),
        ]

    @property
    def window_years(self) -> range:
        return self.inputs.years[: self.window.portfolio.steps]

    @property
    def window_terms(self) -> ProjectTerms:
        """These are the terms that the optimiser holds."""
        steps, shares = len(self.window_years), self.terms.preventive_shares
        return replace(
            self.terms,
            preventive_shares=None if shares is None else shares[:steps],
            targets=[_within_window(target, steps) for target in self.targets],
        )

    def with_orders(self, rows: Sequence[OrderRow]) -> "ProjectInputs":
        inputs = self.inputs.replace(orders=list(rows))
        orders = engine_orders(self.network, inputs, self.window, len(self.window_years))
        terms = replace(self.terms, pins=list(orders.pins), bans=orders.bans)
        return replace(self, inputs=inputs, orders=orders, terms=terms)

    def changed(self, **changes: object) -> "ProjectInputs":
        """Return the same problem with some of the scenario's inputs changed."""
        inputs = self.inputs.replace(**changes)
        return build_project_inputs(self.network, inputs, self.model, self.everything)


def build_project_inputs(
    network: Network, inputs: Inputs, model: AgeingModel, everything: Sequence[KindStock]
) -> ProjectInputs:
    speed, cost_factor = 1 + inputs.ageing_change_pct / 100, 1 + inputs.cost_change_pct / 100
    everything = [replace(stock, speed=speed) for stock in everything]
    stocks = within_perimeter(network, inputs, everything)
    if not any(stock.bears_on(inputs.stake) for stock in stocks):
        raise UserError(_("No graded component in this perimeter bears on this risk."))

    def portfolio_over(years: range) -> NetworkPortfolio:
        planned = build_portfolio(
            network,
            stocks,
            model,
            years,
            inputs.stake,
            cost_factor=cost_factor,
            setup_cost=inputs.setup_cost,
        )
        return _with_centres(planned, inputs) if inputs.centre_shares else planned

    years = inputs.years[:LONGEST_WINDOW_YEARS]
    usual = portfolio_over(inputs.years)
    horizon = _with_knowledge(usual, inputs)
    window = horizon if years == inputs.years else _with_knowledge(portfolio_over(years), inputs)
    targets = [count_target(network, window, row, inputs) for row in inputs.targets]
    orders = engine_orders(network, inputs, window, len(years))
    terms = _terms(inputs, window, targets, orders)
    visits = extra_inspections(usual.portfolio, horizon.portfolio)
    return ProjectInputs(
        network, inputs, model, everything, window, horizon, targets, orders, terms, visits
    )


def _within_window(target: CountedTarget, steps: int) -> ShareTarget:
    """Return the target that the optimiser holds; one that lies later is sought at the end."""
    limit = target.limit
    if target.stated.force == Force.MEASURED:
        limit = replace(limit, share=0 if limit.at_least else 1)
    if within := [step for step in limit.steps if step < steps]:
        return replace(limit, steps=within)
    return replace(limit, steps=[steps - 1], is_soft=True)


def _with_knowledge(planned: NetworkPortfolio, inputs: Inputs) -> NetworkPortfolio:
    return replace(planned, portfolio=with_knowledge(planned.portfolio, inputs))


def _with_centres(planned: NetworkPortfolio, inputs: Inputs) -> NetworkPortfolio:
    """Give each structure its centre's envelope. Centres with no share have the last one."""
    rows = pd.concat([stock.rows[["structure", "centre"]] for stock in planned.stocks])
    names = rows.groupby("structure")["centre"].first().reindex(planned.structure_ids)
    places = {share.centre: place for place, share in enumerate(inputs.centre_shares)}
    centre = np.array([places.get(name, len(places)) for name in names], np.int64)
    return replace(planned, portfolio=replace(planned.portfolio, centre=centre))


def _terms(
    inputs: Inputs, planned: NetworkPortfolio, targets: list[CountedTarget], orders: ProjectOrders
) -> ProjectTerms:
    aim = ProjectAim.COST if inputs.question == Goal.LEAST_COST else ProjectAim(inputs.objective)
    poor = poor_classes(planned.classes, inputs)
    if inputs.objective == Objective.CONDITION and not poor:
        raise UserError(_("Choose the class from which a structure counts as poor."))
    return ProjectTerms(
        aim=aim,
        minimised=ShareMeasure(poor) if poor else None,
        weigh_by_area=inputs.weigh_by_area,
        years_after=inputs.years_after,
        discount_rate=inputs.discount_pct / 100,
        inflation_rate=inputs.inflation_pct / 100,
        notice_years=max(inputs.first_year - (inputs.prepared_in or timezone.localdate().year), 0),
        period_years=inputs.period_years,
        carry_over=inputs.carry_over,
        preventive_shares=inputs.yearly_preventive_shares(),
        centre_shares=inputs.shares_by_centre(),
        most_structures=inputs.most_structures,
        large_price=inputs.large_price,
        instalments=inputs.instalments,
        reserve_share=inputs.reserve_pct / 100,
        reserve_years=inputs.firm_years,
        pins=list(orders.pins),
        bans=orders.bans,
        targets=[target.limit for target in targets],
    )
