"""A scenario's targets are weighed here as the engine counts them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from models_engine import programme
from scenarios.programmes.schema.inputs import (
    OFF_TARGET,
    STATES,
    Force,
    Goal,
    Inputs,
    TargetRow,
    TargetUnit,
)
from scenarios.programmes.schema.outcome import StatedTarget
from scenarios.stock.kind_stock import KindStock


@dataclass(frozen=True)
class WeightedTarget:
    stated: StatedTarget
    limit: programme.Target
    unit_weight: float
    """One of the target's own unit weighs this much in the engine."""

    @property
    def is_required(self) -> bool:
        return self.stated.force == Force.REQUIRED


def weigh_target(
    row: TargetRow, inputs: Inputs, stock: Sequence[KindStock], cohorts: Sequence[programme.Cohort]
) -> WeightedTarget:
    """Give each component its weight in a target. A grade counts only those on its scale."""
    area = np.concatenate([np.asarray(cohort.area) for cohort in cohorts])
    weight = area if row.unit == TargetUnit.AREA else np.ones_like(area)
    above, grade = None, ""
    if row.state == OFF_TARGET:
        above = np.concatenate([np.asarray(cohort.handback_indicator) for cohort in cohorts])
    elif row.state not in STATES:
        code, _colon, state = row.state.partition(":")
        on_scale = [of_kind.kind.scale.code == code for of_kind in stock]
        if not any(on_scale):
            raise UserError(_("A target names a scale on which nothing planned is graded."))
        better, worse = stock[on_scale.index(True)].kind.scale.states()[int(state) - 1 :][:2]
        weight = weight * np.repeat(on_scale, [len(of_kind.rows) for of_kind in stock])
        above, grade = np.full(len(weight), better.indicator), worse.code
    if not weight.any():
        raise UserError(_("A target is a share of deck area, but no deck area is known."))
    unit_weight = 1.0 if row.unit == TargetUnit.COUNT else float(weight.sum()) / 100
    # Area is scaled to a mean of 1, like a count, for the solver's tolerances.
    scale = float(weight[weight > 0].mean())
    first_step = (row.year or inputs.last_year) - inputs.first_year
    limit = programme.Target(row.limit * unit_weight / scale, first_step, above, weight / scale)
    force = row.force if inputs.question == Goal.BEST else Force.REQUIRED
    stated = StatedTarget(**row.replace(force=force).given, grade=grade)
    return WeightedTarget(stated, limit, unit_weight / scale)
