"""This service computes a deck study, and saves it."""

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, between
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import significant
from models_engine.studies import deck
from scenarios.ageing.services.versions import current_model
from scenarios.models import Scenario
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.studies.deck.schema import Assumptions, Inputs, Outcome
from scenarios.studies.deck.schema.choices import CODE, PAPER_OVERLAY, PAPER_TERMS, RATINGS
from scenarios.studies.deck.schema.inputs import (
    InventoryDecks,
    TypedDecks,
    blank_grades,
    grades_field_name,
    paper_ratings,
)
from scenarios.studies.deck.schema.outcome import FirstYearFunding, StockForecast
from scenarios.studies.deck.services import appraisal, model_inputs, ranking
from scenarios.studies.deck.services.conversion import imposable_works
from scenarios.studies.deck.services.forecast import forecast_of
from scenarios.studies.deck.services.stock import DeckStock, read_decks
from scenarios.studies.traffic import CAR_COST_KM, TRUCK_COST_KM, TRUCK_PCT


def compute(network: Network, inputs: Inputs, user: User | None, report: Report) -> Scenario:
    """Compute and save a study whose inputs the form has checked against today's inventory."""
    stamp, source, model = versions(network), inputs.source, None
    if isinstance(source, TypedDecks):
        outcome = _of_typed_decks(inputs, source)
        assumptions = Assumptions(defaults=_default_costs(inputs))
    else:
        model = current_model(network, between(report, 0, 0.1))
        report(0.1, _("Reading the decks"))
        stock = read_decks(network, model, inputs, source)
        stage = between(report, 0.15, 0.95)
        first_year = ranking.fund_stock(stock, source, between(stage, 0, 0.4))
        imposable = imposable_works(network, model, stock, first_year.funded, source.first_year)
        forecast = forecast_of(first_year, source, imposable, between(stage, 0.4, 1))
        outcome = _of_stock(inputs, stock, ranking.of_stock(stock, first_year), forecast)
        defaults = _default_costs(inputs) + _default_stock_terms(source, stock)
        assumptions = Assumptions(defaults=defaults, evidence=stock.evidence)
    return save_scenario(
        network,
        inputs,
        _usual_name(inputs),
        kind=CODE,
        user=user,
        ageing_model=model,
        assumptions=assumptions,
        outcome=outcome,
        stamp=stamp,
    )


def _usual_name(inputs: Inputs) -> str:
    values = {"rate": significant(inputs.discount_pct)}
    if isinstance(inputs.source, TypedDecks):
        return _("Deck repairs at %(rate)s %%") % values
    if len(numbers := inputs.source.structure_numbers) == 1:
        return _("Deck of %(number)s at %(rate)s %%") % (values | {"number": numbers[0]})
    return _("The network's decks at %(rate)s %%") % values


def _default_costs(inputs: Inputs) -> list[str]:
    """Name the fields that are still the paper's. A price factor confirms none of them."""
    is_default = {
        "ratings": inputs.ratings == paper_ratings(),
        "rebuild_cost": inputs.rebuild_cost == PAPER_TERMS.rebuild_cost,
        "construction_cost": inputs.construction_cost == PAPER_OVERLAY.construction_cost,
        "first_cost": inputs.first_cost == PAPER_OVERLAY.first_cost,
        "renewal_cost": inputs.renewal_cost == PAPER_OVERLAY.renewal_cost,
    }
    return [name for name in is_default if is_default[name]]


def _default_stock_terms(source: InventoryDecks, stock: DeckStock) -> list[str]:
    """Name the fields about the network's traffic and grades that were left as they opened."""
    ratings = [condition_class.rating for condition_class in stock.classes]
    is_default = {
        "car_cost": source.uses_traffic and source.car_cost == CAR_COST_KM,
        "truck_cost": source.uses_traffic and source.truck_cost == TRUCK_COST_KM,
        "truck_pct": source.uses_traffic and source.truck_pct == TRUCK_PCT,
        grades_field_name(source.scale): source.grades == blank_grades(ratings),
    }
    return [name for name in is_default if is_default[name]]


def _of_typed_decks(inputs: Inputs, source: TypedDecks) -> Outcome:
    terms, lines = model_inputs.paper_terms(inputs), model_inputs.lines_of(inputs)
    new_deck = appraisal.new_deck(inputs, inputs.benefit)
    gains_at = appraisal.gains_on_lines(lines, inputs.benefit)
    return Outcome(
        labels=[str(rating) for rating in RATINGS],
        indicators=np.linspace(1, 4, len(RATINGS)).tolist(),
        benefit=new_deck.benefit,
        new_deck=new_deck,
        repairs=appraisal.repairs(terms, gains_at),
        policy=appraisal.policy(terms, deck.paper_matrix(lines), new_deck.benefit),
        funding=ranking.of_typed(source, gains_at(terms)) if source.decks else None,
    )


def _of_stock(
    inputs: Inputs, stock: DeckStock, funding: FirstYearFunding, forecast: StockForecast
) -> Outcome:
    """Appraise a m² of the deck with the median benefit, which it keeps whatever the rate."""
    benefit, matrix = float(np.median(stock.decks.benefits)), stock.typical_matrix
    return Outcome(
        labels=[condition_class.label for condition_class in stock.classes],
        indicators=[condition_class.indicator for condition_class in stock.classes],
        benefit=benefit,
        new_deck=appraisal.new_deck(inputs, benefit),
        repairs=appraisal.repairs(stock.terms, appraisal.gains_on_chain(matrix, benefit)),
        policy=appraisal.policy(stock.terms, matrix, benefit),
        funding=funding,
        forecast=forecast,
    )
