"""These fields describe each subject of an inspection study."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from bridgeapp.ui.forms import AmountField, NumberField
from bridgeapp.ui.rows import RowsField
from inventory.models import ComponentKind
from scenarios.results.schema import Record
from scenarios.studies.inspection.schema.inputs import GradingTechnique, TechniqueSearch
from scenarios.studies.inspection.services import defaults

Fields = dict[str, forms.Field]

MOST_TECHNIQUES, MOST_GRADES = 8, 10


def _number(
    label: str, initial: float | None, low: float, high: float, hint: str = "", **options: Any
) -> NumberField:
    return NumberField(low, high, label=label, initial=initial, help_text=hint, **options)


def _catalogue(columns: Fields, hint: str, techniques: Sequence[Record]) -> RowsField:
    name = forms.CharField(label=_("Name"), max_length=60)
    columns = {"name": name, "price": AmountField(label=_("Price (¤)")), **columns}
    initial = [technique.model_dump() for technique in techniques]
    return RowsField(
        columns, label=_("Techniques"), help_text=hint, most=MOST_TECHNIQUES, initial=initial
    )


def _grading_techniques(hint: str, techniques: Sequence[GradingTechnique]) -> RowsField:
    columns: Fields = {
        "too_good_pct": _number(_("Rated one grade too good (%)"), None, 0, 50),
        "too_bad_pct": _number(_("Rated one grade too bad (%)"), None, 0, 50),
    }
    return _catalogue(columns, hint, techniques)


def _measuring_techniques() -> RowsField:
    columns: Fields = {
        "noise": _number(_("Noise"), None, 0.00001, 1000),
        "bias": _number(_("Bias"), None, -1000, 1000, required=False),
        "exponent": _number(_("Exponent of the detection curve"), None, 0.1, 20, required=False),
    }
    hint = _(
        "A price includes access and lane closures. The noise is the standard deviation of a "
        "reading. With no exponent, every defect is seen."
    )
    return _catalogue(columns, hint, defaults.defect_techniques())


def defect_fields() -> Fields:
    """Return the fields of a growing defect, which open on case A of Schoefs et al. (2008)."""
    return {
        "growth_pct": _number(_("Mean growth (% a year)"), defaults.GROWTH_PCT, 0.1, 20),
        "growth_deviation_pct": _number(_("Its standard deviation (%)"), 0.2, 0.001, 20),
        "abruptness": _number(
            _("Abruptness"), 1, 1, 20, _("With 7, it grows one year in seven, seven times as much.")
        ),
        "initial_size": _number(_("Size when new or repaired"), 0.25, 0.001, 1000),
        "harmless_size": _number(_("Size below which it cannot fail"), 0.33, 0, 1000),
        "failure_exponent": _number(_("Failure exponent"), 4, 0.5, 20),
        "construction_cost": _number(
            _("Construction cost (¤)"), defaults.CONSTRUCTION_COST, 1, 1e12
        ),
        "repair_weight": _number(
            _("Weight of a repair"), 0.05, 0, 100, _("Of that cost, at the reference size.")
        ),
        "reference_size": _number(_("Reference size"), 1, 0.001, 1000),
        "failure_weight": _number(
            _("Weight of a failure"), 1, 0, 10_000, _("Of that cost, replacement included.")
        ),
        "offer": forms.ChoiceField(
            label=_("Technique"),
            choices=TechniqueSearch.choices,
            initial=TechniqueSearch.QUALITY.value,
        ),
        "detection_size": _number(_("Detection threshold"), 0.3, 0.001, 1000),
        "quality": _number(
            _("Quality"), 8, 1, 1000, _("The noise is the detection threshold over the quality.")
        ),
        "inspection_weight": _number(
            _("Weight of an inspection"),
            0.005,
            0,
            1,
            _("Of the construction cost, at the reference quality."),
        ),
        "reference_quality": _number(_("Reference quality"), 20, 1, 1000),
        "techniques_defect": _measuring_techniques(),
        "acceptable_pct": _number(
            _("Repair at a failure probability of (% a year)"),
            1,
            0.0001,
            50,
            _("It sets the size that calls for a repair. It does not cap the risk."),
        ),
        "searches_threshold": forms.BooleanField(
            label=_("Also try earlier and later repairs"), required=False, initial=False
        ),
    }


def _failure_column() -> NumberField:
    return _number(_("Failure (% a year)"), None, 0, 100)


def typed_fields() -> Fields:
    columns: Fields = {
        "worsening_pct": _number(_("Worsens (% a year)"), None, 0.1, 100, required=False),
        "failure_pct": _failure_column(),
        "repair_cost": AmountField(label=_("Repair (¤)")),
    }
    return {
        "grades_typed": RowsField(
            columns,
            label=_("Grades"),
            help_text=_("From grade 1, the best, to the worst. Repairs bring back grade 1."),
            most=MOST_GRADES,
            initial=[grade.model_dump() for grade in defaults.typed_grades()],
        ),
        "failure_cost": AmountField(
            label=_("Cost of a failure (¤)"), initial=defaults.TYPED_FAILURE_COST
        ),
        "techniques_typed": _grading_techniques(
            _("A price includes access and lane closures."), defaults.typed_techniques()
        ),
        "threshold_typed": _number(
            _("Repair from grade"),
            None,
            2,
            MOST_GRADES,
            _("Empty to find the best."),
            whole=True,
            required=False,
        ),
    }


def fitted_fields(kind: ComponentKind) -> Fields:
    """Return a kind's fields under their plain names, to which the form adds the kind's code."""
    labels = kind.scale.state_labels()
    grades = [(str(state), label) for state, label in enumerate(labels)]
    columns: Fields = {
        "failure_pct": _failure_column(),
        "fixed_cost": AmountField(label=_("Repair: fixed cost (¤)")),
        "unit_cost": AmountField(label=_("Repair: ¤ by %s") % kind.get_unit_display()),
    }
    rows = [
        dict(zip(columns, (failure_pct, *defaults.catalogued_costs(kind, state)), strict=True))
        for state, failure_pct in enumerate(defaults.fitted_failure_pcts(len(labels)))
    ]
    results = [action.result_grade.state for action in kind.actions.all()]
    return {
        "grades": RowsField(
            columns,
            label=_("By true grade"),
            help_text=_(
                "Repair costs come from Settings. The failure probabilities are placeholders: "
                "a failure is any closure or emergency replacement."
            ),
            row_labels=labels,
            initial=rows,
        ),
        "failure_multiple": _number(
            _("Cost of a failure, in repairs of the worst grade"),
            defaults.FAILURE_MULTIPLE,
            1,
            1000,
            _("Replacement, closure and harm included. The default is a placeholder."),
        ),
        "restored": forms.ChoiceField(
            label=_("Grade after a repair or a failure"),
            choices=grades[:-1],
            initial=str(min(max(results, default=0), len(labels) - 2)),
        ),
        "techniques": _grading_techniques(
            _(
                "The first is today's. A price is for one structure, access and lane closures "
                "included. The defaults are placeholders."
            ),
            defaults.fitted_techniques(),
        ),
        "threshold": forms.ChoiceField(
            label=_("Repair from grade"),
            choices=[("", _("Find the best")), *grades[1:]],
            required=False,
            initial="",
        ),
    }
