"""Each family adds these fields to a strategy's form."""

from django import forms
from django.utils.functional import Promise
from django.utils.translation import gettext as _

from bridgeapp.ui.forms import NumberField
from models_engine.arrays import FloatArray
from scenarios.ageing.schema import PUBLISHED
from scenarios.strategies.forms.grids import costs_field, matrix_field, shares_field
from scenarios.strategies.schema.choices import MatrixSource, SizeUnit
from scenarios.strategies.schema.grades import Grades, cost_grid, form_rows
from scenarios.strategies.schema.inputs import costs_field_name, typed_key
from scenarios.strategies.services.groups import published_costs
from scenarios.strategies.services.stock import reference_matrix

MATRIX_YEARS = 5
MOST_TYPED_STRUCTURES = 100_000


def cost_fields(key: str, grades: Grades, unit: str, usual: FloatArray) -> dict[str, forms.Field]:
    label = _("Costs (¤ a m² of deck)") if unit == SizeUnit.AREA else _("Costs (¤ each)")
    advice = _("A blank forbids the move.")
    field = costs_field(grades, label=label, help_text=advice, initial=form_rows(cost_grid(usual)))
    return {costs_field_name(key, unit): field}


def typed_fields(number: int, grades: Grades, unit: str) -> dict[str, forms.Field]:
    sources: list[tuple[str, str | Promise]]
    if grades.is_iqoa:
        sources = [(code, PUBLISHED[code][0]) for code in ("motorway", "concrete")]
        shares, matrix = [20.0, 62, 14, 3, 1], PUBLISHED["motorway"][1]
    else:
        sources = [(MatrixSource.REFERENCE.value, _(grades.reference_source))]
        shares = [100.0] + [0] * (len(grades) - 1)
        matrix = reference_matrix(grades, MATRIX_YEARS).round(3)
    fields = {
        "title": forms.CharField(label=_("Name"), max_length=60, initial=_("Family %s") % number),
        "count": NumberField(
            1, MOST_TYPED_STRUCTURES, whole=True, label=_("Structures"), initial=1000
        ),
        "area": NumberField(1, 10**9, label=_("Their deck area (m²)"), initial=500_000),
        "ageing": forms.ChoiceField(
            label=_("Ageing"),
            choices=[*sources, (MatrixSource.TYPED.value, _("My own matrix"))],
            initial=sources[0][0],
            widget=forms.Select({"data-long": True}),
        ),
        "years": NumberField(
            1, 30, whole=True, label=_("Years of the matrix"), initial=MATRIX_YEARS
        ),
        "matrix": matrix_field(
            grades,
            label=_("Transition matrix"),
            help_text=_("Each row adds up to 1. Improvements count only for “as maintained”."),
            initial=form_rows(matrix),
        ),
        "shares": shares_field(grades, label=_("Grades at the start"), initial=form_rows([shares])),
    }
    key = typed_key(number)
    named = {f"{name}_{key}": field for name, field in fields.items()}
    return named | cost_fields(key, grades, unit, published_costs(grades, unit))
