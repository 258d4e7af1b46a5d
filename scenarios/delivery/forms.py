"""These forms record a status, upload many, roll a plan forward and write a board paper."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import percent, short_money
from bridgeapp.ui.forms import AmountField, DayInput, NumberField, YearField
from scenarios.delivery.models import Delivery
from scenarios.delivery.schema import Option, Status
from scenarios.delivery.services.briefs import comparable, option_of, stored_brief
from scenarios.delivery.services.plans import first_open_year
from scenarios.delivery.services.statuses import LONGEST_NOTE
from scenarios.programmes.forms.checks import faults_in_years
from scenarios.programmes.models import SavedProgramme
from scenarios.questions.services import LONGEST_NAME

USUAL_TOLERANCE_PCT, LONGEST_TEXT = 2, 10_000


def _day(label: Any) -> forms.DateField:
    return forms.DateField(label=label, widget=DayInput(), required=False)


def _text(label: Any, rows: int, longest: int, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(
        label=label, widget=widget, max_length=longest, required=False, **options
    )


class StatusForm(forms.Form):
    status = forms.ChoiceField(label=_("Status"), choices=Status.choices)
    deferred_to = YearField(label=_("Deferred to"), required=False)
    contracted_on = _day(_("Contract signed on"))
    contract_sum = AmountField(label=_("Contract sum"), required=False)
    started_on = _day(_("Works started on"))
    done_on = _day(_("Works ended on"))
    final_cost = AmountField(label=_("Final cost"), required=False)
    note = _text(_("Note"), 2, LONGEST_NOTE)
    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, delivery: Delivery) -> None:
        super().__init__(data, initial={name: getattr(delivery, name) for name in self.base_fields})


class StatusFileForm(forms.Form):
    file = forms.FileField(
        label=_("Spreadsheet"),
        help_text=_(
            "Export the list of projects, fill it in, and send it back. A blank cell changes "
            "nothing. If any row is wrong, none is stored."
        ),
    )
    date_order = forms.ChoiceField(
        label=_("Dates such as 05/06/2027"),
        choices=[("", _("Ask me if in doubt")), ("dmy", _("Day first")), ("mdy", _("Month first"))],
        required=False,
    )


class RollForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=LONGEST_NAME)
    first_year, last_year = YearField(label=_("First year")), YearField(label=_("Last year"))
    tolerance_pct = NumberField(
        0,
        100,
        label=_("Tolerance (%)"),
        help_text=_(
            "To keep firm projects where they are, the plan may give up this share of what a plan "
            "made afresh would gain. It never gives up a target for that."
        ),
    )

    def __init__(self, data: Any, saved: SavedProgramme) -> None:
        self.saved = saved
        super().__init__(data, initial=self.usual(saved))

    @staticmethod
    def usual(saved: SavedProgramme) -> dict[str, Any]:
        first = max(saved.inputs.first_year + 1, timezone.localdate().year)
        return {
            "name": gettext("Plan from %s") % first,
            "first_year": first,
            "last_year": max(saved.inputs.last_year, first),
            "tolerance_pct": USUAL_TOLERANCE_PCT,
        }

    def clean(self) -> None:
        if self.errors:
            return
        first, last = self.cleaned_data["first_year"], self.cleaned_data["last_year"]
        earliest = first_open_year(self.saved)
        if first < earliest:
            self.add_error("first_year", gettext("Give a year from %s on.") % earliest)
            return
        for name, fault in faults_in_years(self.saved.network, first, last):
            self.add_error(name, fault)
        named = [target.until or target.year or 0 for target in self.saved.inputs.targets]
        if last < max(named, default=0):
            self.add_error("last_year", gettext("A target of the plan runs to %s.") % max(named))


class BriefForm(forms.Form):
    options = forms.TypedMultipleChoiceField(
        label=_("Options to compare"),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=_("These are the programmes on the same data, years, perimeter and targets."),
    )
    asks_for_sure_budget = forms.BooleanField(
        label=_("Ask for the budget that meets the targets nine times in ten"),
        required=False,
        help_text=_("If no option compared gives that, it is searched for, which takes minutes."),
    )
    text = _text(_("The director's view"), 8, LONGEST_TEXT)
    resolution = _text(
        _("Resolution"), 4, LONGEST_TEXT, help_text=_("Left blank, the paper proposes one.")
    )

    def __init__(self, data: QueryDict | None, saved: SavedProgramme) -> None:
        brief = stored_brief(saved)
        chosen = {option.scenario: option for option in brief.options}
        super().__init__(data, initial=dict(brief) | {"options": list(chosen)})
        others = {other.scenario.pk: option_of(other, saved) for other in comparable(saved)}
        self._options = others | chosen
        self.fields["options"].choices = [  # type: ignore[attr-defined]
            (pk, _label(option, saved.currency)) for pk, option in self._options.items()
        ]
        if not saved.outcome.optimised.chance:
            del self.fields["asks_for_sure_budget"]

    def clean_options(self) -> list[Option]:
        return [self._options[pk] for pk in dict.fromkeys(self.cleaned_data["options"])]


def _label(option: Option, currency: str) -> str:
    figures = [gettext("%s a year") % short_money(option.budget, currency)]
    figures += [percent(option.chance.value)] if option.chance else []
    return f"{option.name} ({', '.join(figures)})"
