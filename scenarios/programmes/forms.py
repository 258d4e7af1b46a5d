"""The question that a programme answers. The `plan` command is checked by the same form."""

from typing import Any

from django import forms
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import currency_symbol
from bridgeapp.ui.forms import AmountField
from scenarios.risk.models import Basis, Stake

LONGEST_PROGRAMME_YEARS = 50


class ProgrammeForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=100,
        required=False,
        help_text=_("Left empty, the budget names it."),
    )
    budget = AmountField(help_text=_("The same every year, in today's prices, with no carry-over."))
    first_year = forms.IntegerField(label=_("First year"), min_value=1900, max_value=2200)
    last_year = forms.IntegerField(label=_("Last year"), min_value=1900, max_value=2200)
    stake = forms.ChoiceField(label=_("Risk to reduce"), choices=Stake.choices)
    basis = forms.ChoiceField(
        label=_("Plan each structure"),
        choices=Basis.choices,
        required=False,
        help_text=_(
            "Never both, so that nothing is paid twice. An overall grade cannot value "
            "preventive works."
        ),
    )
    cap_high_risk_area = forms.BooleanField(
        label=_("Keep the deck area at high risk as low as the ranking does"),
        required=False,
        help_text=_("Without this, many small jobs crowd out the large bridges, which cost more."),
    )

    def __init__(self, network: Network, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.network = network
        self.fields["budget"].label = _("Yearly budget (%s)") % currency_symbol(network.currency)
        if len(set(network.component_kinds.values_list("is_overall", flat=True))) < 2:
            self.fields["basis"].widget = forms.HiddenInput()

    @staticmethod
    def defaults(network: Network) -> dict[str, Any]:
        first_year = min(timezone.localdate().year + 1, network.handback_year)
        return {
            "first_year": first_year,
            "last_year": network.handback_year,
            "stake": Stake.SAFETY,
            "cap_high_risk_area": True,
        }

    def clean_basis(self) -> str:
        return self.cleaned_data["basis"] or Basis.COMPONENTS

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_year"), self.cleaned_data.get("last_year")
        if first is None or last is None:
            return
        latest = self.network.structures.aggregate(day=Max("latest_inspection__inspected_on"))[
            "day"
        ]
        if latest and first < latest.year <= timezone.localdate().year:
            message = _("The programme cannot start before %s, the year of the latest inspection.")
            self.add_error("first_year", message % latest.year)
        elif first > last:
            message = _("The programme cannot start in %(first)s and end in %(last)s.")
            self.add_error("first_year", message % {"first": first, "last": last})
        elif last - first >= LONGEST_PROGRAMME_YEARS:
            self.add_error(
                "last_year", _("A programme covers %s years at most.") % LONGEST_PROGRAMME_YEARS
            )
