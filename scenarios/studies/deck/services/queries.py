"""These queries find the components that a study takes as its decks."""

from django.db.models import Exists, OuterRef, QuerySet

from bridgeapp.networks.models import Network
from inventory.models import Component, ComponentKind, Rating, Structure
from inventory.presets.own import ON_SCALE
from scenarios.studies.deck.schema.inputs import InventoryDecks

DECKLESS = (Structure.Type.WALL, Structure.Type.TUNNEL, Structure.Type.GANTRY)


def graded_decks(network: Network) -> QuerySet[Component]:
    """Return the graded components in service, of any kind that is measured by deck area."""
    return Component.objects.filter(
        Exists(Rating.objects.filter(component=OuterRef("pk"))),
        kind__network=network,
        kind__unit=ComponentKind.Unit.DECK_AREA,
        is_retired=False,
        structure__is_retired=False,
    ).exclude(structure__type__in=DECKLESS)


def deck_kinds(decks: QuerySet[Component]) -> list[ComponentKind]:
    """Return these decks' kinds from the best stand-in: the deck, then the whole structure."""
    kinds = ComponentKind.objects.filter(pk__in=decks.values("kind")).select_related("scale")
    return sorted(
        kinds, key=lambda kind: (kind.code.partition(ON_SCALE)[0] != "deck", not kind.is_overall)
    )


def chosen_decks(network: Network, source: InventoryDecks) -> QuerySet[Component]:
    paths = {
        "kind__code": source.kind,
        "structure__centre": source.centre,
        "structure__road": source.road,
        "structure__family__name": source.family,
        "structure__number__in": source.structure_numbers,
    }
    return graded_decks(network).filter(**{path: value for path, value in paths.items() if value})
