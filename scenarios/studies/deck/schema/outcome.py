"""A deck study's outcome values one m² of deck, then ranks and funds whole decks.

A class is given by its place among the outcome's labels. A closed deck comes after the last.
"""

from scenarios.results.schema import Json, Record, Versioned
from scenarios.studies.deck.schema.choices import (
    BenefitFlag,
    DeckAction,
    FundingRule,
    LifeCycleCase,
    VariedInput,
)


class RepairAppraisal(Record):
    """One repair is valued for a m², with no other repair after it."""

    condition_class: int
    result: int
    cost: float
    upkeep_saved: float
    user_benefit: float
    net: float
    return_on_cost: float
    by_rate: list[float]
    """The return is also given at each of the charted rates."""


class StatePolicy(Record):
    """This is the best action in one state, for a m² that has had no repair yet."""

    action: DeckAction
    value: float
    gain: float
    share: float
    upkeep: float


class LifeCycle(Record):
    """A new deck has this rating in each year, and these present values for a m²."""

    ratings: list[float]
    benefits: float
    construction: float
    works: float
    upkeep: float
    balance: float


class SequenceAppraisal(Record):
    """A new deck that is repaired at these ratings, at these ages, lasts `life` years."""

    ratings: list[int]
    years: list[int]
    life: int
    benefits: float
    costs: float
    gain: float


class OverlayAppraisal(Record):
    """An overlay gains this much over a bare deck that is left to close, or that is rebuilt."""

    closed: float
    rebuilt: float
    closed_by_rate: list[float]
    rebuilt_by_rate: list[float]
    break_even: float | None


class NewDeck(Record):
    """A new deck is appraised on the paper's straight lines."""

    benefit: float
    floor: float
    """The floor is the least yearly benefit that repays a reconstruction."""
    life_cycles: dict[LifeCycleCase, LifeCycle]
    sequences: list[SequenceAppraisal]
    overlay: OverlayAppraisal


class DeckColumns(Record):
    """Each list has a value for each listed deck, by rank. Typed decks lack the last five."""

    rank: list[int | None]
    number: list[str]
    condition_class: list[int]
    area_m2: list[float]
    action: list[DeckAction]
    net: list[float | None]
    """One repair gains this for a m². None marks a class with no repair."""
    gain: list[float]
    cost: list[float]
    funded: list[bool]
    structure: list[int] = []
    label: list[str] = []
    flag: list[BenefitFlag] = []
    benefit: list[float] = []
    firm: list[bool] = []


class GainCurve(Record):
    """Costs and gains are added up down the ranks."""

    costs: list[float]
    gains: list[float]


class FirstYearFunding(Record):
    count: int
    paying: int
    need: float
    enough: float
    """Spending this much, by rank, brings `MOST_OF_THE_GAIN`."""
    funded: int
    cost: float
    gain: float
    curve: GainCurve
    decks: DeckColumns


class SensitivityRun(Record):
    varied: VariedInput
    factor: float
    funded: int
    kept: int
    """So many of the decks that this run funds are also in the study's own list."""
    cost: float
    gain: float


class PresentValues(Record):
    works: float
    upkeep: float
    user_benefit: float
    left: float
    net: float


class RuleForecast(Record):
    """A funding rule gives these yearly means over the simulated futures."""

    present: PresentValues
    works: list[float]
    upkeep: list[float]
    user_benefit: list[float]
    backlog: list[float]
    """Pages call this the unfunded works, since a programme's backlog is another figure."""
    backlog_range: list[list[float]]
    """The 5 and 95 % points of the backlog are shaped (point, year)."""
    areas_m2: list[list[float]]
    """The deck areas are shaped (year, state)."""
    lead: float
    """The optimal policy is worth this much more than the rule, give or take `margin`."""
    margin: float


class ImposableWorks(Record):
    """A works programme can take these funded decks, on which Settings' works cost this price."""

    basis: str
    stake: str
    decks: list[tuple[str, str]]
    """A deck is named by its structure's number and its own label."""
    price: float


class StockForecast(Record):
    """Only a study of the network's decks has these results."""

    gap: float
    firm: int
    """So many decks are funded in every sensitivity run."""
    too_dear: int
    by_class: list[list[int]]
    """The counts of decks are shaped (class, best action)."""
    runs: list[SensitivityRun]
    rules: dict[FundingRule, RuleForecast]
    imposable: ImposableWorks


def _separate_the_forecast(stored: Json) -> Json:
    """Upgrade version 1, which has Python keywords as keys, and the forecast inside the funding."""
    stored["new_deck"] = stored.pop("lines")
    stored["new_deck"]["life_cycles"] = stored["new_deck"].pop("lives")
    for repair in stored["repairs"]:
        repair["condition_class"] = repair.pop("class")
        repair["return_on_cost"] = repair.pop("return")
    if funding := stored["funding"]:
        funding["decks"]["condition_class"] = funding["decks"].pop("class")
    if imposable := stored.pop("handing", None):
        names = ("gap", "firm", "too_dear", "by_class", "runs", "rules")
        stored["forecast"] = {name: funding.pop(name) for name in names} | {"imposable": imposable}
    return stored


class Outcome(Versioned):
    upgrades = (_separate_the_forecast,)

    labels: list[str]
    indicators: list[float]
    benefit: float
    new_deck: NewDeck
    repairs: list[RepairAppraisal]
    """The repairs run from the highest return."""
    policy: list[StatePolicy]
    funding: FirstYearFunding | None
    """There is no funding if no deck was typed."""
    forecast: StockForecast | None = None
