"""These functions measure how far the recommended policy rests on prices and on fitted rates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from models_engine.progress import Progress
from models_engine.studies import inspection as engine
from scenarios.studies.inspection.schema.outcome import CostPart, PriceSensitivity, RateSensitivity
from scenarios.studies.inspection.services.model_inputs import PolicyModelInputs, fitted_model
from scenarios.studies.inspection.services.structures import StudiedStructures

PRICE_FACTORS = {
    CostPart.FAILURES: (0.1, 10),
    CostPart.REPAIRS: (0.5, 2),
    CostPart.INSPECTIONS: (0.5, 2),
}
RATE_DRAWS = 200
WIDEST_LOG_ERROR = 5


def _scaled(performance: engine.Performance, part: CostPart, factor: float) -> engine.Performance:
    if part == CostPart.FAILURES:
        return replace(performance, failure_cost=factor * performance.failure_cost)
    if part == CostPart.REPAIRS:
        return replace(performance, repair_cost=factor * performance.repair_cost)
    return replace(performance, inspection_cost=factor * performance.inspection_cost)


def to_prices(
    policies: Sequence[engine.Policy],
    solved: Sequence[engine.Performance],
    limits: engine.Limits,
    best: int,
) -> Iterator[PriceSensitivity]:
    """Scale one cost at a time, and find what keeping the policy at place `best` would lose."""
    for part, factors in PRICE_FACTORS.items():
        for factor in factors:
            scaled = [_scaled(performance, part, factor) for performance in solved]
            place = engine.cheapest(policies, scaled, limits)
            assert place is not None  # The limits do not depend on prices.
            cost = scaled[place].cost
            regret = scaled[best].cost / cost - 1 if cost else 0
            yield PriceSensitivity(part=part, factor=factor, policy=place, cost=cost, regret=regret)


def to_rates(
    model: PolicyModelInputs,
    studied: StudiedStructures,
    rivals: Sequence[engine.Policy],
    progress: Progress,
) -> RateSensitivity | None:
    """Cost the first rival, and count how often it stays the best, over the errors of the fit."""
    chain, quantity = studied.chain, studied.mean_quantity
    if not chain.log_rate_covariance.any():
        return None
    errors = np.random.default_rng(model.inputs.seed).multivariate_normal(
        np.zeros(len(chain.rates)), chain.log_rate_covariance, RATE_DRAWS, method="eigh"
    )
    costs, wins = [], 0
    for done, error in enumerate(errors.clip(-WIDEST_LOG_ERROR, WIDEST_LOG_ERROR)):
        progress(done / RATE_DRAWS)
        drawn = replace(chain, rates=chain.rates * np.exp(error))
        solved = fitted_model(model.inputs, studied.component, drawn, quantity).solve(rivals)
        costs.append(solved[0].cost)
        wins += engine.cheapest(rivals, solved, model.limits) == 0
    low, high = np.quantile(costs, [0.05, 0.95]).tolist()
    return RateSensitivity(low=low, high=high, wins=wins, draws=RATE_DRAWS)
