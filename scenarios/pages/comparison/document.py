"""A comparison is described once, for its page, its paper and its workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.html import format_html_join
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.documents import Document, Link, Notice, Panel, Reading, paragraph, sentence
from scenarios.models import Scenario
from scenarios.pages.comparison.differences import differences_table
from scenarios.pages.comparison.overlays import overlay_panels
from scenarios.pages.kinds import KINDS, read_saved, summarise_scenario
from scenarios.questions.summaries import Measure, ScenarioSummary

MOST_COMPARED = 6


def compare(scenarios: Sequence[Scenario], reading: Reading) -> Document:
    if not 2 <= len(scenarios) <= MOST_COMPARED:
        raise UserError(_("Tick from two to six to compare them."))
    summaries = [summarise_scenario(scenario) for scenario in scenarios]
    gists = (
        [sentence(_("*%(name)s*: %(gist)s."), name=scenario, gist=summary.gist)]
        for scenario, summary in zip(scenarios, summaries, strict=True)
    )
    return Document(
        answer=format_html_join(mark_safe("<br>\n"), "{}", gists),
        notices=list(_notices(scenarios)),
        buttons=[Link(_("See the track record"), scenarios[0].network.url("hindcast"))]
        * _is_simulated(summaries),
        panels=[
            *overlay_panels(scenarios, summaries, reading),
            *_figures(scenarios, summaries),
            *_of_each_kind(scenarios),
        ],
    )


def _is_simulated(summaries: Sequence[ScenarioSummary]) -> bool:
    return any(measure.groups for summary in summaries for measure in summary.measures)


def _notices(scenarios: Sequence[Scenario]) -> Iterator[Notice]:
    versions = {
        (scenario.data_version, scenario.settings_version, scenario.ageing_model_id)
        for scenario in scenarios
        if scenario.ageing_model_id
    }
    if len(versions) > 1:
        text = _(
            "They were computed on different data, settings or ageing models, which may explain "
            "part of the differences."
        )
        yield Notice(text)
    if len({scenario.currency for scenario in scenarios}) > 1:
        yield Notice(_("Each amount is in its own result's currency, and is not converted."))


def _figures(
    scenarios: Sequence[Scenario], summaries: Sequence[ScenarioSummary]
) -> Iterator[Panel]:
    margins = _(
        "After ±, the 95 % margin of a simulated difference; results with the same seed share "
        "their draws, which keeps it small."
    )
    note = _("Differences are from the first, between the figures as they are rounded here.")
    yield Panel(
        _("Differences"),
        table=differences_table("differences", scenarios, [one.measures for one in summaries]),
        note=paragraph(note, margins if _is_simulated(summaries) else ""),
        is_wide=True,
    )
    if any(baselines := [list(_baseline_measures(summary)) for summary in summaries]):
        table = differences_table("baselines", scenarios, baselines)
        yield Panel(_("Their baselines, and no works"), table=table, is_wide=True)


def _baseline_measures(summary: ScenarioSummary) -> Iterator[Measure]:
    for baseline in summary.baselines:
        for measure in baseline.measures:
            yield replace(measure, label=f"{baseline.label} · {measure.label}")


def _of_each_kind(scenarios: Sequence[Scenario]) -> Iterator[Panel]:
    """Yield what a kind adds, where several results are of that kind and in one currency."""
    for code, kind in KINDS.items():
        alike = [scenario for scenario in scenarios if scenario.kind == code]
        if kind.compared and alike[1:] and len({scenario.currency for scenario in alike}) == 1:
            yield from kind.compared(list(map(read_saved, alike)))
