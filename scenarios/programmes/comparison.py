"""A scenario's three programmes in the few figures that its pages open with."""

from collections.abc import Mapping
from typing import Any

from scenarios.programmes.models import Method


def headline(outcome: Mapping[str, Any]) -> dict[str, Any]:
    figures: dict[str, Any] = {"first_year": outcome["years"][0], "last_year": outcome["years"][-1]}
    for method in Method:
        result = outcome[method]
        figures[method.value] = {
            "label": method.label,
            "exposure": result["exposure"],
            "removed": outcome[Method.NO_WORKS]["exposure"] - result["exposure"],
            "spend": sum(result["spend"]),
            "provision": sum(result["provision"]),
            "high_risks": result["high_risks"][-1],
            "high_risk_area_m2": result["high_risk_area_m2"][-1],
            "named_works": result["named_works"],
        }
    ranked, optimised = figures[Method.RANKING]["removed"], figures[Method.OPTIMISED]["removed"]
    figures["gain"] = optimised / ranked - 1 if ranked > 0 else 0
    figures["gap"] = outcome[Method.OPTIMISED]["gap"]
    return figures
