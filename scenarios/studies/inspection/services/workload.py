"""The workload is the chosen structures' yearly inspections and costs, today and under a policy."""

from dataclasses import replace

import numpy as np
import pandas as pd

from inventory.models import InspectionIntervals
from models_engine.studies import inspection as engine
from scenarios.studies.inspection.schema.inputs import Ceiling, Inputs
from scenarios.studies.inspection.schema.outcome import (
    InspectionWorkload,
    IntervalChange,
    WorkloadTotals,
)
from scenarios.studies.inspection.services.adoption import before_adoption
from scenarios.studies.inspection.services.model_inputs import Technique, fitted_model
from scenarios.studies.inspection.services.structures import StudiedStructures


def _with_intervals(
    studied: StudiedStructures, inputs: Inputs, intervals: InspectionIntervals, best: engine.Policy
) -> pd.DataFrame:
    """Return the structures with their intervals in months, `today` and `proposed`.

    The policy is for a sound component, so an interval is never lengthened where some component
    is due for repair or urgent, or where someone has set a shorter one than usual (`is_kept`).
    An interval adopted from an earlier study is nobody's own choice.
    """
    rows, months = studied.structures, 12 * best.interval_years
    usual, today = intervals.routine_months, rows["months"].fillna(intervals.routine_months)
    chosen = today.copy()
    chosen.update(pd.Series(before_adoption(studied.kind.network), dtype=float).fillna(usual))
    if inputs.ceiling == Ceiling.DETAILED:
        usual = intervals.detailed_months or usual
        today = chosen = pd.Series(usual, rows.index)
    due = studied.kind.scale.states()[int(best.threshold)].indicator
    is_watched = (rows["indicator"] >= due) | rows["is_urgent"] | (chosen < usual)
    is_kept = is_watched & (today < months)
    return rows.assign(today=today, proposed=today.where(is_kept, months), is_kept=is_kept)


def _totals(
    studied: StudiedStructures, inputs: Inputs, interval_months: pd.Series, policy: engine.Policy
) -> WorkloadTotals:
    """Count inspections as the calendar does, and model the rest at the nearest whole years."""
    sums = np.zeros(4)
    for months in sorted(set(interval_months)):
        quantities = studied.structures["quantity"][interval_months == months]
        model = fitted_model(inputs, studied.component, studied.chain, quantities.mean())
        [solved] = model.solve([replace(policy, interval_years=max(int(months / 12 + 0.5), 1))])
        sums += len(quantities) * np.array(
            [12 / months, solved.repair_cost, solved.failure_cost, solved.failures]
        )
    inspections, repair_cost, failure_cost, failures = sums.tolist()
    inspection_cost = inspections * policy.technique.price
    return WorkloadTotals(
        inspections=inspections,
        inspection_cost=inspection_cost,
        repair_cost=repair_cost,
        failure_cost=failure_cost,
        cost=inspection_cost + repair_cost + failure_cost,
        failures=failures,
    )


def workload_of(
    studied: StudiedStructures,
    inputs: Inputs,
    intervals: InspectionIntervals,
    best: engine.Policy,
    todays_technique: Technique,
) -> InspectionWorkload:
    rows = _with_intervals(studied, inputs, intervals, best)
    moved = rows[rows["today"] != rows["proposed"]]
    known = moved[["today", "latest"]].fillna(0).astype(int).reset_index()
    return InspectionWorkload(
        structures=len(rows),
        today=_totals(studied, inputs, rows["today"], replace(best, technique=todays_technique)),
        proposed=_totals(studied, inputs, rows["proposed"], best),
        kept=int(rows["is_kept"].sum()),
        shortened=int((moved["today"] > moved["proposed"]).sum()),
        lengthened=int((moved["today"] < moved["proposed"]).sum()),
        moves=[IntervalChange(*row) for row in known.to_numpy().tolist()],
    )
