"""These forms sign in, make an account, keep it, and set its password."""

from typing import Any

from django import forms
from django.contrib.auth.forms import (
    AuthenticationForm,
    PasswordChangeForm,
    SetPasswordForm,
    UserCreationForm,
)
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


class SignInForm(AuthenticationForm):
    def clean_username(self) -> str:
        """Return the account's own spelling, so that the throttle counts all spellings as one."""
        typed: str = self.cleaned_data["username"]
        names = User.objects.values_list("username", flat=True)
        alike = [name for name in names if name.casefold() == typed.casefold()]
        return alike[0] if len(alike) == 1 else typed


class NewPasswordForm(SetPasswordForm):
    """Whoever knew the old password may have made a token, so the form offers to revoke them."""

    def __init__(self, user: Any, *arguments: Any, **options: Any) -> None:
        super().__init__(user, *arguments, **options)
        if user and user.api_tokens.exists():
            label = _("Also revoke my API tokens")
            self.fields["revoke_tokens"] = forms.BooleanField(label=label, required=False)

    def save(self, commit: bool = True) -> Any:
        user: Any = super().save(commit)
        if self.cleaned_data.get("revoke_tokens"):
            user.api_tokens.all().delete()
        return user


class ChangedPasswordForm(NewPasswordForm, PasswordChangeForm):
    """This form asks for the old password too."""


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
