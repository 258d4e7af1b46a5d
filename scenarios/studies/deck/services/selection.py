"""Which of a network's components a study takes as its decks."""

from django.db.models import Exists, OuterRef, QuerySet

from bridgeapp.networks.models import Network
from inventory.models import Component, ComponentKind, Rating, Structure
from inventory.presets.own import ON_SCALE
from scenarios.questions.schema import Values

DECKLESS = (Structure.Type.WALL, Structure.Type.TUNNEL, Structure.Type.GANTRY)


def graded_decks(network: Network) -> QuerySet[Component]:
    """In service, of any kind that is measured by its deck's area."""
    return Component.objects.filter(
        Exists(Rating.objects.filter(component=OuterRef("pk"))),
        kind__network=network,
        kind__unit=ComponentKind.Unit.DECK_AREA,
        is_retired=False,
        structure__is_retired=False,
    ).exclude(structure__type__in=DECKLESS)


def deck_kinds(decks: QuerySet[Component]) -> list[ComponentKind]:
    """The best stand-in first: the deck itself, then the whole structure."""
    kinds = ComponentKind.objects.filter(pk__in=decks.values("kind")).select_related("scale")
    return sorted(
        kinds, key=lambda each: (each.code.partition(ON_SCALE)[0] != "deck", not each.is_overall)
    )


def chosen_decks(network: Network, inputs: Values) -> QuerySet[Component]:
    paths = {
        "kind__code": inputs["kind"],
        "structure__centre": inputs["centre"],
        "structure__road": inputs["road"],
        "structure__family__name": inputs["family"],
        "structure__number__in": [row["number"] for row in inputs["structures"]],
    }
    return graded_decks(network).filter(**{path: each for path, each in paths.items() if each})
