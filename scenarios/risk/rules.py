"""A network's risk rules: its grid, gravity tables, handback targets and overrides."""

from collections import defaultdict
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction

from bridgeapp.networks.models import Network
from bridgeapp.networks.services import note_settings_change
from inventory.models import Change, Structure
from models_engine import risk
from scenarios.risk.models import Override, RiskSettings

USUAL_TARGET = 2


@dataclass(frozen=True)
class Rules:
    grid: risk.CriticalityGrid
    tables: risk.GravityTables
    targets: dict[str, int]
    overrides: dict[str, dict[int, int]]
    """By stake, then structure."""
    are_own: bool


def saved_settings(network: Network) -> RiskSettings:
    return RiskSettings.objects.filter(network=network).first() or RiskSettings(network=network)


def rules_of(network: Network) -> Rules:
    saved = saved_settings(network)
    overrides: dict[str, dict[int, int]] = defaultdict(dict)
    for stake, structure, value in Override.objects.filter(structure__network=network).values_list(
        "stake", "structure", "value"
    ):
        overrides[stake][structure] = value
    grid, tables = risk.CriticalityGrid(**saved.grid), risk.GravityTables(**saved.gravity_tables)
    return Rules(grid, tables, saved.targets, overrides, are_own=bool(saved.grid))


@transaction.atomic
def override(structure: Structure, stake: str, value: int | None, reason: str, user: User) -> None:
    """With no value, the computed one applies again. Either way it is logged with its reason."""
    before = structure.overrides.filter(stake=stake).values("value", "reason").first()
    structure.overrides.filter(stake=stake).delete()
    if value:
        structure.overrides.create(stake=stake, value=value, reason=reason, user=user)
    after = {"value": value, "reason": reason}
    structure.log(
        Change.Cause.OVERRIDE, user, ["override", stake], before or dict.fromkeys(after), after
    )
    note_settings_change(structure.network)
