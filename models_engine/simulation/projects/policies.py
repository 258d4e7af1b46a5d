"""A policy says which plans a simulated owner follows, and within which budgets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models_engine.arrays import BoolArray, ByteArray, FloatArray, IntArray
from models_engine.optimisation.constraints import Envelope
from models_engine.projects.costing import payment_shares
from models_engine.projects.limits import StructureCap, resource_rows
from models_engine.projects.listing import main_work_type
from models_engine.projects.portfolio import Portfolio, WorkType
from models_engine.projects.results import Motive, Plan, Schedule
from models_engine.projects.tabulation import envelope_of_work_types
from models_engine.projects.terms import ProjectTerms
from models_engine.projects.units import Units
from models_engine.risk.criticality import ROUNDING
from models_engine.simulation.projects.tables import NONE

PRICE_ROUNDING = 1e-6
"""Prices are kept to seven figures, so a budget that a plan fills exactly gets this much more."""


class Budgets(NamedTuple):
    """A *row* limits one period's spend or, with carry-over, all of it up to the period's end."""

    limits: FloatArray
    """These are by (centre, envelope, row)."""
    payments: FloatArray
    """A price is paid in these shares, by (is large, year of works, year)."""
    uses: FloatArray
    """It counts in the rows in these shares, by (is large, year of works, row)."""
    most_structures: float
    period: IntArray
    inflation: FloatArray
    """These two are by year."""
    envelope: IntArray
    """This is by type of work."""
    centre: IntArray
    """This is by structure."""
    large_price: float


class Plans(NamedTuple):
    """These arrays are by unit, but for the last three."""

    treatment: ByteArray
    first_step: IntArray
    trigger: FloatArray
    is_firm: BoolArray
    is_standing: BoolArray
    is_committed: BoolArray
    """No rule may bring forward a project that is imposed, or planned because it is urgent."""
    contract_price: FloatArray
    """This is NaN where there is no contract."""
    firm_order: IntArray
    watch_order: IntArray
    """The units are served in these orders."""
    held: FloatArray
    """Later firm projects need this much, by (year, centre, envelope, row)."""


def budgets_of(portfolio: Portfolio, budgets: FloatArray, terms: ProjectTerms) -> Budgets:
    families = resource_rows(budgets, terms)
    envelopes = {family.name: family for family in families if isinstance(family.name, Envelope)}
    calendar = envelopes[Envelope()].calendar
    centres = 1 if terms.centre_shares is None else len(terms.centre_shares)
    limits = np.array([family.limits for family in envelopes.values()])
    caps = [family.limits[0] for family in families if isinstance(family.name, StructureCap)]
    payments, steps = payment_shares(portfolio.steps, terms), np.arange(portfolio.steps)
    centre = np.zeros(len(portfolio.area), dtype=np.int64)
    if terms.centre_shares is not None and portfolio.centre is not None:
        centre = portfolio.centre
    return Budgets(
        limits=limits.reshape(centres, -1, calendar.shape[1]) * (1 + PRICE_ROUNDING),
        payments=payments,
        uses=payments @ calendar,
        most_structures=float(min(caps, default=np.inf)),
        period=steps // terms.period_years,
        inflation=(1 + terms.inflation_rate) ** steps.astype(float),
        envelope=envelope_of_work_types(terms),
        centre=centre,
        large_price=float(terms.large_price) if terms.instalments > 1 else np.inf,
    )


def unit_for(portfolio: Portfolio, units: Units, structure: int, treatment: int) -> int:
    """Return the unit of a treatment's trade. A replacement can start from any."""
    own, trade = units.of_structure(structure), portfolio.treatments[treatment].trade
    return next((unit for unit in own if units.trade[unit] == trade), own[0])


def plans_of(
    portfolio: Portfolio,
    units: Units,
    terms: ProjectTerms,
    budgets: Budgets,
    programme: Schedule | None,
) -> Plans:
    """Return a programme's plans or, with none, the pinned projects that the rules also do."""
    plans: Sequence[Plan] = [
        Plan(pin.structure, pin.treatment, pin.step, 1, is_firm=True) for pin in terms.pins
    ]
    costs = {(pin.structure, pin.step): 0.0 for pin in terms.pins}
    motives = dict.fromkeys(costs, Motive.IMPOSED)
    if programme:
        plans = programme.plans
        costs = {(project.structure, project.step): project.cost for project in programme.projects}
        motives = {
            (project.structure, project.step): project.motive for project in programme.projects
        }
    tables = _no_plans(len(units), budgets)
    priority = np.zeros((3, len(units)))
    for plan in plans:
        unit = unit_for(portfolio, units, plan.structure, plan.treatment)
        tables.treatment[unit], tables.first_step[unit] = plan.treatment, plan.first_step
        tables.trigger[unit] = plan.trigger - ROUNDING
        tables.is_firm[unit], tables.is_standing[unit] = plan.is_firm, plan.is_standing
        if plan.is_firm:
            key = plan.structure, plan.first_step
            tables.is_committed[unit] = motives[key] in (Motive.IMPOSED, Motive.URGENT)
            priority[:, unit] = -costs[key], plan.first_step, list(Motive).index(motives[key])
    for pin in terms.pins:
        if pin.price is not None:
            unit = unit_for(portfolio, units, pin.structure, pin.treatment)
            tables.contract_price[unit] = pin.price
    for watched in programme.watch_list if programme else ():
        if not (plan := watched.plan).is_firm:
            unit = unit_for(portfolio, units, plan.structure, plan.treatment)
            returns = watched.risk_removed / max(watched.expected_cost.sum(), 1)
            priority[:2, unit] = -returns, -plan.trigger
    order = np.lexsort(priority)
    is_watched = (tables.treatment != NONE) & (~tables.is_firm | tables.is_standing)
    contracts = {(pin.structure, pin.step) for pin in terms.pins if pin.price is not None}
    for project in programme.projects if programme else ():
        if (project.structure, project.step) not in contracts:
            work_type = main_work_type(portfolio, project.treatments, project.parts)
            _hold(tables.held, budgets, project.structure, project.step, work_type, project.cost)
    return tables._replace(
        firm_order=order[tables.is_firm[order]], watch_order=order[is_watched[order]]
    )


def _no_plans(count: int, budgets: Budgets) -> Plans:
    return Plans(
        treatment=np.full(count, NONE, dtype=np.int8),
        first_step=np.full(count, NONE),
        trigger=np.zeros(count),
        is_firm=np.zeros(count, dtype=bool),
        is_standing=np.zeros(count, dtype=bool),
        is_committed=np.zeros(count, dtype=bool),
        contract_price=np.full(count, np.nan),
        firm_order=np.zeros(0, dtype=np.int64),
        watch_order=np.zeros(0, dtype=np.int64),
        held=np.zeros((len(budgets.period), *budgets.limits.shape)),
    )


def _hold(
    held: FloatArray, budgets: Budgets, structure: int, step: int, work_type: WorkType, cost: float
) -> None:
    uses = cost * budgets.uses[int(cost > budgets.large_price), step]
    held[:step, budgets.centre[structure], budgets.envelope[work_type]] += uses
