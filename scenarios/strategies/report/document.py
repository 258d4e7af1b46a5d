"""A budget strategy's result: for its page, its board paper, its workbook and comparisons."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.networks.roles import Right
from bridgeapp.ui.documents import Document, Link, Panel, Reading, list_items
from bridgeapp.ui.formats import number, short_money
from scenarios.models import Scenario
from scenarios.questions.summaries import Curve, Measure, ScenarioSummary
from scenarios.strategies import figures, tables
from scenarios.strategies.forms.grids import span_in_words
from scenarios.strategies.report import answers


def document(scenario: Scenario, reading: Reading) -> Document:
    buttons = []
    if scenario.ageing_model_id and Right.COMPUTE in reading.rights:
        url = f"{scenario.network.url('scenario-create')}?from={scenario.pk}"
        buttons.append(Link(_("Make a works programme"), url))
    panels = [
        *_targets(scenario),
        *_trajectories(scenario, reading),
        *_alternatives(scenario),
        *_rules(scenario, reading),
        *_assumptions(scenario),
    ]
    notices = list(answers.notices(scenario))
    return Document(answers.answer(scenario), answers.tiles(scenario), panels, notices, buttons)


def _targets(scenario: Scenario) -> Iterator[Panel]:
    if scenario.outcome["conditions"]:
        yield Panel(_("Targets"), table=tables.targets_table(scenario), is_wide=True)


def _trajectories(scenario: Scenario, reading: Reading) -> Iterator[Panel]:
    outcome, labels = scenario.outcome, scenario.outcome["labels"]
    yield Panel(_("Spend"), figures.spend_chart(scenario))
    middle = len(labels) // 2
    others = [*range(middle, len(labels)), *range(middle - 1, 0, -1)]
    grade, links = reading.pick("worse", {str(each): labels[each] for each in others}, "worse")
    yield Panel(
        _("Share %s") % span_in_words(labels, int(grade), len(labels) - 1),
        figures.or_worse_chart(scenario, int(grade)),
        note=_("Nine futures in ten lie in the shaded range.") if "simulation" in outcome else "",
        choices=[[link for _grade, link in sorted(zip(others, links, strict=True))]],
        anchor="worse",
    )
    yield Panel(
        _("Grades: this strategy"), figures.grades_chart(scenario, outcome["strategy"]["shares"])
    )
    names = {"no_works": _("No works"), "maintained": _("As maintained")}
    names = {code: name for code, name in names.items() if outcome[code]}
    chosen, links = reading.pick("beside", names, "beside")
    for code in [chosen] if reading.medium == "page" else names:
        chart = figures.grades_chart(scenario, outcome[code]["shares"])
        yield Panel(_("Grades: %s") % names[code], chart, choices=[links], anchor="beside")


def _alternatives(scenario: Scenario) -> Iterator[Panel]:
    outcome, other = scenario.outcome, scenario.outcome["other"]
    if "curve" in outcome:
        note = _("The best mean grade that each flat budget can give in the last year.")
        yield Panel(_("Budget against outcome"), figures.curve_chart(scenario, "grades"), note=note)
        if outcome["conditions"]:
            note = _("By how much the worst missed target must be missed; 0 if all can be met.")
            yield Panel(
                _("Budget against the targets"), figures.curve_chart(scenario, "misses"), note=note
            )
    title, label = _("Year by year, or the whole horizon"), figures.other_label(scenario)
    if other and "fails_in" in other:
        text = _("%(method)s, the targets cannot be met in %(year)s.")
        yield Panel(title, lines=[text % {"method": label, "year": other["fails_in"]}])
    elif other:
        text = _(
            "%(method)s: a present cost of %(cost)s, a highest spend of %(peak)s and a last mean "
            "grade of %(grade)s. Here: %(own_cost)s, %(own_peak)s and %(own_grade)s."
        )
        values = {"method": label}
        for prefix, path in (("", other), ("own_", outcome["strategy"])):
            values[f"{prefix}cost"] = short_money(path["present_cost"], scenario.currency)
            values[f"{prefix}peak"] = short_money(max(path["spend"]), scenario.currency)
            values[f"{prefix}grade"] = number(path["mean_grades"][-1], 2)
        yield Panel(title, figures.foresight_chart(scenario), note=text % values)
    if lines := tables.marginal_lines(scenario):
        note = _("These rates hold for small changes.")
        yield Panel(_("What more money buys"), lines=lines, note=note)


def _rules(scenario: Scenario, reading: Reading) -> Iterator[Panel]:
    families = scenario.outcome["families"]
    names = {str(place): each["name"] for place, each in enumerate(families)}
    chosen, links = reading.pick("family", names, "rule")
    for code in [chosen] if reading.medium == "page" else names:
        yield Panel(
            _("Rule: %s") % names[code],
            table=tables.rule_table(scenario, int(code)),
            note=_("Each row is that period's maintenance matrix: the share of a grade to repair."),
            choices=[links] if links[1:] else [],
            is_wide=True,
            anchor="rule",
        )
    yield Panel(_("Period by period"), table=tables.periods_table(scenario), is_wide=True)
    yield Panel(_("Families"), table=tables.families_table(scenario), is_wide=True)


def _assumptions(scenario: Scenario) -> Iterator[Panel]:
    lines = list_items("strategies/assumptions.html", {"scenario": scenario})
    yield Panel(_("Assumptions and limits"), lines=lines, is_wide=True)
    table = tables.ageing_table(scenario)
    yield Panel(_("Ageing over one period"), table=table, is_wide=True, is_folded=True)


def summary(scenario: Scenario) -> ScenarioSummary:
    outcome, path = scenario.outcome, scenario.outcome["strategy"]
    years, labels, shares = outcome["years"], outcome["labels"], np.array(path["shares"])
    measures = [
        Measure(_("Expected spend"), sum(path["spend"]), "money"),
        Measure(_("Present cost"), path["present_cost"], "money"),
        Measure(
            _("Highest yearly spend"), max(path["spend"]) / scenario.inputs["step_years"], "money"
        ),
        Measure(_("Backlog at the end"), path["backlog"], "money"),
        Measure(_("Mean grade at the end"), path["mean_grades"][-1], decimals=2),
        *(
            Measure(_("In %s at the end") % label, float(share), "percent", 1)
            for label, share in zip(labels, shares[-1], strict=True)
        ),
    ]
    if chance := outcome.get("simulation", {}).get("chance"):
        label, groups = _("Chance of meeting the targets"), outcome["simulation"]["groups"]
        measures.append(Measure(label, chance["value"], "percent", 1, groups))
    step, middle = scenario.inputs["step_years"], len(labels) // 2
    yearly = (np.repeat(path["spend"], step) / step).tolist()
    curves = [
        Curve(_("Spend"), range(years[0] + 1, years[-1] + 1), yearly, "", is_money=True),
        Curve(_("Mean grade"), years, path["mean_grades"], _("1 is the best")),
        *(
            Curve(
                _("Share %s") % span_in_words(labels, grade, len(labels) - 1),
                years,
                (100 * shares[:, grade:].sum(axis=1)).tolist(),
                "%",
            )
            for grade in range(middle, min(middle + 2, len(labels)))
        ),
    ]
    return ScenarioSummary(answers.gist(scenario), measures, curves)
