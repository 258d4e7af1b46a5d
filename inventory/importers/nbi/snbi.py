"""Reader of submissions under FHWA's Specifications for the National Bridge Inventory (2022)."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.numbers import parse_number
from inventory.dossiers.keys import STRUCTURE, ElementKey, HazardKey, WorkKey
from inventory.dossiers.parts import Parts, Values
from inventory.elements import checked_quantities, element_number
from inventory.hazard_codes import SCOUR_LEVELS, SNBI, Hazard
from inventory.importers import dates
from inventory.importers.checks import checked, checked_area, one_line, structure_number
from inventory.importers.geojson import json_document
from inventory.importers.measures import AREAS, METRES
from inventory.importers.nbi import hazards, items
from inventory.importers.nbi.listing import finish_inventory
from inventory.importers.records import Fault, FileBatch, RowRecord, SourceFile, quoted
from inventory.importers.sheets import cell_text, decode, refusal
from inventory.importers.us_states import STATES, State
from inventory.models import ElementRecord, Structure
from inventory.presets import nbi

MARK = re.compile(rb'"B\.?ID\.?01"\s*:', re.IGNORECASE)
RATED = {"BC01": "deck", "BC02": "superstructure", "BC03": "substructure", "BC04": "culvert"}
QUANTITIES = {"BE03": "total", **{f"BCS0{state}": f"state_{state}" for state in range(1, 5)}}
INITIAL, ROUTINE = "1", "2"
CARRIED, BENEATH = ("C", "T", "L"), "B"
REPLACED = "BR1"
RURAL = "99999"
OWNERS = {
    **{"S01": "01", "S02": "11", "S03": "31", "SX": "21"},
    **{"L01": "02", "L02": "03", "L03": "04", "L04": "12", "L05": "32", "LX": "25"},
    **{"P": "26", "R": "27", "T": "61", "U": "80"},
}
"""The codes of NBI item 22. Federal and military owners keep their own, which are finer."""
CLASSES = {
    True: dict(zip("1234567", ["01", "02", "02", "06", "07", "08", "09"], strict=True)),
    False: dict(zip("1234567", ["11", "12", "14", "16", "17", "17", "19"], strict=True)),
}
"""The codes of NBI item 26, for a rural road and for an urban one."""
FAMILY_BY_SPAN = {"A": nbi.ARCH, "F": nbi.FRAME, "L": nbi.CABLE, "M": nbi.MOVABLE, "T": nbi.TRUSS}
FAMILY_BY_MATERIAL = {
    **dict.fromkeys(["C03", "C04", "C05"], nbi.PRESTRESSED),
    **{"C": nbi.CONCRETE, "S": nbi.STEEL, "T": nbi.TIMBER},
}


class Entry:
    """A bridge, or one of its features, spans or inspections. A bad item gives None and a fault."""

    def __init__(self, values: Any, errors: dict[str, tuple[str, str]]) -> None:
        self._values = {key.replace(".", "").upper(): value for key, value in values.items()}
        self.errors = errors

    def text(self, item: str) -> str:
        return one_line(cell_text(self._values.get(item)))

    def read(self, item: str, parse: Callable[[str], Any]) -> Any:
        try:
            return parse(self.text(item))
        except CellError as error:
            self.errors[item] = self.text(item), str(error)
            return None

    def number(self, item: str, field: str, factor: float = 1) -> float | None:
        """Read a number in the unit of a structure's field, within that field's range."""
        return self.read(
            item,
            lambda text: (
                checked(Structure, field, round(parse_number(text, ".") * factor, 6))
                if text
                else None
            ),
        )

    def day(self, item: str) -> str | None:
        return self.read(item, _past_day)

    def each(self, container: str) -> list["Entry"]:
        return [Entry(values, self.errors) for values in self._values.get(container.upper()) or []]


def _past_day(text: str) -> str | None:
    if not text:
        return None
    if len(day := dates.readings(text).get("mdy", "")) <= 4:
        raise CellError(_("not a date such as 20250514"))
    if date.fromisoformat(day) > timezone.localdate():
        raise CellError(_("this date is in the future"))
    return day


def is_snbi(file: SourceFile) -> bool:
    start = file.content[:200_000].replace(b"\0", b"")
    is_json = start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] in (b"[", b"{")
    return is_json and bool(MARK.search(start)) and b'"geometry"' not in start


def _bridges(document: Any) -> list[Any]:
    """Return the array of bridges, even if it is wrapped in an object or is a single bridge."""
    if isinstance(document, list):
        return document
    if Entry(document, {}).text("BID01"):
        return [document]
    return next(value for value in document.values() if isinstance(value, list))


def read_snbi(batch: FileBatch) -> None:
    """Add a record for each bridge. Its row is its place in the array."""
    by_number: dict[tuple[str, str], list[RowRecord]] = defaultdict(list)
    document, numbers = json_document(batch.file, decode(batch.file)), []
    try:
        for row, values in enumerate(_bridges(document), 1):
            bridge = Entry(values, {})
            region = bridge.read("BL01", items.state_code)
            number = bridge.read("BID01", structure_number)
            parts = _describe(bridge, region) if region else {}
            numbers.append([bridge.text("BID01")])
            if region and number:
                record = RowRecord(row, region, number, {} if bridge.errors else parts)
                by_number[region, number].append(record)
            batch.add_faults(
                Fault(row, item, quoted(text), reason)
                for item, (text, reason) in bridge.errors.items()
            )
    except (AttributeError, TypeError, StopIteration) as error:
        cause = _("bridge %s of this JSON is not laid out as SNBI sets.")
        raise refusal(batch.file, cause % (len(numbers) + 1)) from error
    finish_inventory(batch, by_number.values(), "BID01")
    batch.set_aside("", ["BID01"], numbers)


def _describe(bridge: Entry, region: str) -> Parts:
    roads = [feature for feature in bridge.each("Features") if feature.text("BF01")[:1] == "H"]
    carried = [road for road in roads if road.text("BF02") in CARRIED]
    beneath = [road for road in roads if road.text("BF02") == BENEATH]
    inspections = [
        (inspection.text("BIE01") in (INITIAL, ROUTINE), day, inspection)
        for inspection in bridge.each("Inspections")
        if (day := inspection.day("BIE02"))
    ]
    # The ratings sit on the bridge, and date from its last routine inspection.
    _is_routine, day, last = max(inspections, key=lambda seen: seen[:2], default=(0, None, bridge))
    months = last.text("BIE05").strip("0") and last.number("BIE05", "inspection_interval_months")
    built, works = bridge.number("BW01", "year_built"), list(_works(bridge))
    structure = {
        **_identity(bridge, region),
        **_shape(bridge, STATES[region]),
        **(_carried_road(carried) if carried else {}),
        **_crossing(bridge, beneath),
        **hazards.dated(_hazard_values(bridge), day),
        "year_built": built and int(built),
        **({"inspection_interval_months": int(months)} if months else {}),
    }
    grades = {kind: bridge.read(item, items.rating) for item, kind in RATED.items()}
    rebuilt = max((year for year, codes in works if REPLACED in codes), default=0)
    sides = (
        road.number(item, "length_m", METRES["ft"]) for road in beneath for item in ("BH14", "BH15")
    )
    distance = min((min(round(side, 1), items.FAR_M) for side in sides if side), default=None)
    return {
        STRUCTURE: structure,
        **(_surveys(bridge, day) if day else {}),
        **items.rated_parts(grades, day, {"built": int(built or 0), "rebuilt": rebuilt}, distance),
        **{
            WorkKey.of(f"{year:04}", f"SNBI {codes}"[:200]): {}
            for year, codes in works
            if REPLACED not in codes
        },
    }


def _hazard_values(bridge: Entry) -> Values:
    """Return the codes that the bridge states; the others keep what an earlier file gave."""
    values: Values = {}
    if scour := bridge.text("BAP03").upper():
        values["scour_code"] = next(
            (code for code in [SNBI + scour[0]] if code in SCOUR_LEVELS), ""
        )
    postings = sorted(
        (status.text("BPS02"), status.text("BPS01")) for status in bridge.each("PostingStatuses")
    )
    if postings:
        values["posting_code"] = hazards.SNBI_POSTINGS.get(postings[-1][1].upper()[:2], "")
    for name, (item, kind) in hazards.SNBI_INSPECTIONS.items():
        done = [
            inspection
            for inspection in bridge.each("Inspections")
            if inspection.text("BIE01") == kind
        ]
        last = max(done, key=lambda own: own.day("BIE02") or "", default=None)
        months = last.text("BIE05").lstrip("0") if last else ""
        if required := bridge.text(item) if item else "Y" * bool(months):
            values[f"{name}_months"] = hazards.required_months(required + months, name)
        if last:
            values[f"{name}_on"] = last.day("BIE02")
    return values


def _surveys(bridge: Entry, day: str) -> Parts:
    """Return its seismic assessment and its elements, which date from its routine inspection."""
    parts: Parts = {}
    if level := hazards.SNBI_SEISMIC.get(code := bridge.text("BAP05").upper()):
        values = {"level": level.value, "source": f"SNBI B.AP.05: {code}"}
        parts[HazardKey.of(day, Hazard.EARTHQUAKE.value)] = values
    for element in bridge.each("Elements"):
        number, parent = (element.read(item, element_number) for item in ("BE01", "BE02"))
        if (quantities := _quantities(element)) and number:
            parts[ElementKey.of(day, number, parent or "")] = quantities
    return parts


def _quantities(element: Entry) -> Values | None:
    def quantity(text: str) -> float | None:
        return checked(ElementRecord, "total", parse_number(text, ".")) if text else None

    given = {name: element.read(item, quantity) for item, name in QUANTITIES.items()}
    return element.read("BE03", lambda _text: checked_quantities(given))


def _works(bridge: Entry) -> Iterator[tuple[int, str]]:
    for works in bridge.each("Works"):
        if works.text("BW03") not in ("", "0") and (year := works.number("BW02", "year_built")):
            yield int(year), works.text("BW03").replace("|", ", ")


def _identity(bridge: Entry, region: str) -> Values:
    """Return the fields that the bridge states; the others keep what an earlier file gave."""
    county, district, owner = (
        bridge.text("BL02"),
        bridge.text("BL04").lstrip("0"),
        bridge.text("BCL01"),
    )
    values = {
        "former_numbers": bridge.text("BID03").strip("0") and bridge.text("BID03")[:120],
        "name": bridge.text("BID02").partition("|")[0][:200],
        "centre": district and f"District {district[:50]}",
        "county": county.isdecimal() and f"{region}{int(county[:3]):03}",
        "owner": OWNERS.get(owner, owner[:100]),
    }
    return {name: value for name, value in values.items() if value}


def _shape(bridge: Entry, state: State) -> Values:
    length = bridge.number("BG02", "length_m", METRES["ft"])
    width = bridge.number("BG05", "length_m", METRES["ft"])
    areas = (bridge.number(item, "deck_area_m2", AREAS["sqft"]) for item in ("BG15", "BG16"))
    area = next(filter(None, areas), length and width and length * width)
    position = state.place(
        bridge.number("BL05", "latitude") or 0, bridge.number("BL06", "longitude") or 0
    )
    values: Values = {
        "length_m": length and round(length, 2),
        "deck_area_m2": bridge.read("BG02", lambda _text: checked_area(round(area, 2)))
        if area
        else None,
        "latitude": position and position[0],
        "longitude": position and position[1],
    }
    spans = sorted(bridge.each("SpanSets"), key=lambda span: span.text("BSP01")[:1] not in "MC")
    if bridge.text("BC04").isdigit() or (spans and spans[0].text("BSP01")[:1] == "C"):
        return values | {"type": "culvert", "family": nbi.CULVERT}
    if spans:
        material = spans[0].text("BSP04")
        by_material = FAMILY_BY_MATERIAL.get(material) or FAMILY_BY_MATERIAL.get(material[:1])
        values["family"] = (
            FAMILY_BY_SPAN.get(spans[0].text("BSP06")[:1]) or by_material or nbi.OTHER
        )
    return values | {"type": "bridge"}


def _one_way_traffic(road: Entry) -> tuple[float, bool]:
    """Return a road's vehicles a day in one direction, and whether it has only that one."""
    directions = {route.text("BRT03") for route in road.each("Routes")}
    is_one_way = bool(directions) and directions <= {"NB", "EB", "SB", "WB"}
    return (road.number("BH09", "carried_traffic") or 0) / (1 if is_one_way else 2), is_one_way


