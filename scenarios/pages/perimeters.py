"""The Overview and the Risk page read the same perimeter from their address."""

from django import forms
from django.http import QueryDict

from bridgeapp.networks.models import Network
from inventory.perimeters.forms import PerimeterField
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import describe


class PerimeterForm(forms.Form):
    """A perimeter that cannot be read gives way to the whole network, and the page says why."""

    def __init__(self, data: QueryDict, network: Network) -> None:
        super().__init__(data)
        self.fields["perimeter"] = PerimeterField(network, in_query=True)
        self.fault = " ".join(map(str, self.errors.get("perimeter", [])))
        self.perimeter: Perimeter = self.cleaned_data.get("perimeter", Perimeter({}))
        self.name = describe(network, self.perimeter)

    @property
    def perimeter_control(self) -> forms.BoundField:
        return self["perimeter"]
