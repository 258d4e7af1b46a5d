"""How far the recommendation rests on the prices, on the fitted rates and on placeholders."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_engine.progress import Progress
from models_engine.studies import inspection as engine
from scenarios.questions.schema import Values
from scenarios.studies.inspection.choices import Offer, Subject, own
from scenarios.studies.inspection.services.model_inputs import Brief, fitted_brief
from scenarios.studies.inspection.services.stock import Stock

PRICE_FACTORS = {"failure_cost": (0.1, 10), "repair_cost": (0.5, 2), "inspection_cost": (0.5, 2)}
RATE_DRAWS = 200
WIDEST_LOG_ERROR = 5


def other_prices(
    brief: Brief, policies: Sequence[engine.Policy], solved: Sequence[engine.Performance], best: int
) -> list[Values]:
    """The best policy with one cost scaled, and what keeping the recommended one would lose."""
    rows = []
    for name, factors in PRICE_FACTORS.items():
        for factor in factors:
            scaled = [replace(each, **{name: factor * getattr(each, name)}) for each in solved]
            place = engine.cheapest(policies, scaled, brief.limits)
            assert place is not None  # the limits do not depend on prices
            cost = scaled[place].cost
            regret = scaled[best].cost / cost - 1 if cost else 0
            rows.append({"of": name, "factor": factor, "policy": place, "cost": cost})
            rows[-1]["regret"] = regret
    return rows


def other_rates(
    brief: Brief, stock: Stock, rivals: Sequence[engine.Policy], progress: Progress
) -> Values | None:
    """The first policy's cost, and how often it stays the best, over the errors of the fit."""
    chain, quantity = stock.chain, stock.structures["quantity"].mean()
    if not chain.log_rate_covariance.any():
        return None
    errors = np.random.default_rng(brief.inputs["seed"]).multivariate_normal(
        np.zeros(len(chain.rates)), chain.log_rate_covariance, RATE_DRAWS, method="eigh"
    )
    costs, wins = [], 0
    for done, error in enumerate(errors.clip(-WIDEST_LOG_ERROR, WIDEST_LOG_ERROR)):
        progress(done / RATE_DRAWS)
        drawn = replace(chain, rates=chain.rates * np.exp(error))
        solved = fitted_brief(brief.inputs, drawn, quantity).solve(rivals)
        costs.append(solved[0].cost)
        wins += engine.cheapest(rivals, solved, brief.limits) == 0
    low, high = np.quantile(costs, [0.05, 0.95]).tolist()
    return {"low": low, "high": high, "wins": wins, "draws": RATE_DRAWS}


def _cells(rows: Sequence[Values], *names: str) -> list[tuple[float, ...]]:
    return [tuple(row[name] for name in names) for row in rows]


def placeholders(inputs: Values, defaults: Values, stock: Stock | None) -> list[str]:
    """The inputs that are still the product's or the example's own."""
    usual = defaults | {name: inputs.get(name, "") for name in ("subject", "component")}

    def is_usual(table: str, *names: str) -> bool:
        return _cells(own(inputs, table), *names) == _cells(own(usual, table), *names)

    prices = set(_cells(own(inputs, "techniques"), "price"))
    found = {"prices": bool(prices & set(_cells(own(usual, "techniques"), "price")))}
    if inputs["subject"] == Subject.DEFECT:
        found["prices"] &= inputs["offer"] == Offer.CATALOGUE
        found["costs"] = inputs["construction_cost"] == usual["construction_cost"]
        found["growth"] = inputs["growth_pct"] == usual["growth_pct"]
        return [name for name, is_found in found.items() if is_found]
    errors = [
        _cells(own(each, "techniques"), "too_good_pct", "too_bad_pct") for each in (inputs, usual)
    ]
    found["misrating"] = bool(set(errors[0]) & set(errors[1]))
    found["failures"] = is_usual("grades", "failure_pct")
    if stock:
        found["failure_cost"] = own(inputs, "failure_multiple") == own(usual, "failure_multiple")
        is_confirmed = all(each.is_confirmed for each in stock.kind.actions.all())
        found["repairs"] = not is_confirmed and is_usual("grades", "unit_cost")
    else:
        found["failure_cost"] = inputs["failure_cost"] == usual["failure_cost"]
        found["repairs"] = is_usual("grades", "repair_cost")
    return [name for name, is_found in found.items() if is_found]
