"""A scenario may inspect more often, or act sooner, than the network's settings say."""

from dataclasses import replace

import numpy as np

from models_engine.projects import Portfolio, Trade, Treatment
from scenarios.programmes.schema.inputs import HIGH, Inputs


def with_knowledge(portfolio: Portfolio, inputs: Inputs) -> Portfolio:
    """Return the portfolio with the scenario's closer inspections and shorter lead times."""
    return replace(
        portfolio,
        trades=_inspected_yearly(portfolio, inputs),
        treatments=[_hastened(treatment, inputs) for treatment in portfolio.treatments],
    )


def extra_inspections(usual: Portfolio, closer: Portfolio) -> int:
    """Count the visits added, one for each structure and year whatever the trades rated."""
    pairs = zip(usual.trades, closer.trades, strict=True)
    added = [more.inspections & ~fewer.inspections for fewer, more in pairs]
    return int(np.any(added, axis=0).sum())


def _inspected_yearly(portfolio: Portfolio, inputs: Inputs) -> list[Trade]:
    """Add a visit a year for the parts that the targets count, until the last year but one."""
    if inputs.yearly_inspections_from is None:
        return list(portfolio.trades)
    years = np.array(inputs.years[: portfolio.steps])
    is_visited = (years >= inputs.yearly_inspections_from) & (years < inputs.last_year)
    counts_risks = any(target.state == HIGH for target in inputs.targets)
    calendars = [trade.inspections.copy() for trade in portfolio.trades]
    for cohort in portfolio.cohorts:
        is_counted = cohort.grade_classes is not None or (counts_risks and cohort.bears_on_stake)
        if is_counted and cohort.last_seen is not None:
            calendars[cohort.trade][np.ix_(is_visited, cohort.structure)] = True
    return [
        replace(trade, inspections=calendar)
        for trade, calendar in zip(portfolio.trades, calendars, strict=True)
    ]


def _hastened(treatment: Treatment, inputs: Inputs) -> Treatment:
    lead_years = max(treatment.lead_years - inputs.lead_years_saved, 0)
    if lead_years == treatment.lead_years:
        return treatment
    factor = 1 + inputs.haste_markup_pct / 100
    return replace(
        treatment,
        lead_years=lead_years,
        fixed_sum=treatment.fixed_sum * factor,
        effects={
            cohort: replace(effect, prices=effect.prices * factor)
            for cohort, effect in treatment.effects.items()
        },
    )
