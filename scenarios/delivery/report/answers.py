"""The Overview, the Delivery page and a board paper say in these words how a plan is going."""

from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import paragraph, sentence
from bridgeapp.ui.formats import number, percent, percent_ends, short_date, short_money
from scenarios.delivery.schema import DeliveryTotals
from scenarios.delivery.services.course import is_current
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.schema.outcome import Chance


def course_answer(saved: SavedProgramme) -> str:
    """Give the chance with what remains beside that at approval, if the plan has targets."""
    course, approved = saved.scenario.courses.first(), saved.outcome.optimised.chance
    if not saved.inputs.targets:
        return ""
    if course is None:
        return _("The chance of meeting the approved plan's targets has yet to be checked.")
    if not (now := course.found.chance):
        return _(course.found.obstacle)
    low, high = percent_ends(now.low, now.high)
    text = _(
        "With what remains of the approved plan, the chance of meeting its targets is *%(now)s* "
        "(%(low)s to %(high)s, allowing for sampling)."
    )
    checked = short_date(timezone.localdate(course.created_at))
    return paragraph(
        _verdict(now, approved),
        sentence(text, now=percent(now.value), low=low, high=high),
        _("At approval it was %s.") % percent(approved.value) if approved else "",
        ""
        if is_current(course, saved)
        else _("Things have changed since this check of %s.") % checked,
    )


def _verdict(now: Chance, approved: Chance | None) -> str:
    if now.is_unlikely:
        return sentence(_("*The plan will probably miss its targets.*"))
    if approved and now.high < approved.low:
        return sentence(_("*The plan has slipped.*"))
    if now.is_even:
        return sentence(_("*The plan is about as likely to miss its targets as to meet them.*"))
    return sentence(_("*The plan is on course.*"))


def delivery_answer(totals: DeliveryTotals, currency: str) -> str:
    text = _(
        "Firm projects done: *%(done)s of %(all)s*, for %(spent)s against %(planned)s planned."
    )
    done = sentence(
        text,
        done=number(totals.done),
        all=number(totals.projects),
        spent=short_money(totals.spent, currency),
        planned=short_money(totals.planned_for_done, currency),
    )
    let = {"count": number(totals.let), "amount": short_money(totals.committed, currency)}
    return paragraph(
        done if totals.done else _("No firm project is done yet."),
        _("Under contract: %(count)s, for %(amount)s.") % let if totals.let else "",
        _("Past their year with no contract: %s.") % number(totals.late) if totals.late else "",
    )
