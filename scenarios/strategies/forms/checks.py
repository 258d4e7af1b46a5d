"""These checks find what is wrong with a strategy's inputs, once each field is sound alone."""

from collections.abc import Iterator, Sequence

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, significant
from scenarios.questions.forms import Faults
from scenarios.strategies.schema import Inputs
from scenarios.strategies.schema.choices import (
    BUDGETED,
    CONSTRAINED,
    MatrixSource,
    StrategyQuestion,
)
from scenarios.strategies.schema.grades import Grades, GridRow
from scenarios.strategies.schema.inputs import DatedRow
from scenarios.strategies.services.groups import ComponentGroup
from scenarios.strategies.services.model_inputs import allowed_costs, rule_matrices
from scenarios.strategies.services.stock import faulty_matrix_rows

MOST_FAMILIES = 20
MOST_PERIODS = 200
MOST_SIMULATED = 10**9
"""This limits structures × periods × futures."""
MOST_KEPT = 4 * 10**6
"""This limits families × periods × futures."""
LEAST_FUTURES = 100


def faults_in(inputs: Inputs, grades: Grades, groups: Sequence[ComponentGroup]) -> Faults:
    if faults := [*_of_years(inputs), *_of_families(inputs, grades, groups)]:
        yield from faults
        return
    yield from _of_targets(inputs)
    structures = sum(group.count for group in groups)
    structures += sum(family.count for family in inputs.typed_families)
    yield from _of_futures(inputs, structures)
    if inputs.question in BUDGETED and inputs.budget is None:
        yield "budget", _("Enter a yearly budget.")
    if inputs.question == StrategyQuestion.GIVEN:
        yield from _of_rules(inputs, grades)


def _of_years(inputs: Inputs) -> Faults:
    first, last, step = inputs.first_year, inputs.last_year, inputs.step_years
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


def _of_dated_rows(inputs: Inputs) -> Faults:
    first, last = inputs.first_year, inputs.last_year
    tables: dict[str, Sequence[DatedRow]] = {"bounds": inputs.bounds}
    if inputs.question == StrategyQuestion.GIVEN:
        tables["rules"] = inputs.rules
    for name, rows in tables.items():
        for place, row in enumerate(rows, start=1):
            if not inputs.periods_of(row).any():
                yield name, _("Row %s: no period ends within its years.") % place
    years = [change.year for change in inputs.budget_changes]
    if len(set(years)) < len(years):
        yield "budget_changes", _("A year is listed twice.")
    elif any(not first <= year <= last for year in years):
        text = _("Give years from %(first)s to %(last)s.")
        yield "budget_changes", text % {"first": first, "last": last}


def _sum_fault(shares_pct: GridRow) -> Iterator[str]:
    if abs((total := sum(share or 0 for share in shares_pct)) - 100) > 0.5:
        yield _("The shares add up to %s, not 100.") % significant(total, 5)


def _of_families(inputs: Inputs, grades: Grades, groups: Sequence[ComponentGroup]) -> Faults:
    if not 1 <= len(groups) + len(inputs.typed_families) <= MOST_FAMILIES:
        yield "typed_count", _("Tick or type from 1 to %s families in all.") % MOST_FAMILIES
    if len({group.kind.is_overall for group in groups}) > 1:
        yield "kinds", _("Take whole structures or their parts, so that nothing is paid twice.")
    for family in inputs.typed_families:
        yield from ((f"shares_{family.key}", fault) for fault in _sum_fault(family.shares_pct))
        if family.ageing == MatrixSource.TYPED:
            for row in faulty_matrix_rows(family):
                text = _("The row of %s does not add up to 1.")
                yield f"matrix_{family.key}", text % grades.labels[row]


def _of_targets(inputs: Inputs) -> Faults:
    question = inputs.question
    if inputs.has_handback:
        yield from (("handback", fault) for fault in _sum_fault(inputs.handback_pct))
    elif question == StrategyQuestion.TARGET:
        yield "handback", _("This question needs shares to hand back.")
    elif question in CONSTRAINED and not inputs.bounds:
        yield "bounds", _("This question needs a target.")


def _of_futures(inputs: Inputs, structures: int) -> Faults:
    periods, families = len(inputs.period_ends), len(inputs.families)
    most = min(MOST_SIMULATED // (structures * periods), MOST_KEPT // (families * periods))
    if inputs.futures > most:
        yield (
            "futures",
            _("At most %s futures for this many structures and periods.") % number(most),
        )
    elif 0 < inputs.futures < LEAST_FUTURES:
        yield "futures", _("Simulate at least %s futures, or none.") % LEAST_FUTURES
    elif inputs.confidence_pct and inputs.question in CONSTRAINED and not inputs.futures:
        yield "futures", _("A confidence needs futures to be simulated.")


def _of_rules(inputs: Inputs, grades: Grades) -> Faults:
    matrices = rule_matrices(inputs, len(grades))
    for grade in np.flatnonzero((matrices.sum(axis=2) > 1 + 1e-9).any(axis=0)).tolist():
        yield "rules", _("More than all of those in %s would be repaired.") % grades.labels[grade]
    costs = [allowed_costs(inputs, family) for family in inputs.families]
    is_forbidden = np.isnan(costs).all(axis=0)
    for source, target in np.argwhere(matrices.any(axis=0) & is_forbidden):
        move = f"{grades.labels[source]} → {grades.labels[target]}"
        yield "rules", _("%s has no cost, or is not among the repairs allowed.") % move
