"""These tables list an inspection study's policies, sensitivities, workload and grades."""

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import currency_symbol, significant
from bridgeapp.ui.tables import NetworkTable, NumberColumn, PercentColumn
from scenarios.questions.tables import Columns, result_table
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.schema.inputs import PER_YEARS
from scenarios.studies.inspection.schema.outcome import (
    CostPart,
    CycleEnding,
    GradeModel,
    InspectionWorkload,
    TriedPolicy,
)


class ThreeDigitColumn(NumberColumn):
    """This column shows a figure of any magnitude: whole if large, otherwise to three digits."""

    def render(self, value: float, table: NetworkTable) -> str:
        return super().render(value, table) if abs(value) >= 100 else significant(value)


def _with_symbol(study: SavedInspectionStudy, label: str) -> str:
    return f"{label} ({currency_symbol(study.currency)})"


def _money(study: SavedInspectionStudy, label: str) -> NumberColumn:
    return NumberColumn(_with_symbol(study, label), decimals=study.decimals)


def _standing(study: SavedInspectionStudy, policy: TriedPolicy) -> str:
    if policy is study.best:
        return _("Recommended")
    if not policy.is_allowed:
        return _("Over the ceiling") if policy.is_too_long else _("Too many failures")
    is_tied = policy.simulated and policy.simulated.is_tied
    return _("Tied in simulation") if is_tied else _("Allowed")


def _policy_row(study: SavedInspectionStudy, policy: TriedPolicy) -> dict[str, object]:
    row: dict[str, object] = {
        "technique": study.technique_name(policy),
        "years": policy.years,
        "threshold": study.threshold_label(policy),
        **{part.value: cost for part, cost in policy.cost_parts.items()},
        "cost": policy.cost,
        "cycle_years": policy.cycle_years,
        **{ending.value: PER_YEARS * rate for ending, rate in policy.endings.items()},
        "standing": _standing(study, policy),
    }
    if simulated := policy.simulated:
        row |= {
            "drawn_cost": simulated.cost,
            "drawn_margin": simulated.margin,
            "drawn_excess": simulated.excess,
            "drawn_excess_margin": simulated.excess_margin,
        }
    return row


def intervals_table(study: SavedInspectionStudy) -> NetworkTable:
    columns: Columns = {
        "years": NumberColumn(_("Interval (years)")),
        **{part.value: _money(study, str(part.label)) for part in CostPart},
        "cost": _money(study, _("Total")),
        "cycle_years": NumberColumn(_("Mean cycle (years)"), decimals=2),
        **{ending.value: ThreeDigitColumn(str(ending.label)) for ending in CycleEnding},
        "standing": tables.Column(_("Standing")),
    }
    rows = [_policy_row(study, policy) for policy in study.policies_by_interval]
    return result_table(study.scenario, "intervals", columns, rows)


def policies_table(study: SavedInspectionStudy) -> NetworkTable:
    columns: Columns = {
        "technique": tables.Column(_("Technique")),
        "years": NumberColumn(_("Interval (years)")),
        "threshold": tables.Column(_("Repair from")),
        "failures": ThreeDigitColumn(_("Failures in 10,000 years")),
        "cost": _money(study, _("Exact cost")),
    }
    if study.inputs.cycles:
        columns |= {
            "drawn_cost": _money(study, _("Simulated")),
            "drawn_margin": _money(study, "±"),
            "drawn_excess": _money(study, _("Excess")),
            "drawn_excess_margin": _money(study, "±"),
        }
    columns["standing"] = tables.Column(_("Standing"))
    ranked = sorted(study.outcome.policies, key=lambda policy: (not policy.is_allowed, policy.cost))
    rows = [_policy_row(study, policy) for policy in ranked]
    return result_table(study.scenario, "policies", columns, rows)


def price_sensitivity_table(study: SavedInspectionStudy) -> NetworkTable:
    columns: Columns = {
        "change": tables.Column(_("If the price of")),
        "factor": ThreeDigitColumn(_("is multiplied by")),
        "policy": tables.Column(_("the best policy is")),
        "cost": _money(study, _("Its cost a year")),
        "regret": PercentColumn(_("Excess of the recommended one"), decimals=1),
    }
    rows = [
        {
            "change": str(change.part.label),
            "factor": change.factor,
            "policy": study.in_words(study.outcome.policies[change.policy]),
            "cost": change.cost,
            "regret": change.regret,
        }
        for change in study.outcome.price_sensitivity
    ]
    return result_table(study.scenario, "prices", columns, rows, orderable=False)


def workload_table(study: SavedInspectionStudy, workload: InspectionWorkload) -> NetworkTable:
    columns: Columns = {
        "label": tables.Column(_("Each year")),
        "today": ThreeDigitColumn(_("Today's intervals")),
        "proposed": ThreeDigitColumn(_("This policy")),
        "change": ThreeDigitColumn(_("Difference")),
    }
    today, proposed = (
        {
            _("Inspections"): totals.inspections,
            _with_symbol(study, _("Inspection budget")): totals.inspection_cost,
            _with_symbol(study, _("Repairs, in the long run")): totals.repair_cost,
            _with_symbol(study, _("Failures, in the long run")): totals.failure_cost,
            _with_symbol(study, _("Total")): totals.cost,
            _("Expected failures"): totals.failures,
        }
        for totals in (workload.today, workload.proposed)
    )
    rows = [
        {
            "label": label,
            "today": today[label],
            "proposed": proposed[label],
            "change": round(proposed[label] - today[label], 6),
        }
        for label in today
    ]
    return result_table(study.scenario, "workload", columns, rows, orderable=False)


def grades_table(study: SavedInspectionStudy, grades: GradeModel) -> NetworkTable:
    columns: Columns = {
        "grade": tables.Column(_("True grade")),
        **{
            f"to_{state}": PercentColumn(_("To %s") % label, decimals=2)
            for state, label in enumerate(grades.labels)
        },
        "failure": PercentColumn(_("Failure"), decimals=2),
        "repair": ThreeDigitColumn(_with_symbol(study, _("Repair"))),
    }
    rows = [
        {
            "grade": label,
            **{f"to_{reached}": chance for reached, chance in enumerate(grades.matrix[state])},
            "failure": grades.failure_probabilities[state],
            "repair": grades.repair_costs[state],
        }
        for state, label in enumerate(grades.labels)
    ]
    return result_table(study.scenario, "grades", columns, rows, orderable=False)
