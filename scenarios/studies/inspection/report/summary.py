"""An inspection study is listed and compared by these few figures and curves."""

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import currency_symbol
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.studies.inspection.models import SavedInspectionStudy
from scenarios.studies.inspection.schema.inputs import PER_YEARS


def summary(study: SavedInspectionStudy) -> ScenarioSummary:
    values = {"policy": study.in_words(study.best), "cost": study.amount(study.best.cost)}
    gist = _("%(policy)s: %(cost)s a year") % values
    return ScenarioSummary(gist, _measures(study), _curves(study))


def _measures(study: SavedInspectionStudy) -> list[Measure]:
    best, symbol = study.best, currency_symbol(study.currency)
    costs = {_("Cost"): best.cost} | {
        str(part.label): cost for part, cost in best.cost_parts.items()
    }
    measures = [
        Measure(_("Interval (years)"), best.years),
        Measure(_("Technique"), study.technique_name(best)),
        Measure(_("Repair from"), study.threshold_label(best)),
        *(
            Measure(
                _("%(part)s (%(currency)s a year)") % {"part": label, "currency": symbol},
                cost,
                decimals=study.decimals,
                is_exact=True,
            )
            for label, cost in costs.items()
        ),
        Measure(
            _("Failures in 10,000 years"), PER_YEARS * best.failures, decimals=2, is_exact=True
        ),
        Measure(_("Mean cycle (years)"), best.cycle_years, decimals=1, is_exact=True),
    ]
    if workload := study.outcome.workload:
        measures += [
            Measure(
                _("Inspections a year"), workload.proposed.inspections, decimals=1, is_exact=True
            ),
            Measure(
                _("Inspection budget"), workload.proposed.inspection_cost, "money", is_exact=True
            ),
        ]
    return measures


def _curves(study: SavedInspectionStudy) -> list[Curve]:
    policies, across = study.policies_by_interval, _("Interval (years)")
    years = [policy.years for policy in policies]
    costs = [policy.cost for policy in policies]
    failures = [PER_YEARS * policy.failures for policy in policies]
    return [
        Curve(_("Cost a year"), years, costs, "", across, is_money=True),
        Curve(_("Failures"), years, failures, _("In 10,000 years"), across),
    ]
