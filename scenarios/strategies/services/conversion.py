"""A strategy's families, budgets and targets become the initial values of a programme's form."""

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from inventory.models import Family
from models_engine.arrays import FloatArray
from models_engine.programme.internal import rounded_up
from scenarios.programmes.schema.inputs import changes_for
from scenarios.questions.schema import Values
from scenarios.risk.models import Basis, Stake
from scenarios.strategies.models import SavedStrategy
from scenarios.strategies.services.handed_targets import handed_targets, programme_years


def programme_values(saved: SavedStrategy) -> Values:
    """Return the values on which a works programme opens, for the strategy's families alone.

    A strategy for whole structures becomes projects. One for parts counts its shares in parts, as
    only a programme by component does.
    """
    inputs, years = saved.inputs, programme_years(saved)
    family_ids = [str(family.pk) for family in _families(saved)]
    values = {
        "name": saved.scenario.name,
        "first_year": years[0],
        "last_year": years[-1],
        **changes_for(years, _yearly_budgets(saved)[: len(years)], []),
        "targets": handed_targets(saved).rows(family_ids if inputs.for_each_family else []),
        "period_years": inputs.step_years,
        "discount_pct": inputs.discount_pct,
        "perimeter": {"family": family_ids} if family_ids else {},
    }
    if saved.assumptions.overall:
        return values | {"basis": Basis.PROJECTS.value}
    kinds = saved.network.component_kinds.filter(code__in=inputs.kinds)
    stake = Stake.SAFETY if kinds.filter(bears_on_safety=True).exists() else Stake.AVAILABILITY
    return values | {
        "basis": Basis.COMPONENTS.value,
        "kind": inputs.kinds[0] if len(inputs.kinds) == 1 else "",
        "stake": stake.value,
    }


def _families(saved: SavedStrategy) -> list[Family]:
    """Return the families that were named, finding by its id one that has since been renamed."""
    names, families = saved.inputs.family_names, list(saved.network.families.all())
    found = [family for family in families if family.name in names]
    if len(found) < len(names):
        ids = {priced.key.rpartition("_")[2] for priced in saved.inputs.inventory_families}
        found = [family for family in families if str(family.pk) in ids]
    if names and not found:
        raise UserError(_("This strategy's families are no longer in the inventory."))
    return found


def _yearly_budgets(saved: SavedStrategy) -> FloatArray:
    """Return each year's budget, less the part that goes to typed families."""
    outcome, step = saved.outcome, saved.inputs.step_years
    spend = np.array(outcome.strategy.spend)
    own = outcome.families[: len(saved.inputs.inventory_families)]
    own_spend = np.sum([family.spend for family in own], axis=0)
    by_size = sum(family.size for family in own) / sum(family.size for family in outcome.families)
    spare = np.maximum(np.subtract(outcome.budgets or 0, spend), 0)
    return np.repeat([rounded_up(amount / step) for amount in own_spend + by_size * spare], step)
