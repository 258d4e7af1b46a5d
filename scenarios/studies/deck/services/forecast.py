"""This service follows the network's decks through simulated years, under each funding rule."""

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, as_stage
from models_engine.progress import part_of
from models_engine.simulation.internal import mean_margin
from models_engine.studies import deck
from scenarios.studies.deck.schema.inputs import InventoryDecks
from scenarios.studies.deck.schema.outcome import (
    ImposableWorks,
    PresentValues,
    RuleForecast,
    StockForecast,
)
from scenarios.studies.deck.services.model_inputs import spending_limit
from scenarios.studies.deck.services.ranking import FundedStock


def forecast_of(
    works: FundedStock, source: InventoryDecks, imposable: ImposableWorks, report: Report
) -> StockForecast:
    by_class = np.zeros((len(works.policy.terms.upkeep), len(deck.Action)), int)
    np.add.at(by_class, (works.classes, works.actions), 1)
    return StockForecast(
        gap=works.gap,
        firm=int(works.is_firm.sum()),
        too_dear=int((works.costs > spending_limit(source.yearly_budget)).sum()),
        by_class=by_class.tolist(),
        runs=works.runs,
        rules=_simulate_rules(works.policy, source, report),
        imposable=imposable,
    )


def _simulate_rules(
    policy: deck.Policy, source: InventoryDecks, report: Report
) -> dict[deck.Rule, RuleForecast]:
    """Simulate every rule on the same draws, so that their differences are sharp."""
    stage = as_stage(report, _("Simulating the futures"))
    simulated = {
        rule: deck.simulate(
            policy,
            rule,
            spending_limit(source.yearly_budget),
            source.years,
            source.futures,
            np.random.default_rng(source.seed),
            part_of(stage, done / len(deck.Rule), (done + 1) / len(deck.Rule)),
        )
        for done, rule in enumerate(deck.Rule)
    }
    policy_net, forecasts = simulated[deck.Rule.POLICY].present_values()["net"], {}
    for rule, futures in simulated.items():
        present = futures.present_values()
        lead = policy_net - present["net"]
        forecasts[rule] = RuleForecast(
            present=PresentValues(**{name: float(flow.mean()) for name, flow in present.items()}),
            works=futures.works.mean(axis=0).round().tolist(),
            upkeep=futures.upkeep.mean(axis=0).round().tolist(),
            user_benefit=futures.user_benefit.mean(axis=0).round().tolist(),
            backlog=futures.backlog.mean(axis=0).round().tolist(),
            backlog_range=np.quantile(futures.backlog, [0.05, 0.95], axis=0).round().tolist(),
            areas_m2=futures.areas_m2.mean(axis=0).round().tolist(),
            lead=float(lead.mean()),
            margin=mean_margin(lead),
        )
    return forecasts
