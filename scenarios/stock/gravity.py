"""Each component has a gravity for safety and for availability, and a handback target."""

import numpy as np
import pandas as pd

from inventory.models import ComponentKind, Structure
from models_engine import risk
from models_engine.arrays import IntArray
from scenarios.risk.models import CONTRACT, Stake
from scenarios.risk.rules import Rules


def gravity_of(kind: ComponentKind, rows: pd.DataFrame, rules: Rules, stake: str) -> risk.Gravity:
    """Return each row's gravity or, for the contract, its target, unless a manager overrode it."""
    if stake == CONTRACT:
        computed = _handback_targets(kind, rows, rules)
    elif stake == Stake.SAFETY:
        computed = _for_safety(rows, rules.tables)
    else:
        computed = _for_availability(
            rows, rules.tables, kind.disruption_carried, kind.disruption_crossed
        )
    return _unless_overridden(computed, rows, rules, stake)


def hazard_gravity(
    rows: pd.DataFrame, rules: Rules, stake: str, carried: IntArray, crossed: float
) -> IntArray:
    """Return the gravity of a hazard to each whole structure, given how it disrupts each road."""
    if stake == Stake.SAFETY:
        computed = _for_safety(rows.assign(lane_distance_m=np.nan), rules.tables)
    else:
        computed = _for_availability(rows, rules.tables, carried, crossed)
    return _unless_overridden(computed, rows, rules, stake).value


def _unless_overridden(
    computed: risk.Gravity, rows: pd.DataFrame, rules: Rules, stake: str
) -> risk.Gravity:
    overridden = rows["structure"].map(rules.overrides[stake]).to_numpy(float)
    is_computed = np.isnan(overridden)
    return risk.Gravity(
        np.where(is_computed, computed.value, overridden).astype(np.int64),
        computed.assumed & is_computed,
    )


def _handback_targets(kind: ComponentKind, rows: pd.DataFrame, rules: Rules) -> risk.Gravity:
    by_family = rows["family"].map(rules.targets.by_family(kind.pk)).astype(float)
    targets = by_family.fillna(rules.targets.of_kind(kind.pk))
    return risk.Gravity(np.asarray(targets, np.int64), np.zeros(len(targets), bool))


def _for_safety(rows: pd.DataFrame, tables: risk.GravityTables) -> risk.Gravity:
    return risk.safety_gravity(
        np.where(rows.get("is_closed", False), 0, rows["carried_traffic"]),
        rows["crossed_traffic"].to_numpy(),
        rows["lane_distance_m"].to_numpy(),
        tables,
    )


def _for_availability(
    rows: pd.DataFrame, tables: risk.GravityTables, carried: IntArray | float, crossed: float
) -> risk.Gravity:
    ones = np.ones(len(rows))
    above = np.array([rows["carried_traffic"], rows["detour_km"], ones * carried])
    beneath = np.array([rows["crossed_traffic"], ones * np.nan, ones * crossed])
    # The owner's own road passes under an overpass, and over anything else.
    is_overpass = rows["type"].to_numpy() == Structure.Type.OVERPASS
    main = risk.Road(*np.where(is_overpass, beneath, above))
    secondary = risk.Road(*np.where(is_overpass, above, beneath))
    return risk.availability_gravity(main, secondary, tables)
