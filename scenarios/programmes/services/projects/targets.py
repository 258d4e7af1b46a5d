"""A scenario's targets become the shares of structures that the engine limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.perimeters.selection import ids_within
from models_engine.arrays import FloatArray
from models_engine.projects.internal import ShareMeasure, ShareTarget, share_weights
from scenarios.programmes.schema.inputs import (
    CLASS_PREFIX,
    HIGH,
    Force,
    Goal,
    Inputs,
    TargetRow,
    TargetUnit,
    is_poor,
)
from scenarios.programmes.schema.outcome import StatedTarget
from scenarios.programmes.services.perimeters import name_perimeter
from scenarios.stock.portfolio.building import NetworkPortfolio
from scenarios.stock.schema import ConditionClass


@dataclass(frozen=True)
class CountedTarget:
    stated: StatedTarget
    limit: ShareTarget
    """Its steps count from the first year, and may lie past the planning window."""
    whole: float
    """A share of 1 is this much in the target's own unit: 100, or the number of structures."""

    def worst_value(self, shares: FloatArray) -> float:
        """Return the worst of the target's yearly shares, in its own unit."""
        return self.whole * self.stated.worst_of(shares.tolist())


def classes_counted(classes: Sequence[ConditionClass], key: str, is_floor: bool) -> list[int]:
    """Return the places of a class and all the worse on its scale, or for a floor the better."""
    chosen = next((condition for condition in classes if condition.key == key), None)
    if chosen is None:
        raise UserError(_("A target names a scale on which nothing planned is graded."))
    return [
        place
        for place, other in enumerate(classes)
        if other.scale == chosen.scale
        and (other.state <= chosen.state if is_floor else other.state >= chosen.state)
    ]


def poor_classes(classes: Sequence[ConditionClass], inputs: Inputs) -> list[int]:
    """Return the places of the classes that count as poor: those chosen, or else the usual ones."""
    if inputs.poor_class:
        return classes_counted(classes, inputs.poor_class, is_floor=False)
    return [place for place, of in enumerate(classes) if is_poor(of)]


def count_target(
    network: Network, planned: NetworkPortfolio, row: TargetRow, inputs: Inputs
) -> CountedTarget:
    key = "" if row.state == HIGH else row.state.removeprefix(CLASS_PREFIX)
    scope = list(ids_within(network, row.scope)) if row.scope else None
    measure = ShareMeasure(
        classes=classes_counted(planned.classes, key, row.is_floor) if key else None,
        by_area=row.unit == TargetUnit.AREA,
        structures=None if scope is None else np.isin(planned.structure_ids, scope),
    )
    counted = np.count_nonzero(share_weights(planned.portfolio, measure) > 0)
    if not counted:
        raise UserError(_("A target counts no graded structure within the perimeter."))
    whole = float(counted) if row.unit == TargetUnit.COUNT else 100.0
    forces = {Goal.BEST: row.force, Goal.BEST_CHANCE: Force.SOUGHT}
    force = forces.get(inputs.question, Force.REQUIRED)
    stated = StatedTarget(
        **row.replace(force=force).given,
        grade=key,
        counts_structures=True,
        scope_name=name_perimeter(network, row.scope),
    )
    limit = ShareTarget(
        measure,
        min(row.limit / whole, 1),
        at_least=row.is_floor,
        steps=[year - inputs.first_year for year in row.years(inputs.last_year)],
        is_soft=force != Force.REQUIRED,
    )
    return CountedTarget(stated, limit, whole)
