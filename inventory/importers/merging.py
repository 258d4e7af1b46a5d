"""Merging records into dossiers.

Yearly inventories may be loaded in any order, so their parts carry a "listing" of file dates.
A structure's has the `first` and `last` files that list it, the one that `described` it, and for
each field that this one left blank, the `older` file that filled it. An inspection's has its file,
and the years `built` and `rebuilt` that stood beside it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext_noop

from inventory.dossiers.parts import (
    BOOKKEEPING,
    STRUCTURE,
    Dossier,
    Parts,
    differences,
    filled,
    is_empty,
)
from inventory.importers.records import Batch, Record

REPLACED, REBUILT = gettext_noop("Replacement"), gettext_noop("Reconstruction")
FILLED_FROM_OLDER_FILES = {
    *("latitude", "longitude", "year_built", "length_m", "deck_area_m2"),
    *("carried_traffic", "crossed_traffic"),
}

Identity = tuple[str, str]


class Register:
    """A network's dossiers, found by region and number."""

    def __init__(self, dossiers: Iterable[Dossier]) -> None:
        self.dossiers: list[Dossier] = []
        self._exact: dict[Identity, Dossier] = {}
        self._alike: dict[Identity, list[Identity]] = defaultdict(list)
        for dossier in dossiers:
            self.add(dossier)

    def add(self, dossier: Dossier) -> Dossier:
        identity = dossier.structure.get("region", ""), dossier.structure["number"]
        self.dossiers.append(dossier)
        self._exact[identity] = dossier
        self._alike[_loosely(identity)].append(identity)
        return dossier

    def find(self, identity: Identity, in_file: set[Identity]) -> Dossier | None:
        """Spreadsheets drop leading zeros, so 41 is 000041 unless the file has both."""
        if identity in self._exact:
            return self._exact[identity]
        alike = self._alike.get(_loosely(identity), [])
        return self._exact[alike[0]] if len(alike) == 1 and alike[0] not in in_file else None


def _loosely(identity: Identity) -> Identity:
    return identity[0], identity[1].lstrip("0").casefold()


def merge(register: Register, batch: Batch) -> Counter[str]:
    """Merge the batch, and count its rows as new, changed or unchanged."""
    counts = Counter(new=0, changed=0, unchanged=0)
    in_file = {(record.region, record.number) for record in batch.records}
    for record in batch.records:
        dossier = register.find((record.region, record.number), in_file)
        before = dict(dossier.parts) if dossier else {}
        if dossier is None:
            if not record.parts:
                continue
            identity = filled({"region": record.region, "number": record.number})
            dossier = register.add(Dossier({STRUCTURE: identity}))
        if file_date := batch.inventory_dates.get(record.region):
            _merge_listed(dossier, record, file_date)
        else:
            for key, values in record.parts.items():
                dossier.update(key, values)
        if record.parts:
            counts[_outcome(before, dossier.parts)] += 1
    return counts


def _outcome(before: Parts, after: Parts) -> str:
    changes = list(differences(before, after))
    if any(old is None and key[0] != "rating" for key, old, _new in changes):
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
        elif (is_newest and not key[2]) or key not in dossier.parts:
            dossier.update(key, {"is_retired": True, "lane_distance_m": None})


def _merge_inspection(dossier: Dossier, record: Record, file_date: str) -> None:
    """Consecutive years repeat an inspection; it counts once, as the newest file gives it."""
    for key, values in record.parts.items():
        known = dossier.parts.get(key, {}).get(BOOKKEEPING, {})
        if key[0] == "inspection" and file_date >= known.get("file", ""):
            dossier.update(key, {BOOKKEEPING: {**values[BOOKKEEPING], "file": file_date}})
            for rating in dossier.keys_of("rating", key[1]):
                if not rating[3]:
                    del dossier.parts[rating]
            dossier.parts.update({k: v for k, v in record.parts.items() if k[0] == "rating"})


def _infer_works(dossier: Dossier) -> None:
    inferred = {("work", f"{year:04}", "", "", text): day for year, text, day in _rebuilds(dossier)}
    for key in dossier.keys_of("work"):
        if "noticed_on" in dossier.parts[key] and key not in inferred:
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
