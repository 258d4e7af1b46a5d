"""These forms ask for a new version of the ageing model."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from inventory.models import ComponentKind
from models_engine.arrays import FloatArray
from scenarios.ageing.schema import (
    COVARIATES,
    USUAL_COVARIATES,
    Estimator,
    FitRequest,
    RepairHandling,
)
from scenarios.ageing.services.summaries import rows_to_refuse


class FitForm(forms.Form):
    estimator = forms.ChoiceField(label=_("Estimator"), choices=Estimator.choices[:3])
    treatment = forms.ChoiceField(label=_("Repairs"), choices=RepairHandling.choices)
    covariates = forms.MultipleChoiceField(
        label=_("Let the rates depend on"),
        choices=list(COVARIATES.items()),
        widget=forms.CheckboxSelectMultiple,
        initial=list(USUAL_COVARIATES),
        required=False,
        help_text=_(
            "Small groups borrow from the whole network, and a kind drops them all if they "
            "explain too little. "
            "Counts and the age profile heed only the family."
        ),
    )
    by_area = forms.BooleanField(label=_("Weigh counts by deck area"), initial=True, required=False)
    kind = forms.ChoiceField(label=_("Component kind to refit"), required=False)
    centre = forms.ChoiceField(label=_("Learn from the centre"), required=False)
    road = forms.ChoiceField(label=_("Learn from the road"), required=False)
    family = forms.ChoiceField(label=_("Learn from the family"), required=False)
    backtest_year = forms.IntegerField(
        label=_("Test on inspections after the year"),
        min_value=1900,
        max_value=2200,
        required=False,
        help_text=_("Left empty, the middle of the history."),
    )
    name = forms.CharField(label=_("Name"), max_length=100, required=False)

    def __init__(self, data: Mapping[str, Any] | None, network: Network) -> None:
        super().__init__(data)
        choices = {
            "kind": [(kind.code, str(kind)) for kind in network.component_kinds.all()],
            "family": [(family.name, str(family)) for family in network.families.all()],
        }
        for name in ("centre", "road"):
            used = network.structures.exclude(**{name: ""}).values_list(name, name)
            choices[name] = list(used.order_by(name).distinct())
        for name, offered in choices.items():
            field: Any = self.fields[name]
            field.choices = [("", _("All")), *offered]

    def fit_request(self) -> FitRequest:
        return FitRequest.model_validate(self.cleaned_data)


class MatrixForm(forms.Form):
    """A component kind's transition matrix is typed as a grid."""

    step_years = forms.FloatField(label=_("Years in one step"), min_value=0.5, max_value=20)
    treatment = forms.ChoiceField(label=_("Repairs"), choices=RepairHandling.choices[1:])
    name = forms.CharField(label=_("Name or source"), max_length=100, required=False)

    def __init__(
        self, data: QueryDict | None, kind: ComponentKind, matrix: FloatArray, **initial: Any
    ) -> None:
        super().__init__(data, initial=initial)
        self.kind = kind
        self.states = kind.scale.state_labels()
        for (row, column), value in np.ndenumerate(matrix):
            field = forms.FloatField(
                min_value=0, max_value=1, required=False, initial=round(float(value), 4) or None
            )
            field.widget.attrs["aria-label"] = f"{self.states[row]} → {self.states[column]}"
            self.fields[f"p-{row}-{column}"] = field

    def grid(self) -> list[tuple[str, list[forms.BoundField]]]:
        columns = range(len(self.states))
        return [
            (state, [self[f"p-{row}-{column}"] for column in columns])
            for row, state in enumerate(self.states)
        ]

    def clean(self) -> None:
        self.matrix = np.array(
            [
                [self.cleaned_data.get(cell.name) or 0 for cell in row]
                for _state, row in self.grid()
            ],
            float,
        )
        for row in rows_to_refuse(self.matrix):
            message = _("The row of grade %(grade)s adds up to %(total).3f, not to 1 within 0.02.")
            self.add_error(
                None, message % {"grade": self.states[row], "total": self.matrix[row].sum()}
            )
        if not self.errors and not np.triu(self.matrix, k=1).any():
            self.add_error(None, _("In this matrix nothing ever gets worse."))

    def fit_request(self) -> FitRequest:
        return FitRequest(
            estimator=Estimator.MATRIX,
            treatment=self.cleaned_data["treatment"],
            covariates=(),
            kind=self.kind.code,
            matrix=self.matrix.tolist(),
            step_years=self.cleaned_data["step_years"],
            name=self.cleaned_data["name"],
        )

    def rescaled_rows(self) -> list[str]:
        return [
            self.states[row] for row in np.flatnonzero(np.abs(self.matrix.sum(axis=1) - 1) > 1e-9)
        ]