def _carried_road(roads: list[Entry]) -> Values:
    """Describe the busiest road carried. A divided highway is two features, one each way."""
    road = max(roads, key=_one_way_traffic)
    traffic, is_one_way = _one_way_traffic(road)
    total, trucks = (road.number(item, "carried_traffic") for item in ("BH09", "BH10"))
    detour, point = (
        road.number(item, "kilometre_point", METRES["mi"] / 1000) for item in ("BH17", "BH07")
    )
    routes = [
        f"{prefix}{route.text('BRT02').lstrip('0')[:50]}"
        for route in road.each("Routes")
        if (
            prefix := {str(code): text for code, text in items.ROUTE_PREFIXES.items()}.get(
                route.text("BRT04")
            )
        )
    ]
    return {
        "carries": road.text("BF03").partition("|")[0][:100],
        "road": routes[0] if routes else "",
        "kilometre_point": point and round(point, 3),
        "carried_traffic": traffic or None,
        "is_one_way": is_one_way and len(roads) == 1,
        "truck_pct": min(round(100 * trucks / total, 1), 100)
        if total and trucks is not None
        else None,
        "detour_km": detour and min(round(detour, 1), items.LONGEST_DETOUR_KM),
        "nhs": {"Y": "yes", "N": "no"}.get(max(other.text("BH03") for other in roads)),
        "functional_class": CLASSES[road.text("BH02") == RURAL].get(road.text("BH01")[:1]),
    }


def _crossing(bridge: Entry, roads_beneath: list[Entry]) -> Values:
    features = [feature for feature in bridge.each("Features") if feature.text("BF02") == BENEATH]
    if not features:
        return {}
    navigable = [feature for feature in features if feature.text("BN01") == "Y"]
    widths = (water.number("BN04", "navigation_clearance_m", METRES["ft"]) for water in navigable)
    width = min(filter(None, widths), default=None)
    return {
        "crosses": ", ".join(filter(None, (feature.text("BF03") for feature in features)))[:100],
        "crossed_traffic": max((_one_way_traffic(road)[0] for road in roads_beneath), default=0)
        or None,
        "over_navigable_water": bool(navigable),
        "navigation_clearance_m": width and round(width, 1),
    }
