"""The NBI items that are read, and the headers by which owners and portals name them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from inventory.importers.checks import squashed

DBASE_NAME_LENGTH = 10


class Item(NamedTuple):
    """An item has FHWA's header, and a place in the fixed-width record, counted from 1."""

    header: str
    start: int
    width: int
    decimals: int = 0
    target: str = ""
    """What its column means in a table that is not a whole yearly file."""


ITEMS = {
    item.header.rpartition("_")[2]: item
    for item in (
        Item("STATE_CODE_001", 1, 3, target="structure.region"),
        Item("STRUCTURE_NUMBER_008", 4, 15, target="structure.number"),
        Item("RECORD_TYPE_005A", 19, 1, target="structure.record_type"),
        Item("ROUTE_PREFIX_005B", 20, 1),
        Item("ROUTE_NUMBER_005D", 22, 5),
        Item("HIGHWAY_DISTRICT_002", 28, 2, target="structure.centre"),
        Item("COUNTY_CODE_003", 30, 3),
        Item("FEATURES_DESC_006A", 38, 24, target="structure.crosses"),
        Item("FACILITY_CARRIED_007", 63, 18, target="structure.carries"),
        Item("KILOPOINT_011", 110, 7, 3, "structure.kilometre_point"),
        Item("LAT_016", 130, 8, target="structure.latitude"),
        Item("LONG_017", 138, 9, target="structure.longitude"),
        Item("DETOUR_KILOS_019", 147, 3, target="structure.detour_km"),
        Item("OWNER_022", 153, 2, target="structure.owner"),
        Item("FUNCTIONAL_CLASS_026", 155, 2, target="structure.functional_class"),
        Item("YEAR_BUILT_027", 157, 4, target="structure.year_built"),
        Item("ADT_029", 165, 6, target="structure.two_way_traffic"),
        Item("APPR_WIDTH_MT_032", 176, 4, 1),
        Item("STRUCTURE_FLARED_035", 183, 1),
        Item("NAVIGATION_038", 189, 1),
        Item("NAV_HORR_CLR_MT_040", 194, 5, 1, "structure.navigation_clearance_m"),
        Item("OPEN_CLOSED_POSTED_041", 199, 1, target="structure.posting_code"),
        Item("STRUCTURE_KIND_043A", 202, 1, target="structure.material"),
        Item("STRUCTURE_TYPE_043B", 203, 2, target="structure.design"),
        Item("STRUCTURE_LEN_MT_049", 223, 6, 1, "structure.length_m"),
        Item("DECK_WIDTH_MT_052", 239, 4, 1, "structure.width_m"),
        Item("LAT_UND_REF_055A", 252, 1),
        Item("LAT_UND_MT_055B", 253, 3, 1),
        Item("LEFT_LAT_UND_MT_056", 256, 3, 1),
        Item("DECK_COND_058", 259, 1, target="grade:deck"),
        Item("SUPERSTRUCTURE_COND_059", 260, 1, target="grade:superstructure"),
        Item("SUBSTRUCTURE_COND_060", 261, 1, target="grade:substructure"),
        Item("CULVERT_COND_062", 263, 1, target="grade:culvert"),
        Item("POSTING_EVAL_070", 275, 1, target="structure.posting_level"),
        Item("DATE_OF_INSPECT_090", 287, 4, target="inspection.date"),
        Item("INSPECT_FREQ_MONTHS_091", 291, 2, target="structure.inspection_interval_months"),
        Item("FRACTURE_092A", 293, 3, target="structure.fracture_months"),
        Item("UNDWATER_LOOK_SEE_092B", 296, 3, target="structure.underwater_months"),
        Item("SPEC_INSPECT_092C", 299, 3, target="structure.special_months"),
        Item("FRACTURE_LAST_DATE_093A", 302, 4, target="structure.fracture_on"),
        Item("UNDWATER_LAST_DATE_093B", 306, 4, target="structure.underwater_on"),
        Item("SPEC_LAST_DATE_093C", 310, 4, target="structure.special_on"),
        Item("TRAFFIC_DIRECTION_102", 358, 1, target="structure.is_one_way"),
        Item("HIGHWAY_SYSTEM_104", 360, 1, target="structure.nhs"),
        Item("YEAR_RECONSTRUCTED_106", 362, 4, target="structure.year_rebuilt"),
        Item("PERCENT_ADT_TRUCK_109", 370, 2, target="structure.truck_pct"),
        Item("PIER_PROTECTION_111", 373, 1),
        Item("SCOUR_CRITICAL_113", 375, 1, target="structure.scour_code"),
    )
}
INFOBRIDGE = re.compile(r"\s*(CAT)?(\d{1,3})([A-E]?) - ")
NUMBER = re.compile(r"(?<!\d)(\d{1,3})([A-E](?![A-Z]))?(?!\d)")
ITEM_WORD = re.compile(r"(?<![A-Z])(?:ITEM|NBI)(?:[\W_]*(?:ITEM|NO))?[\W_]*$|^[IN]_?$")
OTHER_WORDS = {
    "001": "state",
    "008": "struct bridge",
    "029": "traffic",
    "043A": "material",
    "043B": "design",
    "049": "length",
    "058": "dk",
}
"""Words that confirm an item's number, besides the first letters of FHWA's own."""
TOO_COMMON = {"structure", "year", "mt", "of", "type", "code"}


