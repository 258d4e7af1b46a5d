"""One document gives a budget strategy's page, its board paper and its workbook."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import number, short_estimate
from scenarios.strategies import figures, tables
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.report import answers
from scenarios.strategies.schema.grades import span_in_words
from scenarios.strategies.schema.outcome import InfeasibleYear
from scenarios.strategies.services.handed_targets import handed_targets


def document(saved: SavedStrategy, reading: Reading) -> Document:
    buttons = []
    if saved.scenario.ageing_model_id and Right.COMPUTE in reading.rights:
        url = f"{saved.network.url('scenario-create')}?from={saved.scenario.pk}"
        buttons.append(Link(_("Make a works programme"), url))
    panels = [
        *_targets(saved),
        *_trajectories(saved, reading),
        *_alternatives(saved),
        *_rules(saved, reading),
        *_assumptions(saved),
    ]
    notices = list(answers.notices(saved))
    return Document(answers.answer(saved), answers.tiles(saved), panels, notices, buttons)


def _targets(saved: SavedStrategy) -> Iterator[Panel]:
    if not saved.outcome.constraints:
        return
    note = ""
    if saved.scenario.ageing_model_id and (left_out := handed_targets(saved).left_out):
        texts = (constraint.in_words(saved.outcome.labels) for constraint in left_out)
        note = _("A works programme made from this strategy leaves out: %s.") % " · ".join(texts)
    yield Panel(_("Targets"), table=tables.targets_table(saved), note=note, is_wide=True)


def _trajectories(saved: SavedStrategy, reading: Reading) -> Iterator[Panel]:
    outcome, labels = saved.outcome, saved.outcome.labels
    yield Panel(_("Spend"), figures.spend_chart(saved))
    middle = len(labels) // 2
    others = [*range(middle, len(labels)), *range(middle - 1, 0, -1)]
    grade, links = reading.pick("worse", {str(other): labels[other] for other in others}, "worse")
    yield Panel(
        _("Share %s") % span_in_words(labels, int(grade), len(labels) - 1),
        figures.or_worse_chart(saved, int(grade)),
        note=_("Nine futures in ten lie in the shaded range.") if outcome.simulation else "",
        choices=[[link for _grade, link in sorted(zip(others, links, strict=True))]],
        anchor="worse",
    )
    yield Panel(_("Grades: this strategy"), figures.grades_chart(saved, outcome.strategy.shares))
    baselines = {"no_works": (_("No works"), outcome.no_works)}
    if outcome.maintained:
        baselines["maintained"] = _("As maintained"), outcome.maintained
    names = {code: name for code, (name, _trajectory) in baselines.items()}
    chosen, links = reading.pick("beside", names, "beside")
    for code in [chosen] if reading.medium == "page" else names:
        name, trajectory = baselines[code]
        chart = figures.grades_chart(saved, trajectory.shares)
        yield Panel(_("Grades: %s") % name, chart, choices=[links], anchor="beside")


def _alternatives(saved: SavedStrategy) -> Iterator[Panel]:
    outcome, other = saved.outcome, saved.outcome.other_foresight
    if outcome.curve:
        note = _("The best mean grade that each flat budget can give in the last year.")
        chart = figures.grade_by_budget_chart(outcome.curve, saved.currency)
        yield Panel(_("Budget against outcome"), chart, note=note)
        if outcome.constraints:
            note = _("By how much the worst missed target must be missed; 0 if all can be met.")
            chart = figures.miss_by_budget_chart(outcome.curve, saved.currency)
            yield Panel(_("Budget against the targets"), chart, note=note)
    title, label = _("Year by year, or the whole horizon"), str(saved.inputs.foresight.other.label)
    if isinstance(other, InfeasibleYear):
        text = _("%(method)s, the targets cannot be met in %(year)s.")
        yield Panel(title, lines=[text % {"method": label, "year": other.fails_in}])
    elif other:
        text = _(
            "%(method)s: a present cost of %(cost)s, a highest spend of %(peak)s and a last mean "
            "grade of %(grade)s. Here: %(own_cost)s, %(own_peak)s and %(own_grade)s."
        )
        values = {"method": label}
        for prefix, trajectory in (("", other), ("own_", outcome.strategy)):
            values[f"{prefix}cost"] = short_estimate(trajectory.present_cost, saved.currency)
            values[f"{prefix}peak"] = short_estimate(max(trajectory.spend), saved.currency)
            values[f"{prefix}grade"] = number(trajectory.mean_grades[-1], 2)
        yield Panel(title, figures.foresight_chart(saved, other), note=text % values)
    if lines := answers.what_more_money_buys(saved):
        note = _("These rates hold for small changes.")
        yield Panel(_("What more money buys"), lines=lines, note=note)


def _rules(saved: SavedStrategy, reading: Reading) -> Iterator[Panel]:
    families = saved.outcome.families
    names = {str(place): family.name for place, family in enumerate(families)}
    chosen, links = reading.pick("family", names, "rule")
    for code in [chosen] if reading.medium == "page" else names:
        yield Panel(
            _("Rule: %s") % names[code],
            table=tables.rule_table(saved, int(code)),
            note=_("Each row is that period's maintenance matrix: the share of a grade to repair."),
            choices=[links] if links[1:] else [],
            is_wide=True,
            anchor="rule",
        )
    yield Panel(_("Period by period"), table=tables.periods_table(saved), is_wide=True)
    yield Panel(_("Families"), table=tables.families_table(saved), is_wide=True)


def _assumptions(saved: SavedStrategy) -> Iterator[Panel]:
    lines = list_items("strategies/assumptions.html", {"saved": saved})
    yield Panel(_("Assumptions and limits"), lines=lines, is_wide=True)
    table = tables.ageing_table(saved)
    yield Panel(_("Ageing over one period"), table=table, is_wide=True, is_folded=True)
