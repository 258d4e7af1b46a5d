"""The terms of a request as arrays over all the components, the cohorts side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import ByteArray, FloatArray, IntArray
from models_engine.optimisation.rows import RowFamily
from models_engine.programme.accounts import Accounts, account_rows, open_accounts
from models_engine.programme.objectives import Objective, objective_of
from models_engine.programme.stock import Cohort, joined
from models_engine.programme.terms import Duty, Order, Terms
from models_engine.risk.criticality import CriticalityGrid

USUAL_HANDBACK_INDICATOR = 2.0


@dataclass(frozen=True)
class Setting:
    terms: Terms
    grid: CriticalityGrid
    objective: Objective
    accounts: Accounts
    account_rows: Sequence[Sequence[RowFamily]]
    """The accounts are also given as the optimiser's families of rows, centre by centre."""
    components: IntArray
    site: IntArray
    """Each component's structure is numbered from 0."""
    centre: IntArray
    area: FloatArray
    handback_indicator: FloatArray
    risk_weight: FloatArray
    cost_weight: float
    duty: ByteArray
    """The duties are shaped (year, component)."""
    contracts: dict[int, list[tuple[int, Order]]]
    """Each year's contracts come with their component's position."""

    @property
    def steps(self) -> int:
        return len(self.duty)


def read_setting(
    cohorts: Sequence[Cohort], budgets: FloatArray, terms: Terms, grid: CriticalityGrid
) -> Setting:
    _check(cohorts, budgets, terms)
    components = np.concatenate([cohort.components for cohort in cohorts])
    structures = [
        -1 - cohort.components if cohort.structure is None else cohort.structure
        for cohort in cohorts
    ]
    area = joined(cohorts, "area", 1.0)
    centre = joined(cohorts, "centre", 0)
    positions = dict(zip(components.tolist(), range(len(components)), strict=True))
    if any(
        order.component not in positions or not 0 <= order.step < len(budgets)
        for order in terms.orders
    ):
        raise ValueError("An order names a component or a year that is not planned.")
    orders = [(positions[order.component], order) for order in terms.orders]
    since_works = joined(cohorts, "years_since_works", np.inf)
    contracts: dict[int, list[tuple[int, Order]]] = {}
    for position, order in orders:
        if order.duty == Duty.CONTRACTED:
            contracts.setdefault(order.step, []).append((position, order))
    objective = objective_of(terms, grid, len(budgets))
    return Setting(
        terms=terms,
        grid=grid,
        objective=objective,
        accounts=open_accounts(budgets, terms),
        account_rows=account_rows(budgets, terms),
        components=components,
        site=np.unique(np.concatenate(structures), return_inverse=True)[1],
        centre=0 * centre if terms.centre_shares is None else centre,
        area=area,
        handback_indicator=joined(cohorts, "handback_indicator", USUAL_HANDBACK_INDICATOR),
        risk_weight=area / area.mean() if terms.weigh_by_area else np.ones(len(area)),
        cost_weight=_cost_weight(cohorts, terms, objective),
        duty=_duties(orders, since_works, len(budgets), terms.shortest_gap_years),
        contracts=contracts,
    )


def _check(cohorts: Sequence[Cohort], budgets: FloatArray, terms: Terms) -> None:
    if not any(len(cohort.components) for cohort in cohorts):
        raise ValueError("There is no component to plan for.")
    if not len(budgets) or not np.all(np.isfinite(budgets) & (budgets >= 0)):
        raise ValueError("Give one finite budget, zero or more, for each year.")
    prices = [action.price for cohort in cohorts for action in cohort.actions]
    if not all(np.all(np.isfinite(price) & (price >= 0)) for price in prices):
        raise ValueError("Prices must be finite, and zero or more.")
    if any(
        target.at_most < 0 or not 0 <= target.first_step < len(budgets) for target in terms.targets
    ):
        raise ValueError("A target is zero or more, and starts in a year that is planned.")
    if terms.weigh_by_area and not joined(cohorts, "area", 1.0).any():
        raise ValueError("There is no area to weigh by.")


def _cost_weight(cohorts: Sequence[Cohort], terms: Terms, objective: Objective) -> float:
    prices = [action.price for cohort in cohorts for action in cohort.actions]
    if not prices:
        return 0
    mean_job = max(np.concatenate(prices).mean() + terms.setup_cost, 1e-9)
    return float(objective.mean_job_weight / mean_job)


def _duties(
    orders: Sequence[tuple[int, Order]], since_works: FloatArray, steps: int, gap_years: int
) -> ByteArray:
    """Return the duty by (year, component); imposed works outrank bans and minimum intervals."""
    duty = np.zeros((steps, len(since_works)), dtype=np.int8)
    if gap_years > 1:
        duty[since_works + np.arange(steps)[:, None] < gap_years] = Duty.TOO_SOON
    for position, order in sorted(orders, key=lambda placed: placed[1].duty):
        if order.duty >= Duty.IMPOSED:
            earlier = duty[: order.step, position]
            earlier[earlier == Duty.FREE] = Duty.AWAITING
        duty[order.step, position] = order.duty
    return duty
