"""These are the kinds of question. One set of pages lists, copies, compares and exports them."""

from typing import Any

from scenarios.models import PROGRAMME, STRATEGY, Scenario, route_of
from scenarios.programmes.kind import KIND as PROGRAMME_KIND
from scenarios.questions.kinds import Kind
from scenarios.questions.models import Saved
from scenarios.questions.summaries import ScenarioSummary
from scenarios.strategies.kind import KIND as STRATEGY_KIND
from scenarios.studies.deck.kind import KIND as DECK_KIND
from scenarios.studies.inspection.kind import KIND as INSPECTION_KIND
from scenarios.studies.ship.kind import KIND as SHIP_KIND

KINDS: dict[str, Kind[Any, Any]] = {
    PROGRAMME: PROGRAMME_KIND,
    STRATEGY: STRATEGY_KIND,
    "inspection": INSPECTION_KIND,
    "deck": DECK_KIND,
    "ship": SHIP_KIND,
}


def kinds_under(route: str) -> dict[str, Kind[Any, Any]]:
    """Return the kinds listed under the route "scenario", or under the route "study"."""
    return {code: kind for code, kind in KINDS.items() if route_of(code) == route}


def read_saved(scenario: Scenario) -> Saved[Any, Any, Any]:
    return KINDS[scenario.kind].saved(scenario)


def summarise_scenario(scenario: Scenario) -> ScenarioSummary:
    return KINDS[scenario.kind].summary(read_saved(scenario))
