"""This form records a line's or a project's works as done."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.forms import AmountField, DayInput, YearField, errors_shown_on
from inventory.works import DateNeededError


class DoneForm(forms.Form):
    done_in = YearField(label=_("Year"))
    done_on = forms.DateField(
        label=_("Day they ended"),
        widget=DayInput(),
        required=False,
        help_text=_("Needed if the structure was inspected in the same year."),
    )
    cost = AmountField(label=_("Actual cost"), required=False)

    def clean(self) -> None:
        today, day = timezone.localdate(), self.cleaned_data.get("done_on")
        if self.cleaned_data.get("done_in", 0) > today.year:
            self.add_error("done_in", _("This date is in the future."))
        if day and day > today:
            self.add_error("done_on", _("This date is in the future."))

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        """Put a service's refusal on the form, beside the day if that is what it lacks."""
        with errors_shown_on(self):
            try:
                yield
            except DateNeededError as error:
                self.add_error("done_on", str(error))
