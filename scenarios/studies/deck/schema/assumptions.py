"""The assumptions of a deck study list its unconfirmed defaults, and the data behind it."""

from scenarios.results.schema import Json, Record, Versioned


class FamilyAgeing(Record):
    name: str
    decks: int
    years: list[float | None]
    """A deck spends these mean years in each class. None marks a class that is never left."""


class DeckEvidence(Record):
    """A study of the network's decks rests on this much data."""

    kind: str
    """This is the name of the kind of component that stands for the deck."""
    pairs: int
    departures: list[int | None]
    """So many decks were seen to leave each class."""
    is_fitted: list[bool]
    families: list[FamilyAgeing]
    years_unseen: float
    uniform_benefit: float
    without_area: int
    no_detour: int
    unknown_benefit: int


def _nest_the_evidence(stored: Json) -> Json:
    """Upgrade version 1, in which a network's evidence lies beside the defaults."""
    defaults = stored.pop("defaults")
    if not stored:
        return {"defaults": defaults}
    stored["uniform_benefit"] = stored.pop("uniform")
    stored["unknown_benefit"] = stored.pop("unknown")
    return {"defaults": defaults, "evidence": stored}


class Assumptions(Versioned):
    upgrades = (_nest_the_evidence,)

    defaults: list[str]
    """These fields of the form were left at defaults that nobody has confirmed."""
    evidence: DeckEvidence | None = None
