"""A stored ship collision study is read through its schema, and words its sets and frequencies."""

from collections.abc import Sequence
from itertools import groupby
from string import ascii_uppercase

from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, significant
from scenarios.questions.models import Saved
from scenarios.studies.ship.schema.inputs import Inputs, OptionRow, PierOptionRow
from scenarios.studies.ship.schema.outcome import Assumptions, Outcome

RAREST = 1e-9
MOST_NAMED = 4


def _letter(place: int) -> str:
    """Name the option at this place by a letter. After Z come A2, B2, and so on."""
    lap, letter = divmod(place, len(ascii_uppercase))
    return f"{ascii_uppercase[letter]}{lap + 1 if lap else ''}"


def letters(chosen: Sequence[int]) -> str:
    """Return a short name for a set of options, with long runs abridged: A + C + E…K."""
    names = []
    for _gap, pairs in groupby(enumerate(chosen), lambda pair: pair[1] - pair[0]):
        run = [_letter(place) for _rank, place in pairs]
        names += [f"{run[0]}…{run[-1]}"] if len(run) > MOST_NAMED else run
    return " + ".join(names) or _("No protection")


def odds(frequency: float) -> str:
    """Write a yearly frequency as a return period, such as "1 in 315"."""
    if frequency < RAREST:
        return _("under 1 in %(years)s") % {"years": number(1 / RAREST)}
    years = 1 / frequency
    return _("1 in %(years)s") % {"years": number(years) if years >= 100 else significant(years)}


def _option_in_words(option: OptionRow) -> str:
    if isinstance(option, PierOptionRow):
        return _("%(name)s at %(pier)s") % {"name": option.name, "pier": option.pier}
    return option.name


class SavedShipStudy(Saved[Inputs, Outcome, Assumptions]):
    inputs_model = Inputs
    outcome_model = Outcome
    assumptions_model = Assumptions

    def in_words(self, chosen: Sequence[int]) -> str:
        """Name a set by its options, or by their letters if they are many."""
        if not chosen:
            return letters(chosen)
        if len(chosen) > MOST_NAMED:
            text = _("the %(count)s options %(letters)s")
            return text % {"count": len(chosen), "letters": letters(chosen)}
        options = self.inputs.options
        return " + ".join(_option_in_words(options[place]) for place in chosen)
