"""The chosen structures' inspections and costs a year: today, and under the policy."""

from dataclasses import replace

import numpy as np
import pandas as pd

from inventory.models import InspectionIntervals
from models_engine.studies import inspection as engine
from scenarios.questions.schema import Values
from scenarios.studies.inspection.choices import Ceiling, own
from scenarios.studies.inspection.services.model_inputs import Technique, fitted_brief
from scenarios.studies.inspection.services.stock import Stock


def _months(
    stock: Stock, inputs: Values, intervals: InspectionIntervals, best: engine.Policy
) -> pd.DataFrame:
    """The policy is for a sound component, so an interval is never lengthened where some
    component is due for repair or urgent, or where someone has set a shorter one than usual."""
    rows, months = stock.structures, 12 * best.interval_years
    usual, today = intervals.routine_months, rows["months"].fillna(intervals.routine_months)
    if own(inputs, "ceiling") == Ceiling.DETAILED:
        usual = intervals.detailed_months or usual
        today = pd.Series(usual, rows.index)
    due = stock.kind.scale.states()[int(best.threshold)].indicator
    is_watched = (rows["indicator"] >= due) | rows["is_urgent"] | (today < usual)
    is_kept = is_watched & (today < months)
    return rows.assign(today=today, proposed=today.where(is_kept, months), is_kept=is_kept)


def _totals(
    stock: Stock, inputs: Values, rows: pd.DataFrame, column: str, policy: engine.Policy
) -> dict[str, float]:
    """Inspections are counted as the calendar does. The model takes the nearest whole years."""
    sums = np.zeros(4)
    for months in sorted(set(rows[column])):
        group = rows[rows[column] == months]
        brief = fitted_brief(inputs, stock.chain, group["quantity"].mean())
        [each] = brief.solve([replace(policy, interval_years=max(int(months / 12 + 0.5), 1))])
        sums += len(group) * np.array(
            [12 / months, each.repair_cost, each.failure_cost, each.failures]
        )
    visits, repairs, failure_cost, failures = sums.tolist()
    budget = visits * policy.technique.price
    return {
        "inspections": visits,
        "inspection_cost": budget,
        "repair_cost": repairs,
        "failure_cost": failure_cost,
        "cost": budget + repairs + failure_cost,
        "failures": failures,
    }


def workload_of(
    stock: Stock,
    inputs: Values,
    intervals: InspectionIntervals,
    best: engine.Policy,
    todays_technique: Technique,
) -> Values:
    """`moves` names the structures whose interval changes, each with what the study knew of it."""
    rows = _months(stock, inputs, intervals, best)
    moved = rows[rows["today"] != rows["proposed"]]
    known = moved[["today", "latest"]].fillna(0).astype(int).reset_index()
    return {
        "structures": len(rows),
        "today": _totals(stock, inputs, rows, "today", replace(best, technique=todays_technique)),
        "proposed": _totals(stock, inputs, rows, "proposed", best),
        "kept": int(rows["is_kept"].sum()),
        "shortened": int((moved["today"] > moved["proposed"]).sum()),
        "lengthened": int((moved["today"] < moved["proposed"]).sum()),
        "moves": known.to_numpy().tolist(),
    }
