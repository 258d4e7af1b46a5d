"""What every yearly inventory needs once its records are read: repeats, gaps and its date."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from inventory.dossiers.keys import STRUCTURE, ComponentKey, InspectionKey, RatingKey
from inventory.importers.nbi.items import RATED
from inventory.importers.records import Fault, FileBatch, RowRecord
from inventory.importers.sheets import refusal
from inventory.presets import NBI


def finish_inventory(batch: FileBatch, by_number: Iterable[list[RowRecord]], column: str) -> None:
    """Add the records of each number, which stands in `column`, and date the inventory."""
    batch.kinds |= {kind.code: kind for kind in NBI.kinds}
    for records in by_number:
        for record in _without_repeats(batch, records, column):
            if day := _inspection_day(record):
                dates = batch.inventory_dates
                dates[record.region] = max(day, dates.get(record.region, day))
            batch.records.append(record)
    batch.faults.sort(key=lambda fault: fault.row)
    _notice_gaps(batch)
    _require_dated_bridges(batch)


def _inspection_day(record: RowRecord) -> str:
    return next((key.day for key in record.parts if isinstance(key, InspectionKey)), "")


def _ratings(record: RowRecord) -> list[str]:
    day = _inspection_day(record)
    return [
        record.parts.get(RatingKey.of(day, kind), {}).get("grade", "N") for kind in RATED.values()
    ]


def _without_repeats(batch: FileBatch, records: list[RowRecord], column: str) -> list[RowRecord]:
    """Return a number's rows, oldest inspection first.

    Of two on one date, the worse rated is kept.
    """
    kept: dict[str, RowRecord] = {}
    for record in sorted(records, key=lambda rival: (sorted(_ratings(rival)), not rival.parts)):
        first = kept.setdefault(_inspection_day(record), record)
        if first is not record and record.parts:
            if _ratings(first) == _ratings(record):
                reason = _("repeats row %s, which is kept")
            else:
                reason = _(
                    "also on row %s, with the same date and other ratings; that worse row is kept"
                )
            batch.faults.append(Fault(record.row, column, record.number, reason % first.row, False))
    if len(kept) > 1 and "" not in kept:
        batch.notices.append(
            _("%(number)s comes on rows %(rows)s with different dates; each inspection is kept.")
            % {
                "number": records[0].number,
                "rows": ", ".join(str(record.row) for record in records),
            }
        )
    return [kept[day] for day in sorted(kept)]


def _notice_gaps(batch: FileBatch) -> None:
    described = [record for record in batch.records if record.parts]

    def lacking(field: str) -> list[int]:
        return [record.row for record in described if not record.parts[STRUCTURE].get(field)]

    uninspected = [record.row for record in described if not _inspection_day(record)]
    batch.notice(
        _("Structures kept without an inspection, for want of a date or a rating"), uninspected
    )
    batch.notice(_("Structures with no position inside their state"), lacking("latitude"))
    batch.notice(_("Structures with no deck area"), lacking("deck_area_m2"))
    batch.notice(_("Structures with no traffic count"), lacking("carried_traffic"))
    piers = ComponentKey.of("substructure")
    beside_traffic = [
        record.row
        for record in described
        if record.parts.get(piers, {}).get("lane_distance_m")
        and not record.parts[STRUCTURE].get("crossed_traffic")
    ]
    batch.notice(
        _(
            "Piers beside a road whose traffic the file does not give; the traffic carried stands "
            "in for it in their gravity, marked as assumed"
        ),
        beside_traffic,
    )


def _require_dated_bridges(batch: FileBatch) -> None:
    """Refuse a yearly file with no inspection date, which would place it among the others."""
    if not batch.inventory_dates:
        error = refusal(
            batch.file, _("no row gives a bridge with an inspection date and a rating.")
        )
        error.details = [fault.describe(batch.file.name) for fault in batch.faults]
        raise error
    for record in batch.records:
        batch.inventory_dates.setdefault(record.region, min(batch.inventory_dates.values()))
