"""This service says why a structure has its risk, with each component's numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number, percent
from inventory.condition import component_grades
from inventory.hazard_codes import CLOSED, Level
from inventory.models import Component, Structure
from models_engine.risk.internal import CLASSES
from scenarios.risk.bands import BandStyle, describe_band
from scenarios.risk.models import CONTRACT, Stake
from scenarios.risk.schema import HIGH_BAND
from scenarios.risk.services.cartography import Cartography, cause_name
from scenarios.risk.services.origins import origin_at
from scenarios.stock.laws import law_of


@dataclass(frozen=True)
class YearOfRisk:
    year: int
    band: BandStyle
    criticality: int
    chance_high: float
    cause: str


@dataclass(frozen=True)
class RiskTrajectory:
    years: list[YearOfRisk]
    turns_high: int | None
    """This is the first year in the high band, if there is one."""

    @property
    def first(self) -> YearOfRisk:
        return self.years[0]

    @property
    def last(self) -> YearOfRisk:
        return self.years[-1]


@dataclass(frozen=True)
class ExplainedComponent:
    """These steps lead from a component's ageing law to its band, in one year."""

    component: Component
    law: str
    is_face: bool
    origin: str
    indicator: float
    coefficient: float
    is_failing: bool
    danger: int
    gravity_basis: str
    gravity: int
    assumed: bool
    criticality: int
    band: BandStyle
    chance_high: float


def trajectory(cartography: Cartography, structure: Structure) -> RiskTrajectory | None:
    """Return the structure's risk in each year, or None if it was not assessed."""
    found = np.flatnonzero(cartography.structures == structure.pk)
    if not len(found):
        return None
    bands = cartography.band[:, found[0]].tolist()
    years = [
        YearOfRisk(
            year=year,
            band=describe_band(bands[step], cartography.stake),
            criticality=int(cartography.criticality[step, found[0]]),
            chance_high=float(cartography.chance_high[step, found[0]]),
            cause=cause_name(cartography.causes(year)[found[0]]),
        )
        for step, year in enumerate(cartography.years)
    ]
    turns_high = cartography.years[bands.index(HIGH_BAND)] if HIGH_BAND in bands else None
    return RiskTrajectory(years, turns_high)


def explain_components(
    cartography: Cartography, structure: Structure, year: int
) -> list[ExplainedComponent]:
    """Explain each of the structure's components that bears on the stake, the worst first."""
    step, stake, grid = cartography.years.index(year), cartography.stake, cartography.grid
    assessment, risks = cartography.assessment, cartography.component_risks
    assessed, origins = assessment.arrays.components, assessment.arrays.origins
    components = structure.components.select_related("kind__scale").in_bulk()
    grades = {pk: grade for pk, (grade, _is_from_works) in component_grades(structure).items()}
    is_overridden = structure.overrides.filter(stake=stake).exists()
    positions = np.flatnonzero((assessed.structure == structure.pk) & (risks.gravity > 0))
    explained = []
    for position in positions.tolist():
        component = components.get(assessed.component[position])
        if component is None or cartography.kind not in (None, component.kind_id):
            continue
        law = law_of(component.kind)
        danger, gravity = risks.danger[step, position], risks.gravity[position]
        criticality = grid.criticality(danger, gravity)
        basis = _("overridden") if is_overridden else _gravity_basis(component, structure, stake)
        coefficient = float(assessed.coefficient[position])
        indicator = round(float(assessment.arrays.indicator_quantiles[1, step, position]), 2)
        if stake != CONTRACT and danger < min(int(indicator * coefficient + 1e-9), CLASSES):
            indicator -= 0.01  # Rounded up, it would seem to reach the next class.
        scale, grade = component.kind.scale, grades.get(component.pk)
        origin = origin_at(origins, position, scale, grade) if origins else None
        explained.append(
            ExplainedComponent(
                component=component,
                law=law.describe(component.kind, assessment.ageing_model, assessment.rests_on),
                is_face=law.has_faces,
                origin=law.explain_origin(origin, year) if origin else "",
                indicator=indicator,
                coefficient=coefficient,
                is_failing=stake != CONTRACT
                and danger > max(int(indicator * coefficient + 0.02), 1),
                danger=int(danger),
                gravity_basis=basis,
                gravity=int(gravity),
                assumed=bool(risks.assumed[position]),
                criticality=int(criticality),
                band=describe_band(int(grid.band(criticality)), stake),
                chance_high=float(risks.chance_high[step, position]),
            )
        )
    return sorted(explained, key=lambda row: (-row.criticality, -row.chance_high))


