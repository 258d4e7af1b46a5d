"""Merging records into dossiers.

Yearly inventories may be loaded in any order, so their parts carry a "listing" of file dates.
A structure's has the `first` and `last` files that list it, the one that `described` it, and for
each field that this one left blank, the `older` file that filled it. An inspection's has its file,
and the years `built` and `rebuilt` that stood beside it.
"""

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace

from django.utils import timezone
from django.utils.translation import gettext_noop

from inventory.dossiers.changes import entries, is_visible
from inventory.dossiers.keys import (
    STRUCTURE,
    ComponentKey,
    ElementKey,
    HazardKey,
    InspectionKey,
    Key,
    RatingKey,
    StructureKey,
    WorkKey,
    renamed,
)
from inventory.dossiers.parts import BOOKKEEPING, Dossier, Parts, filled, is_empty, keys_of
from inventory.importers.dates import MIDDLE_OF_MONTH
from inventory.importers.nbi.items import RATED
from inventory.importers.records import FileBatch, RowRecord
from inventory.importers.register import (
    Register,
    former_numbers_of,
    is_same_number,
    joined_numbers,
    numbers_of,
)
from inventory.importers.rows import REBUILT

REPLACED = gettext_noop("Replacement")
FILLED_FROM_OLDER_FILES = {
    *("latitude", "longitude", "year_built", "length_m", "deck_area_m2"),
    *("carried_traffic", "crossed_traffic"),
}
NBI_COMPONENTS = [ComponentKey.of(kind) for kind in RATED.values()]


@dataclass
class Merged:
    counts: Counter[str] = field(default_factory=lambda: Counter(new=0, changed=0, unchanged=0))
    """Of rows; and "structures" and "inspections" that did not exist."""
    touched: dict[int, tuple[Dossier, Parts]] = field(default_factory=dict)
    """By `id` of each dossier that a row is about: the dossier, and its parts before."""
    by_former_number: dict[int, str] = field(default_factory=dict)
    """By `id` of a dossier, the former number by which a row found it."""
    rivals: dict[int, str] = field(default_factory=dict)
    """By `id` of a dossier, the number of another that a row gives as its former one."""


def merge(register: Register, batch: FileBatch, only: Container[int] | None = None) -> Merged:
    """Merge a file's records into their dossiers, or `only` into the dossiers with these `id`s."""
    merged, today = Merged(), timezone.localdate().isoformat()
    latest: dict[int, str] = {}
    in_file = {(record.region, record.number.casefold()) for record in batch.records}
    works_in_file = {
        (record.number, key) for record in batch.records for key in keys_of(record.parts, WorkKey)
    }
    for record in batch.records:
        formerly = {
            number: register.find((record.region, number.casefold()), in_file)
            for number in former_numbers_of(record.parts.get(STRUCTURE, {}))
        }
        dossier = register.find((record.region, record.number.casefold()), in_file) or next(
            filter(None, formerly.values()), None
        )
        is_new = dossier is None or not dossier.parts
        if (only is not None and id(dossier) not in only) or (is_new and not record.parts):
            continue
        identity: Parts = {STRUCTURE: filled({"region": record.region, "number": record.number})}
        dossier = dossier or register.add(Dossier(identity))
        if is_new:
            dossier.parts = identity
        if id(dossier) not in merged.touched:
            merged.touched[id(dossier)] = dossier, {} if is_new else dict(dossier.parts)
            latest[id(dossier)] = _last_graded(dossier, today)
        record, is_dated = _match_works(dossier, record, works_in_file)
        file_date = batch.inventory_dates.get(record.region)
        record = _match_month(dossier, record) if file_date else record
        before = {} if is_new else _about(record, dossier.parts)
        record = _take_numbers(register, dossier, record, formerly, merged)
        if file_date:
            _merge_listed(dossier, record, file_date)
        else:
            _merge_plain(dossier, record, latest[id(dossier)])
        if record.parts:
            outcome = _outcome(before, _about(record, dossier.parts))
            merged.counts["changed" if is_dated and outcome == "unchanged" else outcome] += 1
    for dossier, before in merged.touched.values():
        added = Counter(key.part for key in dossier.parts.keys() - before.keys())
        merged.counts.update(structures=added["structure"], inspections=added["inspection"])
    return merged


