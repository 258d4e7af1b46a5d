"""This service says why a structure has its risk, with each component's numbers."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number
from inventory.models import Component, Structure
from scenarios.risk.bands import BandStyle, describe_band
from scenarios.risk.models import CONTRACT, Stake
from scenarios.risk.schema import HIGH_BAND
from scenarios.risk.services.cartography import Cartography
from scenarios.risk.services.origins import origin_at
from scenarios.stock.laws import law_of


@dataclass(frozen=True)
class YearOfRisk:
    year: int
    band: BandStyle
    criticality: int
    chance_high: float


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
    danger: int
    exposure: str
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
    components = structure.components.select_related("kind").in_bulk()
    is_overridden = structure.overrides.filter(stake=stake).exists()
    positions = np.flatnonzero((assessed.structure == structure.pk) & (risks.gravity > 0))
    explained = []
    for position in positions.tolist():
        if (component := components.get(assessed.component[position])) is None:
            continue
        law = law_of(component.kind)
        danger, gravity = risks.danger[step, position], risks.gravity[position]
        criticality = grid.criticality(danger, gravity)
        exposure = _("overridden") if is_overridden else _exposure(component, structure, stake)
        explained.append(
            ExplainedComponent(
                component=component,
                law=law.describe(component.kind, assessment.ageing_model, assessment.rests_on),
                is_face=law.has_faces,
                origin=law.explain_origin(origin_at(origins, position), year) if origins else "",
                indicator=float(assessment.arrays.indicator_quantiles[1, step, position]),
                coefficient=float(assessed.coefficient[position]),
                danger=int(danger),
                exposure=exposure,
                gravity=int(gravity),
                assumed=bool(risks.assumed[position]),
                criticality=int(criticality),
                band=describe_band(int(grid.band(criticality)), stake),
                chance_high=float(risks.chance_high[step, position]),
            )
        )
    return sorted(explained, key=lambda row: (-row.criticality, -row.chance_high))


def _exposure(component: Component, structure: Structure, stake: str) -> str:
    """Put into words the traffic, distance or disruption that gave the gravity."""

    def traffic(*counts: float | None) -> str:
        known = [count for count in counts if count is not None]
        return _("%s a day") % number(max(known)) if known else _("traffic unknown")

    carried, crossed = structure.carried_traffic, structure.crossed_traffic
    if stake == CONTRACT:
        return _("its kind and family")
    if stake == Stake.SAFETY:
        if component.lane_distance_m is None:
            return traffic(carried, crossed)
        stand_in = _("%s assumed beneath, as on the road carried") % traffic(carried)
        beneath = _("traffic beneath unknown") if carried is None else stand_in
        return _("%(traffic)s, %(distance)s m away") % {
            "traffic": beneath if crossed is None else traffic(crossed),
            "distance": number(component.lane_distance_m, 1),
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
    detour = [_("detour %s km") % number(structure.detour_km)] if structure.detour_km else []
    return _("; ").join(parts + detour) if parts else traffic()
