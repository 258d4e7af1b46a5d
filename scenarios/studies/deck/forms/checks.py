"""These checks find what is wrong with a deck study's inputs, once each field is sound alone."""

from itertools import pairwise

from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import number
from inventory.models import ComponentKind
from models_engine.arrays import FloatArray
from scenarios.questions.forms import Faults
from scenarios.studies.deck.schema import Inputs
from scenarios.studies.deck.schema.choices import NO_REPAIR, RATINGS
from scenarios.studies.deck.schema.inputs import InventoryDecks, grades_field_name
from scenarios.studies.deck.services.classes import classes_of
from scenarios.studies.deck.services.model_inputs import network_terms, paper_terms
from scenarios.studies.deck.services.queries import chosen_decks

MOST_POLICY_CELLS = 15_000_000
"""This limits decks × classes × sets of repairs used."""
MOST_SIMULATED = 200_000_000
"""This limits decks × years × futures."""


def faults_in(inputs: Inputs, network: Network, kind: ComponentKind | None) -> Faults:
    """Yield the faults of the first check that finds any, since each rests on those before."""
    source = inputs.source
    faults = list(_of_shares("ratings", paper_terms(inputs).benefit_shares))
    if not faults and kind and isinstance(source, InventoryDecks):
        name = grades_field_name(source.scale)
        faults = (
            list(_of_grades(inputs, source, kind))
            or list(_of_shares(name, network_terms(inputs, source.grades).benefit_shares))
            or list(_of_decks(inputs, source, network))
        )
    yield from faults


def _of_shares(name: str, shares: FloatArray) -> Faults:
    if not shares[0] or any(better < worse for better, worse in pairwise(shares)):
        yield name, _("The benefit kept must start above zero, and never rise as a deck worsens.")


def _of_grades(inputs: Inputs, source: InventoryDecks, kind: ComponentKind) -> Faults:
    name, classes = grades_field_name(source.scale), classes_of(kind.scale)
    if any(better.rating < worse.rating for better, worse in pairwise(source.grades)):
        yield name, _("A worse grade cannot have a higher New York rating.")
    for place, grade in enumerate(source.grades):
        if not grade.result or grade.result == NO_REPAIR:
            continue
        label = {"grade": classes[place].label}
        if int(grade.result) >= place:
            yield name, _("The repair of grade %(grade)s must lead to a better grade.") % label
        elif grade.cost is None and inputs.ratings[RATINGS.index(grade.rating)].cost is None:
            yield name, _("Give the cost of the repair of grade %(grade)s.") % label


def _of_decks(inputs: Inputs, source: InventoryDecks, network: Network) -> Faults:
    decks = chosen_decks(network, source)
    if asked := set(source.structure_numbers):
        for missing in sorted(asked - set(decks.values_list("structure__number", flat=True))):
            text = _("“%(number)s” is not a structure with a graded deck in this selection.")
            yield "structures", text % {"number": missing}
    terms, count = network_terms(inputs, source.grades), decks.count()
    most_decks = MOST_POLICY_CELLS // ((len(terms.upkeep) + 1) * 2 ** len(terms.repairs))
    if not count and not asked:
        yield "kind", _("No graded deck has this centre, road and family.")
    elif count > most_decks:
        text = _("Too large: at most %(most)s decks with this many repairs. Choose a centre.")
        yield "centre", text % {"most": number(most_decks)}
    elif count * source.years * source.futures > MOST_SIMULATED:
        text = _("Too large: for this many decks, years × futures is at most %(most)s.")
        yield "futures", text % {"most": number(MOST_SIMULATED // count)}
