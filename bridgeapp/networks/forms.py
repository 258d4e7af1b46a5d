"""These forms edit a network and its members."""

from typing import Any

from babel.numbers import get_currency_name
from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.accounts.forms import AddressField
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Role
from bridgeapp.ui.formats import current_locale

CURRENCIES = ["EUR", "USD", "CAD", "GBP", "CHF", "AUD", "NZD", "DKK", "NOK", "SEK", "PLN", "MAD"]
LONGEST_HORIZON_YEARS = 50


def currency_choices() -> list[tuple[str, str]]:
    return [
        (code, f"{code} · {get_currency_name(code, locale=current_locale())}")
        for code in CURRENCIES
    ]


class NetworkForm(forms.ModelForm):
    class Meta:
        model = Network
        fields = ["name", "handback_year", "currency", "unit_system"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        undecided = [] if self.instance.currency else [("", _("As usual for the grading scale"))]
        self.fields["currency"] = forms.ChoiceField(
            label=_("Currency"),
            choices=[*undecided, *currency_choices()],
            required=not undecided,
            help_text=_("Amounts are labelled with it, never converted."),
        )
        self.fields["unit_system"].required = False

    def clean_unit_system(self) -> str:
        return str(self.cleaned_data["unit_system"] or self.instance.unit_system)

    def clean_handback_year(self) -> int:
        year: int = self.cleaned_data["handback_year"]
        first = timezone.localdate().year
        if not first <= year <= first + LONGEST_HORIZON_YEARS:
            raise forms.ValidationError(
                _("Choose a year from %(first)s to %(last)s."),
                params={"first": first, "last": first + LONGEST_HORIZON_YEARS},
            )
        return year


class RoleForm(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.VIEWER)


class InvitationForm(RoleForm):
    name = forms.CharField(label=_("Name"), max_length=100)
    email = AddressField(required=False, help_text=_("Optional."))

    field_order = ["name", "email", "role"]
