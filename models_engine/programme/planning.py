"""The three programmes that a budget is judged by: no works, the ranking and the optimum."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from models_engine.arrays import FloatArray, IntArray
from models_engine.programme.candidates import gather_candidates
from models_engine.programme.choices import Choices, Rule, unroll
from models_engine.programme.outcomes import evaluate, follow
from models_engine.programme.pricing import find_prices
from models_engine.programme.ranking import rank
from models_engine.programme.rollout import roll_out
from models_engine.programme.settlement import settle
from models_engine.programme.stock import Cohort
from models_engine.programme.urgent import impose_urgent_works
from models_engine.programme.works import NamedWorks, name_works
from models_engine.progress import Progress, part_of, unreported
from models_engine.risk.criticality import CriticalityGrid

AREA_MARGIN = 1.01
"""Prices follow area, so the ranking is itself close to the least area at high risk. With no
margin, hardly any other choice of whole jobs would match it."""


@dataclass(frozen=True)
class Programme:
    """Expected figures by year, read after that year's works. High risks count components."""

    exposure_by_year: FloatArray
    spend: FloatArray
    high_risks: FloatArray
    high_risk_area: FloatArray
    works: NamedWorks
    unfunded_urgent: IntArray
    rules: Sequence[Rule]
    """For each cohort, the action (-1 for none) by (year, state, component)."""
    shares: Sequence[FloatArray] = ()
    """Likewise, the probability of each state after the year's works."""

    @property
    def exposure(self) -> float:
        return float(self.exposure_by_year.sum())

    @property
    def provision(self) -> FloatArray:
        """The spend on needs that have not appeared yet, beyond the named works' expected cost."""
        return np.maximum(self.spend - self.works.expected_cost_by_year(len(self.spend)), 0)


@dataclass(frozen=True)
class Comparison:
    no_works: Programme
    ranking: Programme
    optimised: Programme
    bound: float
    """No programme within the same limits has a lower exposure."""
    money_prices: FloatArray
    """The exposure that one more unit of money would remove, by year."""

    @property
    def gap(self) -> float:
        """How far the optimised exposure can be above the best possible, as a fraction."""
        return max(0.0, self.optimised.exposure / self.bound - 1)


def plan_works(
    cohorts: Sequence[Cohort],
    budgets: FloatArray,
    *,
    grid: CriticalityGrid | None = None,
    cap_high_risks: bool = True,
    cap_high_risk_area: bool = False,
    skip_misfits: bool = True,
    progress: Progress = unreported,
) -> Comparison:
    """Plan one year for each of `budgets`, for the least exposure.

    With `cap_high_risks`, the optimum has no more high risks than the ranking in any year;
    with `cap_high_risk_area`, at most 1 % more area at high risk.
    Without `skip_misfits`, the ranking stops each year at the first job that does not fit.
    """
    budgets = np.asarray(budgets, dtype=float)
    _check(cohorts, budgets)
    stock = [unroll(cohort, budgets, grid or CriticalityGrid()) for cohort in cohorts]
    no_works = _programme(stock, [choices.no_works() for choices in stock])
    stock = impose_urgent_works(stock, budgets)
    ranking = _programme(stock, rank(stock, budgets, skip_misfits))
    progress(0.05)

    areas = np.concatenate([cohort.areas for cohort in cohorts])
    limits = np.concatenate(
        [
            budgets,
            ranking.high_risks if cap_high_risks else np.full(len(budgets), len(areas)),
            AREA_MARGIN * ranking.high_risk_area
            if cap_high_risk_area
            else np.full(len(budgets), areas.sum()),
        ]
    )
    ledger = evaluate(stock, ranking.rules).ledger()
    pricing = find_prices(stock, limits, ledger, part_of(progress, 0.05, 0.4))
    start = roll_out(stock, limits, pricing.prices, part_of(progress, 0.4, 0.5))
    if start is None or evaluate(stock, start).exposure.sum() > ranking.exposure:
        start = list(ranking.rules)
    candidates = gather_candidates(
        stock, pricing, ranking.rules, start, part_of(progress, 0.5, 0.75)
    )
    chosen = settle(candidates, pricing, limits, part_of(progress, 0.75, 1))
    optimised = _programme(stock, candidates.rules(stock, chosen))
    return Comparison(no_works, ranking, optimised, pricing.bound, pricing.prices[: len(budgets)])


def _check(cohorts: Sequence[Cohort], budgets: FloatArray) -> None:
    if not any(len(cohort.components) for cohort in cohorts):
        raise ValueError("There is no component to plan for.")
    if not len(budgets) or not np.all(np.isfinite(budgets) & (budgets >= 0)):
        raise ValueError("Give one finite budget, zero or more, for each year.")
    prices = [action.price for cohort in cohorts for action in cohort.actions]
    if not all(np.all(np.isfinite(price) & (price >= 0)) for price in prices):
        raise ValueError("Prices must be finite, and zero or more.")


def _programme(stock: Sequence[Choices], rules: Sequence[Rule]) -> Programme:
    outcomes = evaluate(stock, rules)
    works = name_works(stock, rules)
    cohorts = [choices.cohort for choices in stock]
    urgent = [each.components[each.urgent] for each in cohorts if each.urgent is not None]
    return Programme(
        exposure_by_year=outcomes.exposure.sum(axis=1),
        spend=outcomes.spend.sum(axis=1),
        high_risks=outcomes.high_risks.sum(axis=1),
        high_risk_area=outcomes.high_risk_area.sum(axis=1),
        works=works,
        unfunded_urgent=np.setdiff1d(np.concatenate([works.component, *urgent]), works.component),
        rules=rules,
        shares=[
            np.array([after for _, after, _ in follow(*each)])
            for each in zip(stock, rules, strict=True)
        ],
    )
