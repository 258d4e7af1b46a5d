"""Every programme of a few piers, worked out plainly from the terms' definitions."""

import itertools

import numpy as np

from models_engine.programme import Duty
from models_engine.risk import CriticalityGrid
from tests.support.piers import FIRST_YEAR, UNIT_COSTS

GRID = CriticalityGrid()


def plans_of(number, pier, steps, terms):
    """Each allowed set of dates: its objective, payments, dates and indicators."""
    ends = np.cumsum([0, pier.t12, pier.t23, pier.t34])
    orders = {order.step: order for order in terms.orders if order.component == number}
    due = [step for step, order in orders.items() if order.duty != Duty.FORBIDDEN]
    for dates in itertools.product([False, True], repeat=steps):
        done = np.flatnonzero(dates)
        if np.any(np.diff(done) < terms.shortest_gap_years) or not all(dates[step] for step in due):
            continue
        if any(step not in due and (step in orders or step < max(due, default=0)) for step in done):
            continue
        renewed, loss, paid, indicators = pier.renewed, 0, np.zeros((2, steps)), []
        for step in range(steps + terms.years_after):
            indicator = np.interp(FIRST_YEAR + step - renewed, ends, [1, 2, 3, 4])
            if step in done:
                action, order = int(np.ceil(indicator)) - 2, orders.get(step)
                price = pier.quantity * UNIT_COSTS[pier.kind][action]
                inflation = (1 + terms.inflation_rate) ** step
                if order and order.duty == Duty.CONTRACTED:
                    action, price = order.action, order.price / inflation
                years = min(terms.instalments if price > terms.large_price else 1, steps - step)
                paid[int(action == 0), step : step + years] += price * inflation / years
                renewed, indicator = FIRST_YEAR + step, 1
            indicators.append(indicator)
            criticality = GRID.values[int(indicator * pier.coefficient) - 1][pier.gravity - 1]
            loss += criticality / (1 + terms.discount_rate) ** step
        yield loss, paid, np.array(dates), np.array(indicators[:steps])


def every_programme(piers, budgets, terms):
    """Each programme's objective, and whether it keeps the limits, by its piers' sets of dates."""
    steps, years = len(budgets), np.arange(len(budgets))
    plans = [
        list(plans_of(number, pier, steps, terms)) for number, pier in enumerate(piers.itertuples())
    ]
    picks = np.array(list(itertools.product(*(range(len(own)) for own in plans))))
    loss, paid, dates, indicators = (
        np.stack(
            [
                np.array([plan[part] for plan in own])[pick]
                for own, pick in zip(plans, picks.T, strict=True)
            ],
            1,
        )
        for part in range(4)
    )
    area = piers["quantity"].to_numpy()
    objective = loss @ (area / area.mean() if terms.weigh_by_area else np.ones(len(piers)))
    if terms.contract:
        objective = (indicators[..., -1] > 2).sum(axis=1)

    keeps, cost = np.ones(len(picks), dtype=bool), 0
    periods = [
        years // terms.period_years == period for period in np.unique(years // terms.period_years)
    ]
    spans = np.cumsum(periods, axis=0) if terms.carry_over else np.array(periods)
    inflation = (1 + terms.inflation_rate) ** years
    for centre, share in enumerate([1] if terms.centre_shares is None else terms.centre_shares):
        own = (piers["centre"] == centre) | (terms.centre_shares is None)
        sites = sum(
            dates[:, (piers["structure"] == structure).to_numpy()].any(axis=1).astype(int)
            for structure in piers["structure"][own].unique()
        )
        corrective, preventive = paid[:, own.to_numpy()].sum(axis=1).transpose(1, 0, 2)
        corrective = corrective + sites * terms.setup_cost * inflation
        cost += (corrective + preventive) @ (1 / inflation / (1 + terms.discount_rate) ** years)
        envelopes = [(corrective + preventive, 1)]
        if terms.preventive_shares is not None:
            envelopes = [
                (preventive, terms.preventive_shares),
                (corrective, 1 - terms.preventive_shares),
            ]
        for spend, part in envelopes:
            keeps &= ((spend - share * part * budgets) @ spans.T <= 1e-6).all(axis=1)
        if terms.most_structures is not None:
            keeps &= (sites @ np.transpose(periods) <= terms.most_structures).all(axis=1)
    for target in terms.targets:
        weight = np.ones(len(piers)) if target.weight is None else target.weight
        counted = np.einsum("pct,c->pt", indicators > target.above[:, None], weight)
        keeps &= (counted[:, target.first_step :] <= target.at_most + 1e-9).all(axis=1)
    objective = cost if terms.least_cost else objective
    return {choice.tobytes(): pair for choice, *pair in zip(dates, objective, keeps, strict=True)}


def dates_of(programme, count, steps):
    dates = np.zeros((count, steps), dtype=bool)
    dates[programme.works.component, programme.works.step] = True
    return dates.tobytes()
