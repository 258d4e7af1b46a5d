"""An impossible programme of projects is put into words, with the nearest that are possible."""

import math
from collections.abc import Iterable

from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.ui.formats import labelled
from models_engine.progress import Progress
from models_engine.projects.internal import (
    Obstacle,
    OrderFault,
    PinError,
    ProjectProgramme,
    TargetResult,
)
from scenarios.programmes.schema.inputs import Force, Goal
from scenarios.programmes.schema.outcome import Variant
from scenarios.programmes.schema.targets import describe_target, write_in_unit
from scenarios.programmes.schema.variants import variant_in_words, variant_name
from scenarios.programmes.services.projects.model_inputs import ProjectInputs
from scenarios.programmes.services.projects.targets import CountedTarget
from scenarios.programmes.services.projects.variants import variants_of
from scenarios.questions.forms import currency_of
from scenarios.questions.schema import Values

SPARE_ROOM = 0.005
"""The nearest target is eased by this share of itself, so that whole projects can meet it."""


def order_error(problem: ProjectInputs, error: PinError) -> UserError:
    place = problem.orders.pins[error.pin]
    order = problem.inputs.orders[place]
    text = {
        OrderFault.BANNED: _(
            "The works ordered on %(number)s in %(year)s are also forbidden. Remove one of the "
            "two orders."
        ),
        OrderFault.TWICE: _(
            "The works ordered on %(number)s in %(year)s overlap another order on the same parts. "
            "A structure has one planned project for each trade."
        ),
        OrderFault.NO_PART: _(
            "The works ordered on %(number)s in %(year)s treat none of its parts."
        ),
        OrderFault.OVER_LIMIT: _(
            "With the works ordered on %(number)s in %(year)s, your orders go over a budget or "
            "over the limit on structures."
        ),
    }[error.fault]
    return UserError(text % {"number": order.structure, "year": order.year})


def target_error(
    problem: ProjectInputs, programme: ProjectProgramme, progress: Progress
) -> UserError:
    """Name each target that is missed, the nearest that is possible, and what is in the way."""
    inputs = problem.inputs
    missed = {
        place: (target, result)
        for place, (target, result) in enumerate(
            zip(problem.targets, programme.targets, strict=False)
        )
        if not (result.is_met or result.target.is_soft)
    }
    if not missed:
        return UserError(_("No budget was found that meets the targets."))
    rows = inputs.to_values()["targets"]
    eased = [
        row | _nearest_row(*missed[place]) if place in missed else row
        for place, row in enumerate(rows)
    ]
    offers: dict[str, Values] = {_("Take the nearest possible target"): {"targets": eased}}
    nearly: Values = {}
    if inputs.question != Goal.LEAST_BUDGET:
        if all(result.obstacle is Obstacle.BUDGET for _target, result in missed.values()):
            offers[_("Find the budget that meets it")] = {"question": Goal.LEAST_BUDGET.value}
        offers[_("Keep the budget, and come as near as possible")] = nearly = {
            "question": Goal.BEST.value,
            "targets": [
                row | {"force": Force.SOUGHT.value} if place in missed else row
                for place, row in enumerate(rows)
            ],
        }
    faults = [_in_words(*miss, inputs.last_year) for miss in missed.values()]
    is_floored = any(result.obstacle is Obstacle.FLOOR for _target, result in missed.values())
    variants = variants_of(problem, inputs.yearly_budgets(), progress) if is_floored else ()
    return with_variants(problem, faults, offers, variants, nearly)


def with_variants(
    problem: ProjectInputs,
    faults: list[str],
    offers: dict[str, Values],
    variants: Iterable[Variant],
    changes: Values | None = None,
) -> UserError:
    """Return an error that says what each variant buys and costs, and offers it with `changes`."""
    inputs, currency = problem.inputs, currency_of(problem.network)
    targets = [target.stated for target in problem.targets]
    for variant in variants:
        name = variant_name(variant, inputs)
        faults = [*faults, labelled(name, variant_in_words(variant, targets, currency))]
        offers = offers | {name: (changes or {}) | variant.changes}
    return UserError(faults[0], faults[1:], offers)


def _nearest(target: CountedTarget, result: TargetResult) -> float:
    value = target.worst_value(result.reached)
    if target.stated.is_floor:
        return math.floor(100 * value * (1 - SPARE_ROOM)) / 100
    return min(math.ceil(100 * value * (1 + SPARE_ROOM)) / 100, target.whole)


def _nearest_row(target: CountedTarget, result: TargetResult) -> Values:
    return {"at_least" if target.stated.is_floor else "at_most": _nearest(target, result)}


def _in_words(target: CountedTarget, result: TargetResult, last_year: int) -> str:
    verdict = (
        _("“%(target)s” cannot be met. The nearest found possible is %(nearest)s.")
        if result.is_proven
        else _("No programme was found to meet “%(target)s”. The nearest found is %(nearest)s.")
    )
    obstacle = {
        Obstacle.FLOOR: _(
            "No budget can do better than %(floor)s, as works follow only what an inspection has "
            "shown, after their lead time, and only where a treatment is eligible."
        ),
        Obstacle.BUDGET: _(
            "The budget stands in the way; with no limit on it, %(floor)s is possible."
        ),
        Obstacle.OTHER_LIMIT: _(
            "More money would not do: an order, the urgent works, the limit on structures or "
            "another target stands in the way."
        ),
    }[result.obstacle or Obstacle.OTHER_LIMIT]
    return f"{verdict} {obstacle}" % {
        "target": describe_target(target.stated, last_year),
        "nearest": write_in_unit(target.stated, _nearest(target, result)),
        "floor": write_in_unit(target.stated, target.worst_value(result.floor)),
    }
