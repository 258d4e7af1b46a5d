"""A network's risk rules are its grid, gravity tables, handback targets and overrides."""

from collections import defaultdict
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction

from bridgeapp.networks.models import Network
from bridgeapp.networks.services import note_settings_change
from inventory.models import Change, Structure
from models_engine import risk
from scenarios.risk.models import Override, RiskSettings
from scenarios.risk.schema import (
    DEFAULT_GRID,
    DEFAULT_TABLES,
    HandbackTargets,
    SavedGravityTables,
    SavedGrid,
)


@dataclass(frozen=True)
class Rules:
    grid: risk.CriticalityGrid
    tables: risk.GravityTables
    targets: HandbackTargets
    overrides: dict[str, dict[int, int]]
    """The managers' values are keyed by stake, then by structure's id."""
    are_own: bool
    """The owner has saved the grid and the tables, which are otherwise the defaults."""


def _saved_settings(network: Network) -> RiskSettings:
    return RiskSettings.objects.filter(network=network).first() or RiskSettings(network=network)


def rules_of(network: Network) -> Rules:
    saved = _saved_settings(network)
    overrides: dict[str, dict[int, int]] = defaultdict(dict)
    for stake, structure, value in Override.objects.filter(structure__network=network).values_list(
        "stake", "structure", "value"
    ):
        overrides[stake][structure] = value
    grid = SavedGrid.from_stored(saved.grid).grid
    return Rules(
        grid=grid or DEFAULT_GRID,
        tables=SavedGravityTables.from_stored(saved.gravity_tables).tables or DEFAULT_TABLES,
        targets=HandbackTargets.from_stored(saved.targets),
        overrides=overrides,
        are_own=grid is not None,
    )


def save_tables(network: Network, grid: risk.CriticalityGrid, tables: risk.GravityTables) -> None:
    saved = _saved_settings(network)
    saved.grid = SavedGrid(grid=grid).to_stored()
    saved.gravity_tables = SavedGravityTables(tables=tables).to_stored()
    saved.save()


def save_targets(network: Network, targets: HandbackTargets) -> None:
    saved = _saved_settings(network)
    saved.targets = targets.to_stored()
    saved.save()


@transaction.atomic
def override(structure: Structure, stake: str, value: int | None, reason: str, user: User) -> None:
    """Set a structure's gravity or target, or lift it if `value` is None, and log the reason."""
    before = structure.overrides.filter(stake=stake).values("value", "reason").first()
    structure.overrides.filter(stake=stake).delete()
    if value:
        structure.overrides.create(stake=stake, value=value, reason=reason, user=user)
    after = {"value": value, "reason": reason}
    structure.log(
        Change.Cause.OVERRIDE, user, ["override", stake], before or dict.fromkeys(after), after
    )
    note_settings_change(structure.network)