@dataclass(frozen=True)
class ExplainedHazard:
    name: str
    level: Level
    danger: int
    gravity: int
    criticality: int
    band: BandStyle
    chance_high: float


def explain_hazards(
    cartography: Cartography, structure: Structure, year: int
) -> list[ExplainedHazard]:
    if not (hazards := cartography.hazard_risks):
        return []
    step, grid, explained = cartography.years.index(year), cartography.grid, []
    for place in np.flatnonzero(hazards.structure == structure.pk):
        danger, gravity = hazards.danger[step, place], hazards.gravity[place]
        criticality = grid.criticality(danger, gravity)
        explained.append(
            ExplainedHazard(
                name=cause_name(str(hazards.code[place])),
                level=Level(hazards.level[place]),
                danger=int(danger),
                gravity=int(gravity),
                criticality=int(criticality),
                band=describe_band(int(grid.band(criticality)), cartography.stake),
                chance_high=float(grid.is_high(criticality)),
            )
        )
    return sorted(explained, key=lambda row: -row.criticality)


def combination(chances: Sequence[float]) -> str:
    """Write how independent chances of being high give the structure's, if several count."""
    counted = [chance for chance in chances if chance > 0]
    if len(counted) < 2 or max(counted) > 1 - 1e-4:
        return ""
    factors = " × ".join(percent(1 - chance, 1) for chance in counted)
    text = _(
        "It stays below High only if every one of them does: %(factors)s = %(safe)s. So its chance "
        "of High is %(high)s, and it is mapped as High once that passes one half."
    )
    safe = math.prod(1 - chance for chance in counted)
    return text % {"factors": factors, "safe": percent(safe, 1), "high": percent(1 - safe)}


def _gravity_basis(component: Component, structure: Structure, stake: str) -> str:
    """Put into words the traffic, distance or disruption that gave the gravity."""

    def traffic(*counts: float | None) -> str:
        known = [count for count in counts if count is not None]
        return _("%s a day") % number(max(known)) if known else _("traffic unknown")

    carried, crossed = structure.carried_traffic, structure.crossed_traffic
    units = structure.network.units
    if stake == CONTRACT:
        return _("its kind and family")
    if stake == Stake.SAFETY:
        if structure.posting_code == CLOSED and not crossed:
            return _("closed, so no traffic")
        carried = 0 if structure.posting_code == CLOSED else carried
        if component.lane_distance_m is None:
            return traffic(carried, crossed)
        stand_in = _("%s assumed beneath, as on the road carried") % traffic(carried)
        beneath = _("traffic beneath unknown") if carried is None else stand_in
        return units.worded(_("%(traffic)s, %(distance)s m away")) % {
            "traffic": beneath if crossed is None else traffic(crossed),
            "distance": number(units.shown(component.lane_distance_m, "m"), 1),
        }
    roads = [
        (carried, component.kind.disruption_carried),
        (crossed, component.kind.disruption_crossed),
    ]
    parts = [
        _("%(traffic)s × disruption %(level)g") % {"traffic": traffic(count), "level": level}
        for count, level in roads
        if count is not None
    ]
    length = number(units.shown(structure.detour_km or 0, "km"))
    detour = [units.worded(_("detour %s km")) % length] if structure.detour_km else []
    return _("; ").join(parts + detour) if parts else traffic()
