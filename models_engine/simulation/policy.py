"""A policy lists what to fund, sorted once for each year and used in every future."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.programme.choices import Choices, first_moves
from models_engine.programme.funding import Proposal, in_order, needs_of
from models_engine.programme.planning import Comparison
from models_engine.programme.ranking import by_criticality
from models_engine.programme.rollout import by_gain
from models_engine.programme.sites import allocate_setup_costs
from models_engine.programme.terms import Duty
from models_engine.progress import Progress
from models_engine.simulation.queues import JobCatalogue, Queue
from models_engine.simulation.state_tables import TabledCohort


@dataclass(frozen=True)
class Orders:
    """One year's queues are served in the order of these fields."""

    contracted: Queue
    due: Queue
    cures: Sequence[Queue]
    aims: FloatArray
    """Each target has its cures, which are served only while it counts more than its aim."""
    others: Queue


def yearly_orders(
    comparison: Comparison,
    cohorts: Sequence[TabledCohort],
    catalogue: JobCatalogue,
    counts: FloatArray,
    is_optimised: bool,
    progress: Progress,
) -> list[Orders]:
    """Return each year's orders, for the optimised programme or for the ranking.

    `counts` is what counts against each target, shaped (component, level, target).
    """
    problem, setting = comparison.problem, comparison.problem.setting
    rules = (comparison.optimised if is_optimised else comparison.ranking).rules
    duals = comparison.prices if is_optimised else None
    allocated_setup = (
        allocate_setup_costs(problem, comparison.prices, rules) if is_optimised else None
    )
    by_cohort = [
        tabled.yearly_choices(rule, duals, allocated_setup)
        for tabled, rule in zip(cohorts, rules, strict=True)
    ]
    aims, years = _aims(comparison, is_optimised), []
    for step, this_year in enumerate(zip(*by_cohort, strict=True)):
        progress(step / setting.steps)
        wanted, offered = [], []
        for tabled, found in zip(cohorts, this_year, strict=True):
            choices = found.choices
            if found.response is None:
                proposals = by_criticality(problem, choices, comparison.haste)(step)
            else:
                proposals = by_gain(problem, choices, found.response, found.rule)(step)
            wanted.append(_at_levels(tabled, choices, step, proposals))
            offered.append(_at_levels(tabled, choices, step, _on_offer(choices, step)))
        needs, offers = in_order(problem, wanted), in_order(problem, offered)
        duty = setting.duty[step, needs["position"]]
        is_due, others = needs["imposed"] & (duty != Duty.CONTRACTED), needs[~needs["imposed"]]
        offers = offers[~offers["imposed"]]
        earlier = setting.duty[:step, offers["position"]]
        late = offers[np.isin(earlier, (Duty.URGENT, Duty.IMPOSED)).any(axis=0)]
        cures = [
            _cures(others, offers, counts[..., number], is_optimised)
            if np.isfinite(aim)
            else others[:0]
            for number, aim in enumerate(aims[:, step])
        ]
        years.append(
            Orders(
                contracted=catalogue.contracts(needs[needs["imposed"] & ~is_due]),
                due=catalogue.queue(np.concatenate([late, needs[is_due]]), step, late=len(late)),
                cures=[catalogue.queue(of_target, step) for of_target in cures],
                aims=aims[:, step],
                others=catalogue.queue(others, step),
            )
        )
    return years


def _aims(comparison: Comparison, is_optimised: bool) -> FloatArray:
    """Return the count above which a future turns to a target's cures, shaped (target, year).

    The optimum meets a binding target with nothing to spare, so one year's money could seldom
    rescue it. A future that falls behind the planned count therefore catches up at once.
    """
    problem, planned = comparison.problem, comparison.optimised.targets
    aims = np.full(planned.shape, np.inf)
    for number, target in enumerate(problem.setting.terms.targets):
        if is_optimised and comparison.prices[problem.side_rows[number]].any():
            aims[number] = np.maximum(planned[number], target.at_most)
        aims[number, target.first_step :] = target.at_most
    return aims


def _on_offer(choices: Choices, step: int) -> Iterator[Proposal]:
    year = choices.years[step]
    for move, offered in first_moves(year):
        criticality = year.criticality[move.source].astype(float)
        yield Proposal(move, offered, offered, criticality, criticality)


def _at_levels(
    tabled: TabledCohort, choices: Choices, step: int, proposals: Iterator[Proposal]
) -> np.ndarray:
    """Return the needs of the states that are levels, with the level reached as `target`."""
    shares = np.zeros(choices.initial_shares.shape)
    shares[: tabled.levels] = 1
    needs = needs_of(choices, step, proposals, shares)
    columns = needs["position"] - choices.positions[0]
    reached = tabled.table.level_of(needs["leaves"], columns)
    is_idle = needs["target"] == needs["state"]
    needs["leaves"][is_idle] = tabled.table.indicators[needs["state"], columns][is_idle]
    needs["target"] = np.where(is_idle, needs["state"], reached)
    return needs


def _cures(
    wanted: np.ndarray, offers: np.ndarray, counts: FloatArray, is_optimised: bool
) -> np.ndarray:
    """Return the jobs that lower a target's count, in the order in which to pay for them.

    The ranking keeps its order. The optimum takes its own works first, then the cheapest cures.
    """

    def cured(needs: np.ndarray) -> FloatArray:
        position = needs["position"]
        return np.asarray(counts[position, needs["state"]] - counts[position, needs["target"]])

    first, rest = wanted[wanted["tier"] | (not is_optimised)], offers[cured(offers) > 0]
    if is_optimised:
        rest = rest[np.argsort(rest["price"] / cured(rest), kind="stable")]
    needs = np.concatenate([first[cured(first) > 0], rest])
    cells = needs["position"].astype(np.int64) * counts.shape[1] + needs["state"]
    return needs[np.sort(np.unique(cells, return_index=True)[1])]
