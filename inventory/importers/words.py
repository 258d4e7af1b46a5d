"""The words that cells use for types, for yes and no, and for nothing, in French and English."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.importers.checks import squashed

NOTHING = {
    "",
    "-",
    "--",
    "–",
    "—",
    "?",
    ".",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "none",
    "nd",
    "n.d.",
}
UNKNOWN = {"nc", "nr", "inconnu", "inconnue", "unknown"}


def _by_word(spellings: Mapping[Any, str]) -> dict[str, Any]:
    return {
        squashed(word): value for value, words in spellings.items() for word in words.split(",")
    }


STRUCTURE_TYPES = _by_word(
    {
        "bridge": "bridge, pont, passerelle, footbridge, pont route, pont rail",
        "overpass": "overpass, PS, passage supérieur",
        "underpass": "underpass, PI, passage inférieur",
        "viaduct": "viaduct, viaduc, VI",
        "culvert": "culvert, buse, dalot, ponceau, OH, ouvrage hydraulique",
        "cut_and_cover": "cut and cover, tranchée couverte",
        "wall": "wall, retaining wall, mur, mur de soutènement, soutènement",
        "tunnel": "tunnel",
        "gantry": "gantry, portique, potence, PPHM",
    }
)
INSPECTION_TYPES = _by_word(
    {
        "routine": (
            "routine, routine visit, visit, visite, IQOA, visite IQOA, contrôle annuel, "
            "general, visite d'évaluation"
        ),
        "detailed": (
            "detailed, detailed inspection, principal, in-depth, ID, IDP, IDI, détaillée, "
            "inspection détaillée, inspection détaillée périodique"
        ),
        "special": (
            "special, special inspection, spéciale, exceptionnelle, inspection exceptionnelle, IDE"
        ),
    }
)
YES_OR_NO = _by_word(
    {
        True: "yes, y, true, t, 1, 1.0, x, s, oui, o, vrai",
        False: "no, n, false, f, 0, 0.0, non, faux",
    }
)


def is_nothing(text: str) -> bool:
    return len(text) < 5 and text.lower() in NOTHING


def word(text: str, words: Mapping[str, Any], loosely: bool = False) -> Any:
    """Return what a word means; `loosely`, one among others will do, as in "Buse métallique"."""
    if loosely and squashed(text) not in words:
        found = {
            words.get(squashed(part).removesuffix("s")) or words.get(squashed(part))
            for part in text.split()
        }
        if len(found := found - {None}) == 1:
            return found.pop()
    if squashed(text) not in words:
        known = {True: _("yes"), False: _("no")}
        choices = ", ".join(
            known.get(meaning, meaning) for meaning in dict.fromkeys(words.values())
        )
        raise CellError(_("not one of: %s") % choices)
    return words[squashed(text)]
