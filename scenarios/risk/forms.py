"""The Risk page's filter, read from the address."""

from typing import Any

import pandas as pd
from django import forms
from django.http import QueryDict

from scenarios.risk.bands import UNASSESSED
from scenarios.risk.models import Stake


class RiskFilter(forms.Form):
    """A value that is missing or not valid falls back on its default."""

    stake = forms.ChoiceField(choices=Stake.choices, required=False)
    year = forms.IntegerField(required=False)
    band = forms.IntegerField(min_value=UNASSESSED, max_value=3, required=False)
    danger = forms.IntegerField(min_value=1, max_value=6, required=False)
    gravity = forms.IntegerField(min_value=1, max_value=6, required=False)
    unlocated = forms.BooleanField(required=False)

    def __init__(self, data: QueryDict, years: range) -> None:
        super().__init__(data)
        self.is_valid()
        self.chosen: dict[str, Any] = {name: self.cleaned_data.get(name) for name in self.fields}
        self.chosen["stake"] = Stake(self.chosen["stake"] or Stake.SAFETY)
        if self.chosen["year"] not in years:
            self.chosen["year"] = years[0]

    def narrow(self, structures: pd.DataFrame) -> pd.DataFrame:
        for name in ("band", "danger", "gravity"):
            if self.chosen[name] is not None:
                structures = structures[structures[name] == self.chosen[name]]
        return structures[structures["latitude"].isna()] if self.chosen["unlocated"] else structures
