"""Why a structure has its risk: each component's steps, with their numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from bridgeapp.ui.formats import number
from inventory.models import Component, ComponentKind, Structure
from models_engine.risk.internal import HIGH_BAND
from scenarios.risk.bands import describe_band
from scenarios.risk.models import CONTRACT, Stake
from scenarios.risk.services.cartography import Cartography
from scenarios.risk.services.origins import describe_origin


def trajectory(cartography: Cartography, structure: Structure) -> dict[str, Any] | None:
    """The structure's band in each year, and the first in which it is high."""
    found = np.flatnonzero(cartography.structures == structure.pk)
    if not len(found):
        return None
    bands = cartography.band[:, found[0]].tolist()
    years = [
        {
            "year": year,
            "band": describe_band(bands[step], cartography.stake),
            "criticality": int(cartography.criticality[step, found[0]]),
            "chance_high": float(cartography.chance_high[step, found[0]]),
        }
        for step, year in enumerate(cartography.years)
    ]
    turns_high = cartography.years[bands.index(HIGH_BAND)] if HIGH_BAND in bands else None
    return {"years": years, "first": years[0], "last": years[-1], "turns_high": turns_high}


def steps(cartography: Cartography, structure: Structure, year: int) -> Iterator[dict[str, Any]]:
    step, stake, grid = cartography.years.index(year), cartography.stake, cartography.grid
    components = structure.components.select_related("kind").in_bulk()
    is_overridden = structure.overrides.filter(stake=stake).exists()
    gravities = cartography.of_stake("component_gravity")
    for column in np.flatnonzero(
        (cartography.array("structure") == structure.pk) & (gravities > 0)
    ):
        if (component := components.get(cartography.array("component")[column])) is None:
            continue
        danger, gravity = cartography.of_stake("component_danger")[step, column], gravities[column]
        criticality = grid.criticality(danger, gravity)
        yield {
            "component": component,
            "law": _law(component.kind, cartography),
            "origin": describe_origin(cartography, int(column), component.kind, year),
            "indicator": float(cartography.array("indicator_quantiles")[1, step, column]),
            "coefficient": float(cartography.array("coefficient")[column]),
            "danger": int(danger),
            "gravity": int(gravity),
            "exposure": _("overridden")
            if is_overridden
            else _exposure(component, structure, stake),
            "assumed": bool(cartography.of_stake("component_assumed")[column]),
            "criticality": int(criticality),
            "band": describe_band(int(grid.band(criticality)), stake),
            "chance_high": float(cartography.of_stake("component_chance_high")[step, column]),
        }


def _law(kind: ComponentKind, cartography: Cartography) -> str:
    match ComponentKind.Law(kind.law):
        case ComponentKind.Law.MARKOV:
            is_borrowed = kind.name in cartography.assessment.assumptions["borrowed_kinds"]
            text = _("Model %s, on published rates") if is_borrowed else _("Model %s")
            return text % cartography.assessment.ageing_model
        case ComponentKind.Law.DURATIONS:
            years = {"a": kind.t12_years, "b": kind.t23_years, "c": kind.t34_years}
            return _("Durations of %(a)g, %(b)g and %(c)g years") % years
        case ComponentKind.Law.CHLORIDE:
            return _("Chloride ingress")


def _exposure(component: Component, structure: Structure, stake: str) -> str:
    """What the gravity was read from."""

    def traffic(*counts: float | None) -> str:
        known = [count for count in counts if count is not None]
        return _("%s a day") % number(max(known)) if known else _("traffic unknown")

    carried, crossed = structure.carried_traffic, structure.crossed_traffic
    if stake == CONTRACT:
        return _("its kind and family")
    if stake == Stake.SAFETY:
        if component.lane_distance_m is None:
            return traffic(carried, crossed)
        return _("%(traffic)s, %(distance)s m away") % {
            "traffic": _("traffic beneath unknown") if crossed is None else traffic(crossed),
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
