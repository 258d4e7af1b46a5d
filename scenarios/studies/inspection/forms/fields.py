"""The fields that describe each subject of an inspection study, with their defaults."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from bridgeapp.ui.forms import AmountField, NumberField
from bridgeapp.ui.rows import Row, RowsField
from inventory.models import ComponentKind
from scenarios.studies.inspection.choices import Offer

Fields = dict[str, forms.Field]

MOST_TECHNIQUES, MOST_GRADES = 8, 10
FAILURE_PCT = (0.1, 1, 10)
"""Placeholders for the three worst grades."""


def _number(
    label: str, initial: float | None, low: float, high: float, hint: str = "", **options: Any
) -> NumberField:
    return NumberField(low, high, label=label, initial=initial, help_text=hint, **options)


def _rows(columns: Fields, *rows: tuple[Any, ...]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _catalogue(columns: Fields, hint: str, *rows: tuple[Any, ...]) -> RowsField:
    name = forms.CharField(label=_("Name"), max_length=60)
    columns = {"name": name, "price": AmountField(label=_("Price (¤)")), **columns}
    initial = _rows(columns, *rows)
    return RowsField(
        columns, label=_("Techniques"), help_text=hint, most=MOST_TECHNIQUES, initial=initial
    )


def _raters(hint: str, *rows: tuple[Any, ...]) -> RowsField:
    columns: Fields = {
        "too_good_pct": _number(_("Rated one grade too good (%)"), None, 0, 50),
        "too_bad_pct": _number(_("Rated one grade too bad (%)"), None, 0, 50),
    }
    return _catalogue(columns, hint, *rows)


def _gauges() -> RowsField:
    columns: Fields = {
        "noise": _number(_("Noise"), None, 0.00001, 1000),
        "bias": _number(_("Bias"), None, -1000, 1000, required=False),
        "exponent": _number(_("Exponent of the detection curve"), None, 0.1, 20, required=False),
    }
    hint = _(
        "A price includes access and lane closures. The noise is the standard deviation of a "
        "reading. With no exponent, every defect is seen."
    )
    rows = (_("Coarse"), 1.25, 0.06, 0, None), (_("Fine"), 4, 0.01875, 0, None)
    return _catalogue(columns, hint, *rows)


def defect_fields() -> Fields:
    """The paper's case A."""
    return {
        "growth_pct": _number(_("Mean growth (% a year)"), 1, 0.1, 20),
        "growth_deviation_pct": _number(_("Its standard deviation (%)"), 0.2, 0.001, 20),
        "abruptness": _number(
            _("Abruptness"), 1, 1, 20, _("With 7, it grows one year in seven, seven times as much.")
        ),
        "initial_size": _number(_("Size when new or repaired"), 0.25, 0.001, 1000),
        "harmless_size": _number(_("Size below which it cannot fail"), 0.33, 0, 1000),
        "failure_exponent": _number(_("Failure exponent"), 4, 0.5, 20),
        "construction_cost": _number(_("Construction cost (¤)"), 1000, 1, 1e12),
        "repair_weight": _number(
            _("Weight of a repair"), 0.05, 0, 100, _("Of that cost, at the reference size.")
        ),
        "reference_size": _number(_("Reference size"), 1, 0.001, 1000),
        "failure_weight": _number(
            _("Weight of a failure"), 1, 0, 10_000, _("Of that cost, replacement included.")
        ),
        "offer": forms.ChoiceField(
            label=_("Technique"), choices=Offer.choices, initial=Offer.QUALITY.value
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
        "techniques_defect": _gauges(),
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
    grades = (10, 0, 10), (10, 0, 10), (10, 0.1, 30), (10, 1, 80), (None, 10, 200)
    return {
        "grades_typed": RowsField(
            columns,
            label=_("Grades"),
            help_text=_("From grade 1, the best, to the worst. Repairs bring back grade 1."),
            most=MOST_GRADES,
            initial=_rows(columns, *grades),
        ),
        "failure_cost": AmountField(label=_("Cost of a failure (¤)"), initial=1000),
        "techniques_typed": _raters(
            _("A price includes access and lane closures."), (_("Visual visit"), 2, 10, 10)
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


def _catalogued_costs(kind: ComponentKind, state: int) -> tuple[float | None, float | None]:
    """Those of the cheapest action for this grade, or else for the nearest that has one."""
    actions = sorted(
        kind.actions.all(),
        key=lambda each: (
            max(each.best_grade.state - state, state - each.worst_grade.state, 0),
            each.unit_cost,
        ),
    )
    return (actions[0].fixed_cost, actions[0].unit_cost) if actions else (None, None)


def fitted_fields(kind: ComponentKind) -> Fields:
    """Keyed by their plain names; the form gives each the name that is the kind's own."""
    labels = kind.scale.state_labels()
    grades = [(str(state), label) for state, label in enumerate(labels)]
    columns: Fields = {
        "failure_pct": _failure_column(),
        "fixed_cost": AmountField(label=_("Repair: fixed cost (¤)")),
        "unit_cost": AmountField(label=_("Repair: ¤ by %s") % kind.get_unit_display()),
    }
    failures = [0, *([0] * len(labels)), *FAILURE_PCT][-len(labels) :]
    rows = [(each, *_catalogued_costs(kind, state)) for state, each in enumerate(failures)]
    results = [each.result_grade.state for each in kind.actions.all()]
    return {
        "grades": RowsField(
            columns,
            label=_("By true grade"),
            help_text=_(
                "Repair costs come from Settings. The failure probabilities are placeholders: "
                "a failure is any closure or emergency replacement."
            ),
            row_labels=labels,
            initial=_rows(columns, *rows),
        ),
        "failure_multiple": _number(
            _("Cost of a failure, in repairs of the worst grade"),
            3,
            1,
            1000,
            _("Replacement, closure and harm included. The default is a placeholder."),
        ),
        "restored": forms.ChoiceField(
            label=_("Grade after a repair or a failure"),
            choices=grades[:-1],
            initial=str(min(max(results, default=0), len(labels) - 2)),
        ),
        "techniques": _raters(
            _(
                "The first is today's. A price is for one structure, access and lane closures "
                "included. The defaults are placeholders."
            ),
            (_("Visual visit"), 1500, 10, 10),
            (_("Hands-on, with access"), 6000, 4, 4),
            (_("Hands-on, with testing"), 15_000, 1, 1),
        ),
        "threshold": forms.ChoiceField(
            label=_("Repair from grade"),
            choices=[("", _("Find the best")), *grades[1:]],
            required=False,
            initial="",
        ),
    }