def _last_graded(dossier: Dossier, today: str) -> str:
    """Return the day of the last past grade, or only its year if no more is known."""
    day = max((key.day for key in dossier.keys_of(RatingKey) if key.day <= today), default="")
    return day[:4] if dossier.parts.get(InspectionKey.of(day), {}).get("year_only") else day


def _take_numbers(
    register: Register,
    dossier: Dossier,
    record: RowRecord,
    formerly: dict[str, Dossier | None],
    merged: Merged,
) -> RowRecord:
    """Give a structure the row's region and numbers, and return the record without them."""
    structure = dossier.structure
    if record.region and "region" not in structure:
        dossier.update(STRUCTURE, {"region": record.region})
        register.index(dossier)
    is_renumbered = any(is_same_number(number, structure["number"]) for number in formerly)
    if not (is_renumbered or is_same_number(record.number, structure["number"])):
        merged.by_former_number[id(dossier)] = record.number
    if not formerly:
        return record
    numbers = numbers_of(structure)
    present = record.number if is_renumbered else numbers[0]
    for number, other in formerly.items():
        if other is not None and other is not dossier and other.parts:
            merged.rivals[id(dossier)] = other.structure["number"]
        elif not any(is_same_number(number, known) for known in numbers):
            numbers.append(number)
    present = numbers[0] if is_same_number(present, numbers[0]) else present
    dossier.update(
        STRUCTURE, {"number": present, "former_numbers": joined_numbers(numbers, present)}
    )
    register.index(dossier)
    values = {
        name: value for name, value in record.parts[STRUCTURE].items() if name != "former_numbers"
    }
    return replace(record, parts=record.parts | {STRUCTURE: values})


def _match_month(dossier: Dossier, record: RowRecord) -> RowRecord:
    """Take an inspection that NBI gives by its month and SNBI by its day to be the same one."""
    middle = f"-{MIDDLE_OF_MONTH}"
    for key in keys_of(record.parts, InspectionKey):
        for stored in () if key in dossier.parts else dossier.keys_of(InspectionKey):
            if stored.day[:7] != key.day[:7] or BOOKKEEPING not in dossier.parts[stored]:
                continue
            if stored.day.endswith(middle):
                dossier.rename(stored, key)
            elif key.day.endswith(middle):
                parts = {renamed(own, key, stored): values for own, values in record.parts.items()}
                return replace(record, parts=parts)
    return record


def _match_works(
    dossier: Dossier, record: RowRecord, in_file: Container[tuple[str, Key]]
) -> tuple[RowRecord, bool]:
    """Take works given once by their year and once by their day, at one cost, to be the same.

    Return the record with the dated keys, and whether any stored works have gained their day.
    """
    is_dated = False
    for key in keys_of(record.parts, WorkKey):
        cost = record.parts[key].get("cost")
        twins = [
            stored
            for stored in dossier.keys_of(WorkKey)
            if (stored == key.undated or stored.undated == key)
            and (record.number, stored) not in in_file
            and cost in (None, dossier.parts[stored].get("cost", cost))
        ]
        if key in dossier.parts or len(twins) != 1:
            continue
        if key.day:
            dossier.rename(twins[0], key)
            is_dated = True
        else:
            parts = {
                twins[0] if own == key else own: values for own, values in record.parts.items()
            }
            record = replace(record, parts=parts)
    return record, is_dated


def _merge_plain(dossier: Dossier, record: RowRecord, last_inspected: str) -> None:
    """Merge a table's row. One older than the last inspection only fills gaps in a description."""
    is_year = record.parts.get(InspectionKey.of(record.as_of), {}).get("year_only")
    known = min(4 if is_year else len(record.as_of), len(last_inspected))
    is_older = record.as_of[:known] < last_inspected[:known]
    for key, values in record.parts.items():
        kept = (
            dossier.parts.get(key, {})
            if is_older and isinstance(key, StructureKey | ComponentKey)
            else {}
        )
        dossier.update(key, values | kept)


def _about(record: RowRecord, parts: Parts) -> Parts:
    return {key: parts[key] for key in record.parts if key in parts}


