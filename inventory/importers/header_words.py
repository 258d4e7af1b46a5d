"""The words of a header, with their abbreviations, and the meanings that they make together."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from inventory.importers.nbi.headers import DBASE_NAME_LENGTH

NEUTRAL = ""
SPELLINGS = {
    "structure": (
        "structure structures struct struc strc str bridge bridges brdg brg br pont ouvrage "
        "ouvrages ouv oa asset"
    ),
    "number": (
        "id ident identif identifiant identifier num numero number nbr no nr n code ref reference "
        "key matricule"
    ),
    "counter": "objectid fid gid oid globalid rowid",
    "name": "name nom denomination denom designation libelle lib intitule",
    "date": "date dt dat",
    "year": "year yr annee an",
    "inspection": (
        "inspection inspections inspected inspect inspec insp ins visite visited visit vis "
        "routine idp controle"
    ),
    "last": "last latest recent most derniere dernier dern der current curr actuel actuelle",
    "grade": (
        "note notation cotation classe class rating rate rtg rat condition cond cnd etat indice "
        "index grade score"
    ),
    "iqoa": "iqoa",
    "nbi": "nbi",
    "overall": "overall global globale general generale",
    "deck": "deck dck dk tablier",
    "superstructure": "superstructure superstruct superstruc superstr supstr super supr sup",
    "substructure": "substructure substruct substruc substr sub",
    "culvert": "culvert culverts culv cul",
    "supports": "supports appuis appui",
    "piers": "piers pier piles pile",
    "abutments": "abutments abutment culees culee",
    "equipment": "equipment equipements equipement equip",
    "built": "built blt constructed construction constr const construit ms mes",
    "commissioning": "mise",
    "service": "service serv",
    "rebuilt": "rebuilt reconstructed reconstruction reconstr recon",
    "length": "length lgth len longueur lg",
    "long": "long",
    "width": "width wid largeur larg",
    "area": "area surface surf superficie",
    "latitude": "latitude lat",
    "longitude": "longitude lon lng",
    "x": "x easting",
    "y": "y northing",
    "point": (
        "coordinates coordonnees coordonnee coords coord position point geopoint gps wkt geometry "
        "geom localisation location"
    ),
    "road": "road route rte axe autoroute",
    "centre": "centre center district cei gestionnaire",
    "traffic": "traffic trafic adt aadt tmja",
    "truck": "truck trucks pl",
    "percent": "percent pct taux",
    "detour": "detour deviation bypass",
    "way": "voie facility feature features obstacle",
    "carried": "carried portee porte",
    "crossed": "crossed intersected franchie franchi",
    "owner": "owner proprietaire",
    "county": "county",
    "state": "state",
    "type": "type typ nature",
    "family": "family famille",
    "former": "former old ancien ancienne anc previous prev prior precedent precedente prec",
    "other": (
        "next due prochaine prochain proch prevue planned frequency freq interval update updated "
        "maj creation created edit edited modif load operating oper opr inventory inv sufficiency "
        "suff underwater uw fc fracture special spec scour channel chan paint photo border max "
        "min span travee appr approach method meth appraisal eval future railing rail wearing "
        "functional func fonctionnelle charge gabarit waterway lane lanes works travaux"
    ),
    NEUTRAL: (
        "of de du des d l la le the in en by cd txt val value item total totale tot usage usuel "
        "common art dd decimal dec degrees wgs lambert geo shape utile m mt ft km mi sq sqft sf "
        "metres meters feet miles"
    ),
}
"""The words of each idea. "other" shows that a column is about something that is not read."""
IDEAS = {word: idea for idea, words in SPELLINGS.items() for word in words.split()}
GLUED = [
    word
    for word in IDEAS
    if len(word) > 2 or word in ("id", "no", "dk", "br", "dt", "yr", "oa", "of", "de", "dd")
]
"""Words that are found even where nothing parts them, as in DKRATING."""
UNKNOWN = "?"
PARTS = ("deck", "supports", "piers", "abutments", "equipment")


class Phrase(NamedTuple):
    """A header means the target if it has all the ideas needed, and only those allowed besides."""

    target: str
    needed: str
    allowed: str = ""


DATED = "last structure nbi"
GRADED = "grade last nbi iqoa inspection structure"
PHRASES = [
    Phrase("structure.number", "structure number", "nbi iqoa"),
    Phrase("structure.number", "nbi number"),
    Phrase("structure.number", "number"),
    Phrase("structure.number", "counter"),
    Phrase("structure.former_numbers", "former number", "structure nbi"),
    Phrase("structure.name", "name", "structure"),
    Phrase("structure.region", "state", "number name"),
    Phrase("inspection.date", "inspection date", f"{DATED} iqoa"),
    Phrase("inspection.date", "iqoa date", f"{DATED} grade"),
    Phrase("inspection.date", "grade date", DATED),
    Phrase("inspection.date", "inspection", f"{DATED} iqoa"),
    Phrase("inspection.date", "inspection year", f"{DATED} iqoa"),
    Phrase("inspection.date", "iqoa year", f"{DATED} grade"),
    Phrase("inspection.date", "grade year", DATED),
    Phrase("inspection.date", "date", DATED),
    Phrase("inspection.type", "inspection type", "last"),
    Phrase("grade", "iqoa", f"{GRADED} overall"),
    Phrase("grade", "overall grade", GRADED),
    Phrase("grade", "grade", GRADED),
    *(
        Phrase(f"grade:{kind}", kind, GRADED)
        for kind in ("deck", "superstructure", "substructure", "culvert")
    ),
    Phrase("structure.year_built", "built", "year date structure nbi"),
    Phrase("structure.year_built", "commissioning service", "year date structure"),
    Phrase("structure.year_rebuilt", "rebuilt", "year date last structure"),
    Phrase("structure.length_m", "length", "structure deck"),
    Phrase("structure.length_m", "long structure"),
    Phrase("structure.length_m", "long deck"),
    Phrase("structure.width_m", "width", "structure deck"),
    Phrase("structure.deck_area_m2", "area", "structure deck"),
    Phrase("structure.latitude", "latitude", "structure point y"),
    Phrase("structure.longitude", "longitude", "structure point x"),
    Phrase("structure.longitude", "long", "point x"),
    Phrase("position.x", "x", "structure point"),
    Phrase("position.y", "y", "structure point"),
    Phrase("position.both", "point", "structure latitude longitude long x y"),
    Phrase("position.both", "latitude longitude"),
    Phrase("position.both", "latitude long"),
    Phrase("structure.road", "road", "name number"),
    Phrase("structure.centre", "centre", "name number"),
    Phrase("structure.truck_pct", "truck percent", "traffic"),
    Phrase("structure.two_way_traffic", "traffic", "last"),
    Phrase("structure.detour_km", "detour", "length"),
    Phrase("structure.carries", "carried", "way road name"),
    Phrase("structure.crosses", "crossed", "way road name"),
    Phrase("structure.owner", "owner", "name"),
    Phrase("structure.county", "county name"),
    Phrase("structure.type", "structure type"),
    Phrase("structure.family", "family", "structure"),
]
LONGEST_PREFIX = 3


def _split(word: str, may_be_cut: bool) -> list[str] | None:
    """Return the ideas of a word, or of the words glued into it; None if any part is unknown."""
    if word in IDEAS:
        return [IDEAS[word]]
    for start in sorted(filter(word.startswith, GLUED), key=len, reverse=True):
        ending = word[len(start) :]
        if (may_be_cut or len(ending) > 1) and (rest := _split(ending, may_be_cut)):
            return [IDEAS[start], *rest]
    if may_be_cut:
        endings = {idea for known, idea in IDEAS.items() if known.startswith(word)}
        if len(endings) == 1 or (endings and len(word) < 3):
            return [*endings] if len(endings) == 1 and len(word) > 2 else [NEUTRAL]
    return None


@lru_cache(maxsize=4096)
def ideas_of(header: str) -> tuple[str, ...]:
    """Return the ideas that a header's words stand for, in order, less a table's name before it."""
    header = re.sub(r",[CNDLF](,\d+)*$|\(.*?\)|\[.*?\]", "", header[:200]).strip()
    is_cut = len(header) == DBASE_NAME_LENGTH and " " not in header
    letters = unicodedata.normalize("NFKD", header).encode("ascii", "ignore").decode()
    letters = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", letters).lower()
    words = re.findall("[a-z]+", letters)
    ideas = []
    for place, word in enumerate(words, 1):
        found = _split(word[:40], is_cut and place == len(words) and letters[-1].isalpha())
        is_prefix = place == 1 < len(words) and len(word) <= LONGEST_PREFIX
        ideas += found or [NEUTRAL if is_prefix else UNKNOWN]
    return tuple(filter(None, ideas))


def part_named(text: str) -> str | None:
    """Return the IQOA part whose grade a header or a cell names."""
    ideas = set(ideas_of(text)) - set(GRADED.split())
    return next((part for part in PARTS if ideas == {part}), None)


def meanings_by_words(header: str) -> dict[str, int]:
    """Return each target that a header's words may mean, with a doubt that ranks them."""
    found: dict[str, int] = {}
    # Joined tables put their own name first, as in BRIDGES.INSP_DATE.
    for name in dict.fromkeys([header, re.split(r"\.(?=[^.]*$)|__|:", header)[-1]]):
        ideas = ideas_of(name)
        known = {idea for idea in ideas if idea != UNKNOWN}
        leading = next((place for place, idea in enumerate(ideas) if idea != UNKNOWN), 0)
        for rank, phrase in enumerate(PHRASES):
            needed = set(phrase.needed.split())
            # An unknown word is a prefix only before two known ones, or beside the scale's name.
            is_clear = (
                UNKNOWN not in ideas
                or "iqoa" in needed
                or (len(needed) > 1 and UNKNOWN not in ideas[leading:])
            )
            if is_clear and needed <= known <= needed | set(phrase.allowed.split()):
                found.setdefault(phrase.target, rank + len(PHRASES) * (UNKNOWN in ideas))
        if found:
            break
    return found
