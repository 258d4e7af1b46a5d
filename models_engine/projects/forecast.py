"""The exact expected condition and risk of every structure and part, under some plans."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.progress import Progress, unreported
from models_engine.projects.blocks import BY_WORK_TYPE, Block, Parts, ranked_cells
from models_engine.projects.expectations import Expectations, joint
from models_engine.projects.firing import FIRM, FIRST, LATER, firings
from models_engine.projects.measures import (
    CELLS,
    Bounds,
    discounts,
    is_measured,
    risk_weights,
)
from models_engine.projects.portfolio import Portfolio
from models_engine.projects.results import ConditionForecast, Plan
from models_engine.projects.terms import ProjectTerms
from models_engine.projects.units import Units
from models_engine.risk.assessment import HALF
from models_engine.risk.criticality import CLASSES


def follow_plans(
    parts: Parts,
    terms: ProjectTerms,
    units: Units,
    plans: Mapping[int, Plan],
    progress: Progress = unreported,
) -> tuple[ConditionForecast, FloatArray]:
    """Return the forecast under these units' plans, and their cost by (work type, year, unit).

    The cost is in the first year's money, with each plan paying its own fixed sum.
    """
    alike = defaultdict(list)
    for unit in range(len(units)):
        plan = plans.get(unit)
        alike[plan and (plan.treatment, plan.trigger, plan.is_firm, plan.is_standing)].append(unit)
    totals = _Totals(parts)
    cost = np.zeros((len(BY_WORK_TYPE), parts.portfolio.steps, len(units)))
    done = 0
    for members in alike.values():
        for block in parts.blocks(units, np.array(members)):
            course = _Course(block)
            if members[0] in plans:
                cost[..., block.units] = course.add_works([plans[unit] for unit in block.units])
            totals.add(course)
            done += len(block.units)
            progress(done / len(units))
    return totals.forecast(terms), cost


class _Course:
    """How the units of one block fare, at first without works."""

    def __init__(self, block: Block) -> None:
        self.block, steps = block, block.portfolio.steps
        self.bounds = Bounds(block, range(block.portfolio.classes - 1))
        dangers = block.danger[:steps, ..., None] == np.arange(1, CLASSES + 1)
        states = np.eye(block.initial.shape[-1], dtype=bool)
        states = np.broadcast_to(states, (*dangers.shape[:-1], len(states)))
        self._of_units = Expectations(block, self.bounds.readings())
        self._of_parts = Expectations(block, np.concatenate([dangers, states], axis=-1))
        initial = block.initial[:, :, None]
        within = joint(initial, self._of_units.untreated[0])
        self.within = within.reshape(len(block.units), block.parts.years, -1).swapaxes(0, 1)
        """The chance that all the parts are within each bound, by (year, unit, bound)."""
        shares = initial @ self._of_parts.untreated[0]
        self.shares = np.moveaxis(shares.reshape(*block.cohort.shape, steps, -1), 2, 0)
        """The chance of each danger class and then each state, by (year, part, unit, ·)."""

    def add_works(self, plans: list[Plan]) -> FloatArray:
        """Apply plans alike but for their first year; return costs by (work type, year, unit)."""
        block, plan = self.block, plans[0]
        treatment = block.portfolio.treatments[plan.treatment]
        first = np.array([plan.first_step for plan in plans])[:, None]
        moves, prices = block.moves(treatment), block.prices(treatment, BY_WORK_TYPE)
        of_units, of_parts = self._of_units, self._of_parts
        if plan.is_standing:
            unit_standing = of_units.standing(treatment, plan.trigger, prices)
            part_standing = of_parts.standing(treatment, plan.trigger, prices)
        cost = np.zeros((len(moves), len(plans), len(BY_WORK_TYPE)))
        for step, firing in enumerate(firings(block, treatment, [plan.trigger])):
            signs = firing.signs[:, FIRM if plan.is_firm else FIRM + 1]
            signs = (first == step) * signs[FIRST] + (first < step) * signs[LATER]
            if not signs.any():
                continue
            found = signs[:, None] @ firing.marginals
            left = found @ moves[step]
            cost[step] += (found @ prices[step]).sum(axis=(0, 2))
            if plan.is_standing:
                unit_expectation, part_expectation = (
                    unit_standing.expectations[step],
                    part_standing.expectations[step],
                )
                refirings = unit_standing.refirings[step, ..., :-1]
                cost += np.einsum("us,usya->yua", left[0, :, 0], refirings)
            else:
                unit_expectation = of_units.after(treatment, step)
                part_expectation = of_parts.after(treatment, step)
            change = joint(firing.terms @ moves[step], unit_expectation)
            change -= joint(firing.terms, of_units.untreated[step])
            by_year = (signs[:, None] @ change).reshape(len(plans), -1, self.within.shape[-1])
            self.within[step:] += by_year.swapaxes(0, 1)
            change = left @ part_expectation - found @ of_parts.untreated[step]
            by_year = change.reshape(*change.shape[:2], -1, self.shares.shape[-1])
            self.shares[step:] += np.moveaxis(by_year, 2, 0)
        return np.maximum(cost.transpose(2, 0, 1), 0)


class _Totals:
    """The blocks' results, gathered by structure and by cohort. Trades are independent."""

    def __init__(self, parts: Parts) -> None:
        self._portfolio = portfolio = parts.portfolio
        steps, structures = portfolio.steps, len(portfolio.area)
        self._within = np.ones((structures, CELLS, parts.years))
        self._class_chances = np.zeros((portfolio.classes, steps, structures))
        self._shares = [
            np.zeros((steps, CLASSES + table.initial.shape[1], len(table.initial)))
            for table in parts.tables
        ]

    def add(self, course: _Course) -> None:
        block, bounds, steps = course.block, course.bounds, self._portfolio.steps
        within = np.clip(course.within, 0, 1)
        ends = np.ones((*within.shape[:2], 1))
        by_rank = np.concatenate([0 * ends, within[..., : bounds.rank_bounds], ends], axis=-1)
        place = np.where(bounds.reached == bounds.counts[:, None], -1, bounds.reached)
        by_rank = np.ascontiguousarray(by_rank.transpose(1, 2, 0))
        self._within[block.structure] *= by_rank[np.arange(len(place))[:, None], place]
        classes = within[
            :steps, :, bounds.rank_bounds : bounds.rank_bounds + len(bounds.class_bounds)
        ]
        chances = np.maximum(np.diff(classes, prepend=0, append=1), 0).transpose(2, 0, 1)
        self._class_chances[..., block.structure] += chances * bounds.sets_class
        for number, is_member in block.members.items():
            shares = self._shares[number]
            own = course.shares[:, is_member, : shares.shape[1]].swapaxes(1, 2)
            shares[..., block.part[is_member]] = np.maximum(own, 0)

    def forecast(self, terms: ProjectTerms) -> ConditionForecast:
        return forecast_from(
            self._portfolio,
            terms,
            self._within,
            self._class_chances,
            [shares[:, CLASSES:] for shares in self._shares],
            [shares[:, :CLASSES].swapaxes(0, 1) for shares in self._shares],
        )


