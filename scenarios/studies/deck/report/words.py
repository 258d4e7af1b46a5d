"""The names that a deck study's sentences, tables and charts share."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import currency_symbol
from models_engine.studies.deck import Action, Rule
from scenarios.models import Scenario
from scenarios.questions.forms import CURRENCY
from scenarios.studies.deck.services.classes import INVENTORY
from scenarios.studies.deck.services.stock import NO_DETOUR, UNKNOWN

ACTIONS = {Action.WAIT: _("Wait"), Action.REPAIR: _("Repair"), Action.REBUILD: _("Rebuild")}
RULES = {
    Rule.POLICY: _("This programme"),
    Rule.WORST_FIRST: _("Worst first"),
    Rule.NO_WORKS: _("No works"),
}
LIVES = {
    "bare": _("Bare"),
    "rebuilt": _("Bare, rebuilt"),
    "repaired": _("Repaired"),
    "overlaid": _("Overlaid"),
}
FLAGS = {NO_DETOUR: _("No detour"), UNKNOWN: _("Benefit assumed")}
VARIED = {"rate": _("Discount rate"), "benefits": _("Benefits"), "costs": _("All costs")}


def is_of_network(scenario: Scenario) -> bool:
    return bool(scenario.inputs["source"] == INVENTORY)


def budget_of(scenario: Scenario) -> float | None:
    return scenario.inputs["yearly_budget" if is_of_network(scenario) else "budget"]


def years_of(scenario: Scenario) -> range:
    first = scenario.inputs["first_year"]
    return range(first, first + scenario.inputs["years"])


def state_labels(scenario: Scenario) -> list[str]:
    return [*scenario.outcome["labels"], gettext("Closed")]


def in_currency(label: str, scenario: Scenario) -> str:
    return label.replace(CURRENCY, currency_symbol(scenario.currency))