def _outcome(before: Parts, after: Parts) -> str:
    changes = list(filter(is_visible, entries(before, after)))
    if any(old is None for _key, old, _new in changes):
        return "new"
    return "changed" if changes else "unchanged"


def _merge_listed(dossier: Dossier, record: RowRecord, file_date: str) -> None:
    listing = dict(dossier.structure.get(BOOKKEEPING, {}))
    if file_date > listing.get("last", ""):
        listing["last"] = file_date
        dossier.update(STRUCTURE, {"is_retired": False})
    listing["first"] = min(file_date, listing.get("first", file_date))
    if record.parts:
        described = listing.get("described", "")
        listing["older"] = _merge_fields(
            dossier, record, file_date, described, listing.get("older", {})
        )
        listing["described"] = max(file_date, described)
        _merge_components(dossier, record, is_newest=file_date >= described)
        _merge_inspection(dossier, record, file_date)
        _infer_works(dossier)
        for key, values in record.parts.items():
            if isinstance(key, WorkKey | HazardKey | ElementKey):
                dossier.update(key, values)
    dossier.update(STRUCTURE, {BOOKKEEPING: listing})


def _merge_fields(
    dossier: Dossier, record: RowRecord, file_date: str, described: str, older: dict[str, str]
) -> dict[str, str]:
    """Take each field from the newest file, and return the older files that fill its blanks."""
    taken, sources = {}, {}
    for name, value in record.parts[STRUCTURE].items():
        if name not in FILLED_FROM_OLDER_FILES:
            if file_date >= described:
                taken[name] = value
            continue
        source = older.get(name, described) if name in dossier.structure else None
        if not is_empty(value) and file_date >= (source or ""):
            taken[name], source = value, file_date
        if source is not None and source != max(file_date, described):
            sources[name] = source
    dossier.update(STRUCTURE, taken)
    return sources


def _merge_components(dossier: Dossier, record: RowRecord, is_newest: bool) -> None:
    """Retire the components that the newest file calls not applicable; they keep their history."""
    listed = keys_of(record.parts, ComponentKey)
    for key in {*listed, *dossier.keys_of(ComponentKey)}:
        if is_newest and key in listed:
            dossier.update(key, {**record.parts[key], "is_retired": False})
        elif (is_newest and key in NBI_COMPONENTS) or key not in dossier.parts:
            dossier.update(key, {"is_retired": True, "lane_distance_m": None})


def _merge_inspection(dossier: Dossier, record: RowRecord, file_date: str) -> None:
    """Store an inspection that consecutive years repeat once, as the newest file gives it."""
    for key in keys_of(record.parts, InspectionKey):
        known = dossier.parts.get(key, {}).get(BOOKKEEPING, {})
        if file_date >= known.get("file", ""):
            listing = {**record.parts[key][BOOKKEEPING], "file": file_date}
            dossier.update(key, {BOOKKEEPING: listing})
            for rating in dossier.ratings_on(key.day):
                if rating.component in NBI_COMPONENTS:
                    del dossier.parts[rating]
            for rating in keys_of(record.parts, RatingKey):
                dossier.parts[rating] = record.parts[rating]


def _infer_works(dossier: Dossier) -> None:
    inferred = {WorkKey.of(f"{year:04}", text): day for year, text, day in _rebuilds(dossier)}
    for key in dossier.keys_of(WorkKey):
        noticed_at = InspectionKey.of(dossier.parts[key].get("noticed_on", ""))
        if BOOKKEEPING not in dossier.parts.get(noticed_at, {}):
            inferred.pop(key, None)  # recorded by other means than these files
        elif key not in inferred:
            del dossier.parts[key]
    for key, day in inferred.items():
        dossier.update(key, {"noticed_on": day})


def _rebuilds(dossier: Dossier) -> Iterator[tuple[int, str, str]]:
    """Yield the year, title and first inspection of each rebuilding that a later year reveals."""
    latest = 0
    for key in dossier.keys_of(InspectionKey):
        listing = dossier.parts[key].get(BOOKKEEPING, {})
        built, rebuilt = listing.get("built", 0), listing.get("rebuilt", 0)
        if rebuilt > max(built, latest):
            yield rebuilt, REBUILT, key.day
        elif built > latest > 0:
            yield built, REPLACED, key.day
        latest = max(built, rebuilt) or latest
