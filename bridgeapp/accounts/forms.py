"""These forms make an account, keep it, and ask for a new password."""

from typing import Any

from django import forms
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _


class AddressField(forms.EmailField):
    """An e-mail address is put in lower case, so that every database compares it alike."""

    def __init__(self, **options: Any) -> None:
        super().__init__(label=_("E-mail address"), max_length=254, **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").lower()


def _unshared(address: str, user: User) -> str:
    if address and User.objects.filter(email=address).exclude(pk=user.pk).exists():
        raise forms.ValidationError(_("Another account has this address."))
    return address


class ResetForm(forms.Form):
    email = AddressField()


class NewAccountForm(UserCreationForm):
    """A newcomer makes an account, and types its address too.

    A link passed on from another mailbox must not tie their account to that mailbox.
    """

    email = AddressField(
        required=False,
        help_text=_("The one that this invitation was sent to, to replace a forgotten password."),
    )

    class Meta:
        model = User
        fields = ["username", "email"]

    def __init__(self, data: Any, mailed_to: str) -> None:
        super().__init__(data)
        self.mailed_to = mailed_to
        if not mailed_to:
            del self.fields["email"]

    def clean_email(self) -> str:
        if self.cleaned_data["email"] not in ("", self.mailed_to):
            raise forms.ValidationError(
                _("The invitation was not sent to this address. Correct it, or leave it empty.")
            )
        return _unshared(self.cleaned_data["email"], self.instance)


class AccountForm(forms.ModelForm):
    email = AddressField(
        required=False,
        help_text=_("Whoever reads its mail can take over the account: check it with the holder."),
    )
    is_active = forms.BooleanField(label=_("May sign in"), required=False)

    class Meta:
        model = User
        fields = ["email", "is_active"]

    def clean_email(self) -> str:
        return _unshared(self.cleaned_data["email"], self.instance)
