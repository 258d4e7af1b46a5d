"""The fields that each family adds to a strategy's form."""

from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext as _

from bridgeapp.ui.forms import NumberField
from models_engine import markov
from models_engine.arrays import FloatArray
from scenarios.ageing.schema import PUBLISHED
from scenarios.strategies.choices import TYPED, Measure
from scenarios.strategies.forms.grids import Grades, cost_rows, rows_of
from scenarios.strategies.services.groups import published_costs

MOST_TYPED_STRUCTURES = 100_000


def costs_name(key: str, unit: str) -> str:
    """With the unit in it, so that costs typed in one unit are never read in the other."""
    return f"costs_{unit}_{key}"


def cost_fields(key: str, grades: Grades, unit: str, usual: FloatArray) -> dict[str, forms.Field]:
    label = _("Costs (¤ a m² of deck)") if unit == Measure.AREA else _("Costs (¤ each)")
    advice = _("A blank forbids the move.")
    field = grades.costs_field(label=label, help_text=advice, initial=cost_rows(usual))
    return {costs_name(key, unit): field}


def typed_key(number: int) -> str:
    return f"typed{number}"


def typed_fields(number: int, grades: Grades, unit: str) -> dict[str, forms.Field]:
    sources: list[tuple[str, Any]]
    if grades.is_iqoa:
        sources = [(code, PUBLISHED[code][0]) for code in ("motorway", "concrete")]
        shares, matrix = [20.0, 62, 14, 3, 1], PUBLISHED["motorway"][1]
    else:
        assert grades.scale is not None
        sources = [("reference", _(grades.scale.reference_source))]
        shares = [100.0] + [0] * (len(grades) - 1)
        generator = np.array(grades.scale.reference_generator)
        matrix = markov.transition_matrices(generator, np.array([5.0]))[0].round(3)
    fields = {
        "title": forms.CharField(label=_("Name"), max_length=60, initial=_("Family %s") % number),
        "count": NumberField(
            1, MOST_TYPED_STRUCTURES, whole=True, label=_("Structures"), initial=1000
        ),
        "area": NumberField(1, 10**9, label=_("Their deck area (m²)"), initial=500_000),
        "ageing": forms.ChoiceField(
            label=_("Ageing"),
            choices=[*sources, (TYPED, _("My own matrix"))],
            initial=sources[0][0],
            widget=forms.Select({"data-long": True}),
        ),
        "years": NumberField(1, 30, whole=True, label=_("Years of the matrix"), initial=5),
        "matrix": grades.matrix_field(
            label=_("Transition matrix"),
            help_text=_("Each row adds up to 1. Improvements count only for “as maintained”."),
            initial=rows_of(matrix),
        ),
        "shares": grades.shares_field(label=_("Grades at the start"), initial=rows_of([shares])),
    }
    key = typed_key(number)
    named = {f"{name}_{key}": field for name, field in fields.items()}
    return named | cost_fields(key, grades, unit, published_costs(grades, unit))
