"""Each ageing law builds, samples and explains itself. Only this table says which is which."""

from inventory.models import ComponentKind
from scenarios.stock.laws.base import KindLaw
from scenarios.stock.laws.chloride import ChlorideIngress
from scenarios.stock.laws.durations import SetDurations
from scenarios.stock.laws.markov import FittedChain

LAWS: dict[str, KindLaw] = {
    ComponentKind.Law.MARKOV: FittedChain(),
    ComponentKind.Law.DURATIONS: SetDurations(),
    ComponentKind.Law.CHLORIDE: ChlorideIngress(),
}

FITTED_LAWS = [code for code, law in LAWS.items() if law.is_fitted]
FACE_LAWS = [code for code, law in LAWS.items() if law.has_faces]
"""Queries select kinds with these two lists, as in `filter(law__in=FACE_LAWS)`."""


def law_of(kind: ComponentKind) -> KindLaw:
    return LAWS[kind.law]
