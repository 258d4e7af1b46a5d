"""Computing a deck study, and saving it."""

import numpy as np
from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from bridgeapp.jobs.reporting import Report, between
from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import significant
from models_engine.studies import deck
from scenarios.ageing.services.versions import current_model
from scenarios.models import Scenario
from scenarios.questions.schema import Values
from scenarios.questions.services import save_scenario
from scenarios.results.models import versions
from scenarios.studies.deck.forms.question import DeckForm
from scenarios.studies.deck.schema import Assumptions, Inputs, Outcome
from scenarios.studies.deck.services import appraisal, classes, ranking
from scenarios.studies.deck.services.conversion import terms_of_handing
from scenarios.studies.deck.services.stock import Stock, read_stock

PRICES = ("ratings", "rebuild_cost", "construction_cost", "first_cost", "renewal_cost")
VEHICLES = ("car_cost", "truck_cost", "truck_pct")


def compute(network: Network, inputs: Values, user: User | None, report: Report) -> Scenario:
    form, stamp = DeckForm(network, initial=inputs), versions(network)
    DeckForm.checked(network, inputs)  # the inventory may have changed since it was asked
    model = None
    assumptions: Values = {"defaults": _defaults(form, inputs)}
    if form.kind is None:
        outcome = _of_typed(inputs)
    else:
        model = current_model(network, between(report, 0, 0.1))
        report(0.1, _("Reading the decks"))
        stock = read_stock(network, model, form.kind, inputs)
        funding, funded = ranking.of_stock(stock, inputs, between(report, 0.15, 0.95))
        handing = terms_of_handing(network, model, stock, funded, inputs["first_year"])
        outcome = _of_typical(stock, inputs) | {"funding": funding, "handing": handing}
        assumptions |= stock.evidence | {"kind": form.kind.name, "uniform": stock.uniform_benefit}
    return save_scenario(
        network,
        Inputs.from_values(inputs),
        _usual_name(inputs),
        kind=classes.CODE,
        user=user,
        ageing_model=model,
        assumptions=Assumptions.model_validate(assumptions),
        outcome=Outcome.model_validate(outcome),
        stamp=stamp,
    )


def _usual_name(inputs: Values) -> str:
    values = {"rate": significant(inputs["discount_pct"])}
    if inputs["source"] == classes.PAPER:
        return _("Deck repairs at %(rate)s %%") % values
    if len(inputs["structures"]) == 1:
        return _("Deck of %(number)s at %(rate)s %%") % (values | inputs["structures"][0])
    return _("The network's decks at %(rate)s %%") % values


def _defaults(form: DeckForm, inputs: Values) -> list[str]:
    """The figures that nobody has confirmed. A price factor confirms none of them."""
    names = [*PRICES, *(VEHICLES if inputs.get("uses_traffic") else ())]
    if form.grades_field:
        names.append(form.grades_field)
    return [name for name in names if inputs[name] == form.defaults[name]]


def _of_typed(inputs: Values) -> Values:
    terms, lines = classes.paper_terms(inputs), classes.lines_of(inputs)
    on_lines = appraisal.on_lines(inputs, inputs["benefit"])
    gains_at, decks = appraisal.gains_on_lines(lines, inputs["benefit"]), inputs["decks"]
    return {
        "labels": [str(each) for each in classes.RATINGS],
        "indicators": np.linspace(1, 4, len(classes.RATINGS)).tolist(),
        "benefit": on_lines["benefit"],
        "lines": on_lines,
        "repairs": appraisal.repairs(terms, gains_at),
        "policy": appraisal.policy(terms, deck.paper_matrix(lines), on_lines["benefit"]),
        "funding": ranking.of_typed(decks, gains_at(terms), inputs["budget"]) if decks else None,
    }


def _of_typical(stock: Stock, inputs: Values) -> Values:
    """A deck with the median benefit, which it keeps whatever the rate."""
    benefit, matrix = float(np.median(stock.decks.benefits)), stock.typical_matrix
    return {
        "labels": [each.label for each in stock.classes],
        "indicators": [each.indicator for each in stock.classes],
        "benefit": benefit,
        "lines": appraisal.on_lines(inputs, benefit),
        "repairs": appraisal.repairs(stock.terms, appraisal.gains_on_chain(matrix, benefit)),
        "policy": appraisal.policy(stock.terms, matrix, benefit),
    }
