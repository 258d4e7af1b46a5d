"""This form describes a new token."""

from django import forms
from django.utils.translation import gettext_lazy as _

from bridgeapp.api.services import USUAL_DAYS


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=60, help_text=_("Where it will be used: “QGIS on my laptop”.")
    )
    days = forms.TypedChoiceField(
        label=_("Valid for"),
        choices=[(30, _("A month")), (90, _("Three months")), (USUAL_DAYS, _("A year"))],
        coerce=int,
        initial=90,
        required=False,
    )
    is_read_only = forms.BooleanField(label=_("Read only"), initial=True, required=False)

    def clean_days(self) -> int:
        return self.cleaned_data["days"] or USUAL_DAYS
