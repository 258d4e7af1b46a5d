"""The table of orders names components, or structures and treatments in a programme of projects."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.forms import AmountField, YearField
from bridgeapp.ui.rows import RowsField
from scenarios.programmes.schema.inputs import MOST_ORDERS, OrderType
from scenarios.programmes.services.orders import COLUMNS
from scenarios.questions.fields import optional_choice


class TreatmentSelect(forms.Select):
    """A treatment that has been removed stays shown, to be refused rather than silently changed."""

    def optgroups(self, name: str, value: list[str], attrs: Any = None) -> Any:
        known = {str(code) for code, _label in self.choices}
        unknown = [(code, code) for code in value if code not in known]
        return forms.Select(choices=[*self.choices, *unknown]).optgroups(name, value, attrs)


def _columns() -> dict[str, forms.Field]:
    return {
        "structure": forms.CharField(label=COLUMNS["structure"], max_length=50),
        "year": YearField(label=COLUMNS["year"], required=False),
        "duty": forms.ChoiceField(label=COLUMNS["duty"], choices=OrderType.choices),
        "works": forms.CharField(label=COLUMNS["works"], max_length=100, required=False),
        "price": AmountField(label=COLUMNS["price"], required=False),
    }


def component_orders_field(kinds: list[tuple[str, Any]]) -> RowsField:
    columns = _columns()
    named = {
        "structure": columns["structure"],
        "kind": optional_choice(COLUMNS["kind"], kinds),
        "label": forms.CharField(label=COLUMNS["label"], max_length=50, required=False),
    }
    return RowsField(named | columns, label=_("Orders"), most=MOST_ORDERS)


def project_orders_field(network: Network) -> RowsField:
    """Return the table of orders, in which a program may give a treatment's code or its name."""
    columns = _columns()
    treatments = [(treatment.code, str(treatment)) for treatment in network.treatments.all()]
    columns["works"].label, columns["price"].label = _("Treatment"), _("Price, if known")
    columns["works"].widget = TreatmentSelect(choices=[("", _("As suits its grades")), *treatments])
    return RowsField(columns, label=_("Orders"), most=MOST_ORDERS)
