"""An inspection study's tables."""

import django_tables2 as tables
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import currency_symbol, significant
from bridgeapp.ui.tables import NetworkTable, NumberColumn, PercentColumn
from scenarios.questions.schema import Values
from scenarios.questions.tables import Columns, result_table
from scenarios.studies.inspection.services.model_inputs import PER_YEARS
from scenarios.studies.inspection.study import Study, cost_parts, endings


class FigureColumn(NumberColumn):
    """For figures of any magnitude: whole if large, and otherwise to three digits."""

    def render(self, value: float, table: NetworkTable) -> str:
        return super().render(value, table) if abs(value) >= 100 else significant(value)


def _with_symbol(study: Study, label: str) -> str:
    return f"{label} ({currency_symbol(study.scenario.currency)})"


def _money(study: Study, label: str) -> NumberColumn:
    return NumberColumn(_with_symbol(study, label), decimals=study.decimals)


def _standing(study: Study, row: Values) -> str:
    if row is study.best:
        return _("Recommended")
    if not row["is_allowed"]:
        return _("Over the ceiling") if row["is_too_long"] else _("Too many failures")
    return _("Tied in simulation") if row.get("simulated", {}).get("is_tied") else _("Allowed")


def _described(study: Study, row: Values) -> Values:
    return {
        **row,
        **{f"drawn_{name}": value for name, value in row.get("simulated", {}).items()},
        **{name: PER_YEARS * row[name] for name in endings()},
        "technique": study.technique(row["technique"]),
        "threshold": study.threshold(row),
        "standing": _standing(study, row),
    }


def intervals_table(study: Study) -> NetworkTable:
    columns: Columns = {
        "years": NumberColumn(_("Interval (years)")),
        **{name: _money(study, label) for name, label in cost_parts().items()},
        "cost": _money(study, _("Total")),
        "cycle_years": NumberColumn(_("Mean cycle (years)"), decimals=2),
        **{name: FigureColumn(label) for name, label in endings().items()},
        "standing": tables.Column(_("Standing")),
    }
    rows = [_described(study, row) for row in study.varying("years")]
    return result_table(study.scenario, "intervals", columns, rows)


def policies_table(study: Study) -> NetworkTable:
    columns: Columns = {
        "technique": tables.Column(_("Technique")),
        "years": NumberColumn(_("Interval (years)")),
        "threshold": tables.Column(_("Repair from")),
        "failures": FigureColumn(_("Failures in 10,000 years")),
        "cost": _money(study, _("Exact cost")),
    }
    if study.inputs["cycles"]:
        labels = {
            "cost": _("Simulated"),
            "margin": "±",
            "excess": _("Excess"),
            "excess_margin": "±",
        }
        columns |= {f"drawn_{name}": _money(study, label) for name, label in labels.items()}
    columns["standing"] = tables.Column(_("Standing"))
    rows = sorted(study.policies, key=lambda row: (not row["is_allowed"], row["cost"]))
    return result_table(
        study.scenario, "policies", columns, [_described(study, row) for row in rows]
    )


def prices_table(study: Study) -> NetworkTable:
    columns: Columns = {
        "change": tables.Column(_("If the price of")),
        "factor": FigureColumn(_("is multiplied by")),
        "policy": tables.Column(_("the best policy is")),
        "cost": _money(study, _("Its cost a year")),
        "regret": PercentColumn(_("Excess of the recommended one"), decimals=1),
    }
    rows = [
        row
        | {
            "change": cost_parts()[row["of"]],
            "policy": study.in_words(study.policies[row["policy"]]),
        }
        for row in study.outcome["prices"]
    ]
    return result_table(study.scenario, "prices", columns, rows, orderable=False)


def workload_table(study: Study) -> NetworkTable:
    today, proposed = (study.outcome["workload"][name] for name in ("today", "proposed"))
    labels = {
        "inspections": _("Inspections"),
        "inspection_cost": _with_symbol(study, _("Inspection budget")),
        "repair_cost": _with_symbol(study, _("Repairs, in the long run")),
        "failure_cost": _with_symbol(study, _("Failures, in the long run")),
        "cost": _with_symbol(study, _("Total")),
        "failures": _("Expected failures"),
    }
    columns: Columns = {
        "label": tables.Column(_("Each year")),
        "today": FigureColumn(_("Today's intervals")),
        "proposed": FigureColumn(_("This policy")),
        "change": FigureColumn(_("Difference")),
    }
    rows = [
        {
            "label": label,
            "today": today[name],
            "proposed": proposed[name],
            "change": round(proposed[name] - today[name], 6),
        }
        for name, label in labels.items()
    ]
    return result_table(study.scenario, "workload", columns, rows, orderable=False)


def grades_table(study: Study) -> NetworkTable:
    outcome = study.outcome
    columns: Columns = {
        "grade": tables.Column(_("True grade")),
        **{
            f"to_{place}": PercentColumn(_("To %s") % label, decimals=2)
            for place, label in enumerate(study.labels)
        },
        "failure": PercentColumn(_("Failure"), decimals=2),
        "repair": FigureColumn(_with_symbol(study, _("Repair"))),
    }
    rows = [
        {
            "grade": label,
            **{f"to_{place}": each for place, each in enumerate(outcome["matrix"][state])},
            "failure": outcome["failure_probabilities"][state],
            "repair": outcome["repair_costs"][state],
        }
        for state, label in enumerate(study.labels)
    ]
    return result_table(study.scenario, "grades", columns, rows, orderable=False)
