"""Works programmes are listed and compared by these figures and curves."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.formats import forecast, percent, plural_count, short_money
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report import measures
from scenarios.programmes.report.measures import at_the_end
from scenarios.programmes.report.names import (
    high_risks_label,
    method_label,
    perimeter_label,
    stake_label,
)
from scenarios.programmes.report.shares import leading_shares
from scenarios.programmes.schema.outcome import Method
from scenarios.questions.summaries import Baseline, Curve, Measure, ScenarioSummary


def summary(saved: SavedProgramme) -> ScenarioSummary:
    own = _project_measures(saved) if saved.is_of_projects else _component_measures(saved)
    baselines = [
        Baseline(
            method.value,
            method_label(saved, method),
            list(measures.method_measures(saved, method)),
            list(_curves(saved, method)),
        )
        for method in reversed(saved.outcome.methods)
        if method != Method.OPTIMISED
    ]
    return ScenarioSummary(
        _gist(saved), [*_question(saved), *own], list(_curves(saved, Method.OPTIMISED)), baselines
    )


def _gist(saved: SavedProgramme) -> str:
    result, perimeter = saved.outcome.optimised, perimeter_label(saved)
    phrases = [_("%s a year") % short_money(saved.outcome.mean_budget, saved.currency)]
    for share in leading_shares(saved)[:1]:
        words = {"share": percent(share.of(result)[-1], 1), "rating": share.rating}
        phrases.append(_("%(share)s of deck area %(rating)s") % words)
    phrases.append(_high_risks(saved))
    if result.chance:
        phrases.append(_("%s chance of meeting the targets") % percent(result.chance.value))
    return ", ".join(phrases) + (f" ({perimeter})" if perimeter else "")


def _high_risks(saved: SavedProgramme) -> str:
    """Count structures, or components in a result of the first release, which has only those."""
    result = saved.outcome.optimised
    count = forecast((result.high_risk_structures or result.high_risks)[-1])
    plural = plural_count(count)
    text = {
        (True, False): ngettext(
            "%(count)s structure at high risk in %(year)s",
            "%(count)s structures at high risk in %(year)s",
            plural,
        ),
        (True, True): ngettext(
            "%(count)s structure off target in %(year)s",
            "%(count)s structures off target in %(year)s",
            plural,
        ),
        (False, False): ngettext(
            "%(count)s component at high risk in %(year)s",
            "%(count)s components at high risk in %(year)s",
            plural,
        ),
        (False, True): ngettext(
            "%(count)s component off target in %(year)s",
            "%(count)s components off target in %(year)s",
            plural,
        ),
    }[bool(result.high_risk_structures), saved.is_for_contract]
    return text % {"count": count, "year": saved.outcome.years[-1]}


def _curves(saved: SavedProgramme, method: Method) -> Iterator[Curve]:
    years, result = saved.outcome.years, saved.outcome.methods[method]
    for share in leading_shares(saved):
        yield Curve(
            share.label, years, [100 * part for part in share.of(result)], _("% of deck area")
        )
    if result.high_risk_structures:
        title = measures.structures_at_stake(saved)
        yield Curve(title, years, result.high_risk_structures, _("Structures, expected"))
    if method != Method.NO_WORKS:
        yield Curve(_("Spend"), years, result.spend, "", is_money=True)
    if not saved.is_of_projects:
        yield Curve(high_risks_label(saved), years, result.high_risks, _("Components, expected"))
        removed = np.subtract(saved.outcome.no_works.exposure_by_year, result.exposure_by_year)
        yield Curve(_("Risk points removed"), years, removed.tolist(), _("Sum of criticalities"))
    yield Curve(_("Cost to reach the target state"), years, result.backlog, "", is_money=True)


def _question(saved: SavedProgramme) -> Iterator[Measure]:
    years = saved.outcome.years
    yield Measure(_("Perimeter"), perimeter_label(saved) or _("Whole network"))
    yield Measure(_("Planned by"), str(saved.inputs.basis.label))
    yield Measure(_("Stake"), stake_label(saved))
    yield Measure(_("Years"), f"{years[0]}–{years[-1]}")


def _project_measures(saved: SavedProgramme) -> Iterator[Measure]:
    result = saved.outcome.optimised
    yield Measure(_("Yearly budget"), saved.outcome.mean_budget, "money", is_exact=True)
    yield from measures.method_measures(saved, Method.OPTIMISED)
    yield Measure(_("Present cost"), result.present_cost, "money")
    yield Measure(_("Firm projects"), result.named_works, is_exact=True)
    yield Measure(_("Firm spend"), sum(result.firm_spend), "money")
    yield Measure(_("Reserve"), sum(result.provision), "money")


def _component_measures(saved: SavedProgramme) -> Iterator[Measure]:
    outcome, result = saved.outcome, saved.outcome.optimised
    at_end = at_the_end(high_risks_label(saved))
    backlog = at_the_end(_("Cost to reach the target state"))
    yield Measure(_("Components planned"), saved.assumptions.components, is_exact=True)
    yield Measure(_("Yearly budget"), outcome.mean_budget, "money", is_exact=True)
    yield Measure(_("Expected spend"), sum(result.spend), "money")
    yield Measure(_("Present cost"), result.present_cost, "money")
    yield from measures.structure_measures(saved, result)
    yield Measure(at_end, result.high_risks[-1], decimals=1)
    for method in (Method.RANKING, Method.NO_WORKS):
        count = outcome.methods[method].high_risks[-1]
        yield Measure(f"{at_end} · {method.label}", count, decimals=1)
    yield Measure(_("Risk points"), result.exposure, exported_as=_("Exposure"))
    yield Measure(backlog, result.backlog[-1], "money")
    yield Measure(_("Named works"), result.named_works, is_exact=True)
    if simulated := result.simulation:
        groups, means, label = simulated.groups, simulated.means, _("Simulated: %s")
        yield Measure(label % at_end, means["high_risks"][-1], "number", 1, groups.high_risks)
        yield Measure(label % backlog, means["backlog"][-1], "money", 0, groups.backlog)
    yield from measures.chance_measures(saved, result)
