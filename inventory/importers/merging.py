"""Merging records into dossiers.

Yearly inventories may be loaded in any order, so their parts carry a "listing" of file dates.
A structure's has the `first` and `last` files that list it, the one that `described` it, and for
each field that this one left blank, the `older` file that filled it. An inspection's has its file,
and the years `built` and `rebuilt` that stood beside it.
"""

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from django.utils import timezone
from django.utils.translation import gettext_noop

from inventory.dossiers.changes import entries, is_visible
from inventory.dossiers.parts import BOOKKEEPING, STRUCTURE, Dossier, Key, Parts, filled, is_empty
from inventory.importers.nbi_items import RATED
from inventory.importers.records import Batch, Record
from inventory.importers.register import Register
from inventory.importers.rows import REBUILT

REPLACED = gettext_noop("Replacement")
FILLED_FROM_OLDER_FILES = {
    *("latitude", "longitude", "year_built", "length_m", "deck_area_m2"),
    *("carried_traffic", "crossed_traffic"),
}
NBI_COMPONENTS = [(kind, "") for kind in RATED.values()]


@dataclass
class Merged:
    counts: Counter[str] = field(default_factory=lambda: Counter(new=0, changed=0, unchanged=0))
    """Of rows; and "structures" and "inspections" that did not exist."""
    touched: dict[int, tuple[Dossier, Parts]] = field(default_factory=dict)
    """By `id` of each dossier that a row is about: the dossier, and its parts before."""


def merge(register: Register, batch: Batch, only: Container[int] | None = None) -> Merged:
    """With `only`, rows about any other dossier than those of these `id`s are passed over."""
    merged, today = Merged(), timezone.localdate().isoformat()
    latest: dict[int, str] = {}
    in_file = {(record.region, record.number.casefold()) for record in batch.records}
    for record in batch.records:
        dossier = register.find((record.region, record.number.casefold()), in_file)
        is_new = dossier is None or not dossier.parts
        if (only is not None and id(dossier) not in only) or (is_new and not record.parts):
            continue
        identity = {STRUCTURE: filled({"region": record.region, "number": record.number})}
        dossier = dossier or register.add(Dossier(identity))
        if is_new:
            dossier.parts = identity
        if id(dossier) not in merged.touched:
            merged.touched[id(dossier)] = dossier, {} if is_new else dict(dossier.parts)
            days = (key[1] for key in dossier.parts if key[0] == "rating" and key[1] <= today)
            latest[id(dossier)] = max(days, default="")
        before = {} if is_new else _about(record, dossier.parts)
        if file_date := batch.inventory_dates.get(record.region):
            _merge_listed(dossier, record, file_date)
        else:
            _merge_plain(dossier, record, latest[id(dossier)])
        if record.parts:
            merged.counts[_outcome(before, _about(record, dossier.parts))] += 1
    for dossier, before in merged.touched.values():
        added = Counter(key[0] for key in dossier.parts.keys() - before.keys())
        merged.counts.update(structures=added["structure"], inspections=added["inspection"])
    return merged


def _merge_plain(dossier: Dossier, record: Record, last_inspected: str) -> None:
    """A row from before the last inspection fills gaps in a description, and replaces nothing."""
    is_older = "" < record.as_of[:4] < last_inspected[:4]
    for key, values in record.parts.items():
        known = (
            dossier.parts.get(key, {}) if is_older and key[0] in ("structure", "component") else {}
        )
        dossier.update(key, values | known)


def _about(record: Record, parts: Parts) -> Parts:
    return {key: parts[key] for key in record.parts if key in parts}


def _outcome(before: Parts, after: Parts) -> str:
    changes = list(filter(is_visible, entries(before, after)))
    if any(old is None for _key, old, _new in changes):
        return "new"
    return "changed" if changes else "unchanged"


def _merge_listed(dossier: Dossier, record: Record, file_date: str) -> None:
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
    dossier.update(STRUCTURE, {BOOKKEEPING: listing})


def _merge_fields(
    dossier: Dossier, record: Record, file_date: str, described: str, older: dict[str, str]
) -> dict[str, str]:
    """The newest file decides each field, but some blanks are filled from an older one."""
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


def _merge_components(dossier: Dossier, record: Record, is_newest: bool) -> None:
    """A component that the newest file calls not applicable is retired, and keeps its history."""
    listed = {key: values for key, values in record.parts.items() if key[0] == "component"}
    for key in {*listed, *dossier.keys_of("component")}:
        if is_newest and key in listed:
            dossier.update(key, {**listed[key], "is_retired": False})
        elif (is_newest and key[1:] in NBI_COMPONENTS) or key not in dossier.parts:
            dossier.update(key, {"is_retired": True, "lane_distance_m": None})


def _merge_inspection(dossier: Dossier, record: Record, file_date: str) -> None:
    """Consecutive years repeat an inspection; it counts once, as the newest file gives it."""
    for key, values in record.parts.items():
        known = dossier.parts.get(key, {}).get(BOOKKEEPING, {})
        if key[0] == "inspection" and file_date >= known.get("file", ""):
            dossier.update(key, {BOOKKEEPING: {**values[BOOKKEEPING], "file": file_date}})
            for rating in dossier.keys_of("rating", key[1]):
                if rating[2:] in NBI_COMPONENTS:
                    del dossier.parts[rating]
            dossier.parts.update({k: v for k, v in record.parts.items() if k[0] == "rating"})


def _infer_works(dossier: Dossier) -> None:
    inferred: dict[Key, str] = {
        ("work", f"{year:04}", "", "", text): day for year, text, day in _rebuilds(dossier)
    }
    for key in dossier.keys_of("work"):
        noticed_at = dossier.parts.get(("inspection", dossier.parts[key].get("noticed_on", "")), {})
        if BOOKKEEPING not in noticed_at:
            inferred.pop(key, None)  # recorded by other means than these files
        elif key not in inferred:
            del dossier.parts[key]
    for key, day in inferred.items():
        dossier.update(key, {"noticed_on": day})


def _rebuilds(dossier: Dossier) -> Iterator[tuple[int, str, str]]:
    """A later year built or rebuilt under the same number is works, not ageing."""
    latest = 0
    for key in dossier.keys_of("inspection"):
        listing = dossier.parts[key].get(BOOKKEEPING, {})
        built, rebuilt = listing.get("built", 0), listing.get("rebuilt", 0)
        if rebuilt > max(built, latest):
            yield rebuilt, REBUILT, key[1]
        elif built > latest > 0:
            yield built, REPLACED, key[1]
        latest = max(built, rebuilt) or latest
