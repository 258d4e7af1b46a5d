"""The Overview opens on two answers, one on condition and one on risk, and on their tiles."""

from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import paragraph, sentence
from bridgeapp.ui.formats import forecast, number, percent, plural_count, significant
from scenarios.pages.overview.outlook import Outlook
from scenarios.risk.schema import YearTotals
from scenarios.risk.shares import ConditionShares
from scenarios.risk.shares.series import YearShares


class RiskTile(NamedTuple):
    totals: YearTotals
    is_planned: bool
    url: str


def condition_answer(outlook: Outlook, shares: ConditionShares) -> str:
    """Say how much is in the classes watched, how much will be, and whether that meets a target."""
    watched = shares.watched

    def share(found: YearShares) -> str:
        return percent(watched.total(found.shares) / 100, 1)

    by_count, by_area = (replace(shares, by_area=by_area).history for by_area in (False, True))
    seen = {"classes": watched.label, "count": share(by_count[-1])}
    if not by_area:
        sentences = [
            sentence(_("*%(count)s* of the structures were last rated *%(classes)s*."), **seen)
        ]
    else:
        text = _(
            "*%(area)s* of the deck area and *%(count)s* of the structures "
            "were last rated *%(classes)s*."
        )
        sentences = [sentence(text, area=share(by_area[-1]), **seen)]
    if not shares.future:
        return paragraph(*sentences)

    goals = shares.goals_on(watched)
    end = next((found for found in shares.future[::-1] if found.year in goals), shares.future[-1])
    unplanned = shares.forecasts[-1].by_year(shares.by_area)
    if unplanned and outlook.no_works and outlook.no_works.shares_by_count:
        alone = unplanned.get(end.year) or unplanned[max(unplanned)]
        if shares.by_area:
            text = _("With no works, expect *%(share)s* of the deck area in %(year)s.")
        else:
            text = _("With no works, expect *%(share)s* of the structures in %(year)s.")
        sentences.append(sentence(text, share=share(alone), year=alone.year))
    if outlook.approved:
        text = _("With the approved programme, expect *%(share)s* in %(year)s.")
        sentences.append(sentence(text, share=share(end), year=end.year))
        return paragraph(*sentences, _verdict(shares))
    return paragraph(*sentences)


def _verdict(shares: ConditionShares) -> str:
    """Say that the target on the classes watched is met, or name the year that misses it most."""
    goals = shares.goals_on(shares.watched)
    gaps = {
        found.year: goals[found.year].gap(shares.watched.total(found.shares))
        for found in shares.future
        if found.year in goals
    }
    if not gaps:
        return ""
    year = max(reversed(gaps), key=gaps.__getitem__)
    target = f"{significant(goals[year].percent, 6)}\N{NO-BREAK SPACE}%"
    if not gaps[year]:
        return sentence(_("That *meets* its target of %(target)s."), target=target)
    text = _("In %(year)s it *misses* its target of %(target)s, by %(gap)s points.")
    return sentence(text, year=year, target=target, gap=significant(gaps[year], 2))


def risk_tiles(outlook: Outlook) -> list[RiskTile]:
    """Return the high risks today and at the end with no works, then under the programme."""
    if not outlook.no_works or not outlook.no_works.assessed:
        return []
    years = outlook.no_works.years
    shown = [(outlook.no_works.in_year(year), False) for year in sorted({years[0], years[-1]})]
    if outlook.approved:
        planned = outlook.approved.totals
        year = years[-1] if years[-1] in planned.years else planned.years[-1]
        shown.append((planned.in_year(year), True))
    by_chance = {"risk-sort": "-chance_high"}
    return [
        RiskTile(totals, is_planned, outlook.risk_url(totals.year, is_planned, **by_chance))
        for totals, is_planned in shown
    ]


def risk_answer(tiles: list[RiskTile]) -> str:
    sentences: list[str] = []
    for tile in tiles:
        count = forecast(tile.totals.high_risk_structures)
        if tile.is_planned:
            text = _("With the approved programme, expect *%(count)s* in %(year)s.")
        elif sentences:
            text = _("With no works, expect *%(count)s* in %(year)s.")
        else:
            text = ngettext(
                "Expect *%(count)s* structure at high safety risk in %(year)s, "
                "of %(assessed)s assessed.",
                "Expect *%(count)s* structures at high safety risk in %(year)s, "
                "of %(assessed)s assessed.",
                plural_count(count),
            )
        assessed = number(tile.totals.assessed)
        sentences.append(sentence(text, count=count, year=tile.totals.year, assessed=assessed))
    return paragraph(*sentences)