def forecast_from(
    portfolio: Portfolio,
    terms: ProjectTerms,
    within_rank: FloatArray,
    class_chances: FloatArray,
    state_shares: Sequence[FloatArray],
    danger_shares: Sequence[FloatArray],
) -> ConditionForecast:
    """Complete a forecast from the chance that each structure's worst part is within each cell.

    `within_rank` is by (structure, cell in rising order, year), and the risk covers its years.
    """
    within = within_rank[..., : portfolio.steps].transpose(2, 0, 1)
    is_assessed = is_measured(portfolio, is_of_risk=True)
    cells = ranked_cells(portfolio.grid)
    values = np.ravel(portfolio.grid.values)[cells]
    expected = (values[-1] - np.diff(values, append=values[-1]) @ within_rank).T * is_assessed
    median = (within >= HALF).argmax(axis=-1)
    danger, gravity = np.divmod(cells[median], CLASSES)
    below = np.searchsorted(values, portfolio.grid.band_floors)
    within_band = within[..., below - 1] * (below > 0)
    bands = np.maximum(np.diff(within_band, prepend=0, append=1), 0).transpose(2, 0, 1)
    bands *= is_assessed
    by_year = discounts(portfolio, terms)[: len(expected)]
    return ConditionForecast(
        class_chances=class_chances,
        is_assessed=is_assessed,
        band_chances=bands,
        chance_high=bands[-1],
        expected_criticality=expected[: portfolio.steps],
        median_criticality=values[median] * is_assessed,
        danger=(danger + 1) * is_assessed,
        gravity=(gravity + 1) * is_assessed,
        state_shares=state_shares,
        danger_shares=danger_shares,
        risk=float(by_year @ expected @ risk_weights(portfolio, terms)),
    )