def _code(digits: str, letter: str | None) -> str:
    code = f"{int(digits):03}{letter or ''}"
    return "006A" if code == "006" else code


@lru_cache(maxsize=4096)
def item_of(header: str, by_number_alone: bool = False) -> str | None:
    """Return the item whose number stands anywhere in a header.

    The number must follow "item" or "NBI", or go with a word of the item's name. Only among many
    such headers are three digits enough `by_number_alone`.
    """
    header = header[:100].strip(" '\t\xa0").upper()
    if found := INFOBRIDGE.match(header):
        code = _code(found[2], found[3])
        return code if code in ITEMS and not found[1] else None
    for found in NUMBER.finditer(header):
        if (code := _code(found[1], found[2])) not in ITEMS:
            continue
        names = f"{ITEMS[code].header.lower()} {OTHER_WORDS.get(code, '')}"
        stems = {word[:3] for word in re.findall("[a-z]{2,}", names) if word not in TOO_COMMON}
        words = re.findall("[a-z]+", header.lower())
        # One digit, as in "Route 2", is too often something else.
        is_named = len(found[1]) > 1 and any(word[:3] in stems for word in words)
        is_long = by_number_alone and len(found[1]) == 3
        if is_named or is_long or ITEM_WORD.search(header[: found.start()]):
            return code
    return None


def is_infobridge(header: str) -> bool:
    return bool(INFOBRIDGE.match(header))


def item_columns(header: Sequence[str]) -> dict[str, list[int]]:
    """Return the columns of each item in a header that keeps FHWA's coding, the surest only."""
    claims: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for position, name in enumerate(header):
        if not is_infobridge(name) and (item := item_of(name, by_number_alone=True)):
            is_official = squashed(name) == squashed(ITEMS[item].header)
            claims[item][0 if is_official else 1 if item_of(name) else 2].append(position)
    return _cut_names(header) | {item: ranked[min(ranked)] for item, ranked in claims.items()}


def _cut_names(header: Sequence[str]) -> dict[str, list[int]]:
    """Return the columns whose names a Shapefile cut to ten characters, numbering those alike."""
    names = [name.strip().upper().partition(",")[0] for name in header]
    alike = defaultdict(list)
    for code, item in ITEMS.items():
        alike[item.header[:DBASE_NAME_LENGTH]].append(code)
    columns: dict[str, list[int]] = {}
    for cut, codes in alike.items():
        if cut not in names:
            continue
        numbered = re.compile(rf"{cut}|{cut[:9]}\d|{cut[:8]}_\d|{cut[:7]}_\d\d")
        found = [position for position, name in enumerate(names) if numbered.fullmatch(name)]
        # Only their order tells them apart, which holds if none was dropped.
        found = found if len(found) == len(codes) else [names.index(cut)]
        columns |= {code: [position] for code, position in zip(codes, found, strict=False)}
    return columns
