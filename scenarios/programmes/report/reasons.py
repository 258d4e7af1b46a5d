"""These sentences say why a line is funded, or why it is not."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import money, significant
from scenarios.programmes.models import Line, SavedProgramme
from scenarios.programmes.report.names import risk_points_in_words
from scenarios.programmes.schema.inputs import (
    Goal,
)
from scenarios.programmes.schema.outcome import (
    Reason,
)

PER = 100_000

REASONS = {
    Reason.CONTRACTED: _("Already contracted."),
    Reason.IMPOSED: _("Imposed in this scenario."),
    Reason.URGENT: _("Urgent, so funded first."),
    Reason.RANK: _("Among the most critical that the year can pay for."),
    Reason.RETURN: _("Good value."),
    Reason.TARGET: _("Needed for the targets."),
    Reason.HIGH_RISK: _("Keeps high risks as low as the ranking does."),
    Reason.FILLS: _("The best use found for the year's remaining money."),
    Reason.FORBIDDEN: _("Forbidden in this scenario."),
    Reason.TOO_SOON: _("Too close to other works on it."),
    Reason.TOO_DEAR: _("Dearer than its envelope can pay."),
    Reason.OUTRANKED: _("More critical works took the money."),
    Reason.NO_GAIN: _("It would not lower the risk in the years valued."),
    Reason.NOT_NEEDED: _("The targets are met for less without it."),
    Reason.LOW_RETURN: _("Other works remove more risk for the money."),
    Reason.NO_ROOM: _("Worth its price, but no whole job of its size fitted."),
    Reason.WATCH: _("Better left until it worsens, which the reserve covers."),
}
WEIGHED = (Reason.RETURN, Reason.LOW_RETURN, Reason.FILLS, Reason.HIGH_RISK, Reason.NO_ROOM)
"""These reasons come from comparing a job's return with the year's cut-off."""


def why(line: Line, saved: SavedProgramme) -> str:
    sentences, currency = [str(REASONS[Reason(line.reason)])], saved.currency
    if _has_return(saved) and line.price > 0 and line.removed > 0:
        text = (
            gettext(
                "Removes %(removed)s risk points for each %(sum)s, where the year's last "
                "works funded remove %(cut)s."
            )
            if line.reason in WEIGHED
            else gettext("Removes %(removed)s risk points for each %(sum)s.")
        )
        figures = {
            "removed": significant(PER * line.removed / line.price, 2),
            "sum": money(PER, currency),
            "cut": significant(PER * line.cut_off, 2),
        }
        sentences.append(text % figures)
    if line.dearer_next_year and line.dearer_next_year >= 1:
        text = gettext("A year's wait adds %s.")
        sentences.append(text % money(line.dearer_next_year, currency))
    return " ".join(sentences)


def key_to_reasons(saved: SavedProgramme) -> str:
    text = gettext(
        "Works are ranked by those removed for each %s. The cost of waiting is an average."
    )
    return (
        f"{risk_points_in_words()} {text % money(PER, saved.currency)}"
        if _has_return(saved)
        else ""
    )


def _has_return(saved: SavedProgramme) -> bool:
    return not saved.is_for_contract and saved.inputs.question != Goal.LEAST_COST
