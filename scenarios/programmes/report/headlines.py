"""A programme's warnings and headline figures follow its answer."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.ui.documents import Link, Notice, Tile
from bridgeapp.ui.formats import number, percent, percent_ends, short_estimate
from scenarios.ageing.hindcast.report import record_notice
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.chances import keeps_no_margin, knowledge_notices
from scenarios.programmes.schema.outcome import ComponentName, Method

MOST_NAMED = 5


def notices(saved: SavedProgramme, method: Method) -> list[Notice]:
    found, network = list(knowledge_notices(saved)), saved.network
    if urgent := saved.outcome.methods[method].unfunded_urgent:
        found.append(_urgent_structures(urgent) if saved.is_of_projects else _urgent_parts(urgent))
    created, first = timezone.localdate(saved.scenario.created_at), saved.outcome.years[0]
    if first < created.year and not saved.scenario.approved_at:
        found.append(
            Notice(_("It starts in %s, and so plans money that is already spent.") % first)
        )
    chance, confidence = saved.outcome.optimised.chance, saved.inputs.confidence_pct
    if chance and confidence and 100 * chance.high < confidence:
        text = _("The fresh draws do not confirm this confidence. Simulate more futures.")
        found.append(Notice(text, level="danger"))
    if saved.assumptions.has_placeholder_costs:
        text = _("The amounts rest on placeholder costs, which are not yet confirmed.")
        url = network.url("treatments" if saved.is_of_projects else "costs")
        found.append(Notice(text, Link(_("Review the costs"), url)))
    if borrowed := saved.assumptions.borrowed_kinds:
        text = _(
            "Your inspections show too few changes of grade, so published rates stand in for: %s."
        )
        found.append(Notice(text % ", ".join(map(_, borrowed))))
    if record := saved.assumptions.track_record:
        found.append(record_notice(record, network))
    elif saved.inputs.futures:
        text = _(
            "These futures saw every grade at once, so their chances are too confident. Copy the "
            "scenario to simulate it as it would be run."
        )
        found.append(Notice(text, Link(_("See the track record"), network.url("hindcast"))))
    return found


def _first_few(names: list[str]) -> dict[str, object]:
    shown = names[:MOST_NAMED] + (["…"] if names[MOST_NAMED:] else [])
    return {"count": len(names), "names": ", ".join(shown)}


def _urgent_parts(urgent: list[ComponentName]) -> Notice:
    text = ngettext(
        "%(count)s urgent component is left unfunded, as the budget cannot pay for it or no "
        "works suit its grade: %(names)s.",
        "%(count)s urgent components are left unfunded, as the budget cannot pay for them or "
        "no works suit their grade: %(names)s.",
        len(urgent),
    )
    names = _first_few([f"{part.number} ({_(part.kind)})" for part in urgent])
    return Notice(text % names, Link(_("See the unfunded needs"), "#needs"), "danger")


def _urgent_structures(urgent: list[ComponentName]) -> Notice:
    numbers = list({part.structure_id: part.number for part in urgent}.values())
    text = ngettext(
        "%(count)s structure has an urgent need that no project meets: %(names)s.",
        "%(count)s structures have an urgent need that no project meets: %(names)s.",
        len(numbers),
    )
    link = Link(_("See why"), "?list=unfunded#projects")
    return Notice(text % _first_few(numbers), link, "danger")


def tiles(saved: SavedProgramme) -> Iterator[Tile]:
    result = saved.outcome.optimised
    if chance := result.chance:
        low, high = percent_ends(chance.low, chance.high)
        remark = _("%(low)s to %(high)s, allowing for sampling") % {"low": low, "high": high}
        if keeps_no_margin(saved):
            remark = _("%(low)s to %(high)s; it was asked for no margin") % {
                "low": low,
                "high": high,
            }
        yield Tile(_("Chance of meeting the targets"), percent(chance.value), remark)
    yield from _project_tiles(saved) if saved.is_of_projects else _component_tiles(saved)
    if not result.rule:
        gap = percent(result.gap, 2 if saved.is_of_projects else 3)
        remark = _("at most this far from the best possible")
        if saved.is_of_projects and saved.outcome.targets:
            remark = _("at most this far from the best plan that holds the same targets")
        yield Tile(_("Proven gap"), gap, remark)


def _project_tiles(saved: SavedProgramme) -> Iterator[Tile]:
    result, count = saved.outcome.optimised, saved.outcome.optimised.named_works
    yield Tile(
        _("Firm projects"),
        short_estimate(sum(result.firm_spend), saved.currency),
        ngettext("%s project with a date", "%s projects with a date", count) % number(count),
    )
    yield Tile(
        _("Reserve"),
        short_estimate(sum(result.provision), saved.currency),
        _("for needs that inspections have yet to show"),
    )


def _component_tiles(saved: SavedProgramme) -> Iterator[Tile]:
    result = saved.outcome.optimised

    def amount(value: float) -> str:
        return short_estimate(value, saved.currency)

    yield Tile(
        _("Expected spend"),
        amount(sum(result.spend)),
        _("of which %s is in reserve for needs not yet seen") % amount(sum(result.provision)),
    )
    yield Tile(
        _("Cost to reach the target state in %s") % saved.outcome.years[-1],
        amount(result.backlog[-1]),
        _("%(preventive)s preventive, %(corrective)s corrective")
        % {
            "preventive": amount(result.backlog_preventive[-1]),
            "corrective": amount(result.backlog_corrective[-1]),
        },
    )
