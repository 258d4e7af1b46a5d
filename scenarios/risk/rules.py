"""A network's risk rules are its grid, gravity tables, handback targets and overrides."""

from collections import defaultdict
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db import transaction

from bridgeapp.networks.models import Network
from bridgeapp.networks.services import note_settings_change
from inventory.hazard_codes import Hazard
from inventory.models import Change, Structure
from models_engine import risk
from scenarios.risk.models import Override, RiskSettings
from scenarios.risk.schema import (
    DEFAULT_GRID,
    DEFAULT_TABLES,
    HandbackTargets,
    HazardTerms,
    SavedGravityTables,
    SavedGrid,
    SavedHazardRules,
)


@dataclass(frozen=True)
class Rules:
    grid: risk.CriticalityGrid
    tables: risk.GravityTables
    targets: HandbackTargets
    overrides: dict[str, dict[int, int]]
    """The managers' values are keyed by stake, then by structure's id."""
    are_own: bool
    """The grid or the tables differ from the defaults."""
    hazards: SavedHazardRules
    saved_grid: risk.CriticalityGrid
    """This is `grid` as it is set, before the rule on failing structures lifts its top row."""

    def terms_of(self, hazard: str) -> HazardTerms:
        return self.hazards.terms.get(hazard) or usual_terms(hazard)


USUAL_TERMS: dict[str, HazardTerms] = {
    Hazard.SCOUR: HazardTerms(
        unevaluated=4, moderate=4, fixed_sum=150_000, cost_a_m2=150, lead_years=1
    ),
    Hazard.EARTHQUAKE: HazardTerms(high=4, critical=5, fixed_sum=200_000, cost_a_m2=300),
    Hazard.VESSEL: HazardTerms(fixed_sum=2_000_000, cost_a_m2=100, lead_years=3),
    Hazard.VEHICLE: HazardTerms(high=4, critical=5, fixed_sum=80_000, cost_a_m2=0, lead_years=1),
    Hazard.REDUNDANCY: HazardTerms(high=4, critical=5, fixed_sum=300_000, cost_a_m2=400),
    Hazard.RESTRICTION: HazardTerms(
        high=4, bears_on_safety=False, fixed_sum=150_000, cost_a_m2=900
    ),
}


def usual_terms(hazard: str) -> HazardTerms:
    """Return the product's proposal. A replacement leaves the owner's own hazards in place."""
    return USUAL_TERMS.get(hazard) or HazardTerms(is_cleared_by_replacement=False)


def _with_top_row_high(grid: risk.CriticalityGrid) -> risk.CriticalityGrid:
    top = tuple(max(value, grid.band_floors[-1]) for value in grid.values[-1])
    return replace(grid, values=(*grid.values[:-1], top))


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
    hazards, saved_grid = SavedHazardRules.from_stored(saved.hazards), grid or DEFAULT_GRID
    tables = SavedGravityTables.from_stored(saved.gravity_tables).tables or DEFAULT_TABLES
    return Rules(
        grid=_with_top_row_high(saved_grid) if hazards.failing_is_high else saved_grid,
        saved_grid=saved_grid,
        hazards=hazards,
        tables=tables,
        targets=HandbackTargets.from_stored(saved.targets),
        overrides=overrides,
        are_own=(saved_grid, tables) != (DEFAULT_GRID, DEFAULT_TABLES),
    )


def tables_were_saved(network: Network) -> bool:
    """Say whether the owner has saved the risk tables, even with their defaults."""
    return bool(_saved_settings(network).gravity_tables)


def save_tables(network: Network, grid: risk.CriticalityGrid, tables: risk.GravityTables) -> None:
    saved = _saved_settings(network)
    saved.grid = SavedGrid(grid=grid).to_stored()
    saved.gravity_tables = SavedGravityTables(tables=tables).to_stored()
    saved.save()


def save_hazard_rules(network: Network, hazards: SavedHazardRules) -> None:
    saved = _saved_settings(network)
    saved.hazards = hazards.to_stored()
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
