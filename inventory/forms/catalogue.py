"""Forms for a network's costs and ageing laws."""

from django import forms

from bridgeapp.ui.forms import AmountField
from inventory.models import Action, ComponentKind


class ActionCostForm(forms.ModelForm):
    unit_cost = AmountField()
    fixed_cost = AmountField()

    class Meta:
        model = Action
        fields = ["unit_cost", "fixed_cost", "is_confirmed"]


class KindLawForm(forms.ModelForm):
    class Meta:
        model = ComponentKind
        fields = ["law", "t12_years", "t23_years", "t34_years"]
