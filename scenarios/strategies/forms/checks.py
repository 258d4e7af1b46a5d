"""What can be wrong with a strategy's inputs, once each field is sound on its own."""

from collections.abc import Iterator, Sequence

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, significant
from models_engine.markov.internal import faulty_rows
from scenarios.questions.forms import Faults
from scenarios.questions.schema import Values
from scenarios.strategies.choices import BUDGETED, PURSUING, TYPED, Question
from scenarios.strategies.forms.family_fields import typed_key
from scenarios.strategies.forms.grids import Grades, values_of
from scenarios.strategies.services.groups import Group
from scenarios.strategies.services.model_inputs import (
    allowed_costs,
    handback_of,
    period_ends,
    rule_matrices,
)

MOST_FAMILIES = 20
MOST_PERIODS = 200
MOST_SIMULATED = 10**9
"""Structures × periods × futures."""
MOST_KEPT = 4 * 10**6
"""Families × periods × futures."""
LEAST_FUTURES = 100


def faults_in(inputs: Values, grades: Grades, groups: Sequence[Group]) -> Faults:
    typed = [typed_key(each) for each in range(1, inputs["typed_count"] + 1)]
    if faults := [*_of_years(inputs), *_of_families(inputs, grades, groups, typed)]:
        yield from faults
        return
    yield from _of_targets(inputs)
    count = sum(each.count for each in groups) + sum(inputs[f"count_{key}"] for key in typed)
    yield from _of_futures(inputs, count, len(groups) + len(typed))
    if inputs["question"] in BUDGETED and inputs["budget"] is None:
        yield "budget", _("Enter a yearly budget.")
    if inputs["question"] == Question.GIVEN:
        yield from _of_rules(inputs, grades, [*(each.key for each in groups), *typed])


def _of_years(inputs: Values) -> Faults:
    first, last, step = inputs["first_year"], inputs["last_year"], inputs["step_years"]
    periods, rest = divmod(last - first + 1, step)
    if first > last:
        yield "last_year", _("The last year cannot come before the first.")
    elif rest:
        text = _("Periods of %(step)s years from %(first)s end in %(year)s, for instance.")
        yield "last_year", text % {"step": step, "first": first, "year": last - rest + step}
    elif periods > MOST_PERIODS:
        yield "last_year", _("At most %s periods. Make them longer.") % MOST_PERIODS
    else:
        yield from _of_dated_rows(inputs)


def _of_dated_rows(inputs: Values) -> Faults:
    ends = period_ends(inputs)
    first, last = inputs["first_year"], inputs["last_year"]
    for name in ("bounds", "rules") if inputs["question"] == Question.GIVEN else ("bounds",):
        for place, row in enumerate(inputs[name], start=1):
            if not (
                (ends >= (row["from_year"] or first)) & (ends <= (row["to_year"] or last))
            ).any():
                yield name, _("Row %s: no period ends within its years.") % place
    years = [each["year"] for each in inputs["budget_changes"]]
    if len(set(years)) < len(years):
        yield "budget_changes", _("A year is listed twice.")
    elif any(not first <= each <= last for each in years):
        text = _("Give years from %(first)s to %(last)s.")
        yield "budget_changes", text % {"first": first, "last": last}


def _sum_fault(rows: list[Values]) -> Iterator[str]:
    if abs((total := np.nansum(values_of(rows))) - 100) > 0.5:
        yield _("The shares add up to %s, not 100.") % significant(total, 5)


def _of_families(
    inputs: Values, grades: Grades, groups: Sequence[Group], typed: Sequence[str]
) -> Faults:
    if not 1 <= len(groups) + len(typed) <= MOST_FAMILIES:
        yield "typed_count", _("Tick or type from 1 to %s families in all.") % MOST_FAMILIES
    if len({each.kind.is_overall for each in groups}) > 1:
        yield "kinds", _("Take whole structures or their parts, so that nothing is paid twice.")
    for key in typed:
        yield from ((f"shares_{key}", each) for each in _sum_fault(inputs[f"shares_{key}"]))
        if inputs[f"ageing_{key}"] == TYPED:
            for row in faulty_rows(np.nan_to_num(values_of(inputs[f"matrix_{key}"]))):
                yield f"matrix_{key}", _("The row of %s does not add up to 1.") % grades.labels[row]


def _of_targets(inputs: Values) -> Faults:
    question, handback = inputs["question"], handback_of(inputs)
    if handback:
        yield from (("handback", each) for each in _sum_fault(handback))
    elif question == Question.TARGET:
        yield "handback", _("This question needs shares to hand back.")
    elif question in PURSUING and not inputs["bounds"]:
        yield "bounds", _("This question needs a target.")


def _of_futures(inputs: Values, structures: int, families: int) -> Faults:
    periods = len(period_ends(inputs))
    most = min(MOST_SIMULATED // (structures * periods), MOST_KEPT // (families * periods))
    if inputs["futures"] > most:
        yield (
            "futures",
            _("At most %s futures for this many structures and periods.") % number(most),
        )
    elif 0 < inputs["futures"] < LEAST_FUTURES:
        yield "futures", _("Simulate at least %s futures, or none.") % LEAST_FUTURES
    elif inputs["confidence_pct"] and inputs["question"] in PURSUING and not inputs["futures"]:
        yield "futures", _("A confidence needs futures to be simulated.")


def _of_rules(inputs: Values, grades: Grades, keys: Sequence[str]) -> Faults:
    matrices = rule_matrices(inputs, len(grades))
    for grade in np.flatnonzero((matrices.sum(axis=2) > 1 + 1e-9).any(axis=0)).tolist():
        yield "rules", _("More than all of those in %s would be repaired.") % grades.labels[grade]
    is_forbidden = np.all([np.isnan(allowed_costs(inputs, key)) for key in keys], axis=0)
    for source, target in np.argwhere(matrices.any(axis=0) & is_forbidden):
        move = f"{grades.labels[source]} → {grades.labels[target]}"
        yield "rules", _("%s has no cost, or is not among the repairs allowed.") % move
