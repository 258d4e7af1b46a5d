"""Rows of one file that speak of the same thing: repeated, at odds, or simply successive."""

from collections import defaultdict
from dataclasses import replace

from django.utils.translation import gettext as _

from inventory.dossiers.keys import ComponentKey, Key, RatingKey, StructureKey, WorkKey
from inventory.dossiers.parts import Parts, Values
from inventory.importers.columns import MappedColumns
from inventory.importers.records import Fault, FileBatch, RowRecord
from inventory.importers.register import SEPARATOR, former_numbers_of
from inventory.importers.targets import NUMBER

Subject = tuple[Key, str, str]
"""A part, the date as of which it is described (or nothing), and one of its fields."""


def reconcile(
    batch: FileBatch, records: list[RowRecord], sheet: str, columns: MappedColumns
) -> list[RowRecord]:
    """Return a sheet's records without repeats or contradictions, which become faults."""
    column, by_structure = columns.name(NUMBER), defaultdict(list)
    for record in records:
        by_structure[record.region, columns.catalogue.present_number(record.number)].append(record)
    kept, shared_inspections = [], []
    for identity, own in by_structure.items():
        said = batch.said.setdefault(identity, {})
        whole_rows: dict[str, int] = {}
        accepted = []
        number = next(
            (row.number for row in own if row.number.casefold() == identity[1]), own[0].number
        )
        for record in own:
            first = (
                whole_rows.setdefault(repr((record.parts, record.as_of)), record.row)
                if own[1:]
                else record.row
            )
            if first != record.row:
                reason = _("repeats row %s, which is kept") % first
                batch.faults.append(Fault(record.row, column, record.number, reason, False, sheet))
                continue
            record = replace(record, number=number, parts=_works_apart(record.parts, said))
            claims = _claims(record)
            rival = next(
                (
                    said[at][0]
                    for at, value in claims.items()
                    if said.get(at, (0, value))[1] != value
                ),
                None,
            )
            if rival:
                reason = _("row %s says something else of the same structure and date") % rival
                batch.faults.append(Fault(record.row, column, record.number, reason, True, sheet))
                continue
            if any(at in said for at in claims if isinstance(at[0], RatingKey)):
                shared_inspections.append(record.row)
            said |= {
                at: (f"{record.row} ({sheet})" if sheet else record.row, value)
                for at, value in claims.items()
                if at not in said
            }
            accepted.append(record)
        kept += _with_one_description(accepted)
    batch.notice(
        _("Rows that give an inspection again, which counts once"), sorted(shared_inspections)
    )
    return sorted(kept, key=lambda record: record.row)


def _claims(record: RowRecord) -> dict[Subject, object]:
    """Return each value that a row states; a description holds only as of the row's date."""
    claims: dict[Subject, object] = {}
    for key, values in record.parts.items():
        as_of = record.as_of if isinstance(key, StructureKey | ComponentKey) else ""
        claims |= {
            (key, as_of, name): value for name, value in values.items() if name != "safety_flag"
        }
    return claims


def _works_apart(parts: Parts, said: dict[Subject, tuple[object, object]]) -> Parts:
    """Number the descriptions of works that differ from an earlier row's only by their cost."""
    renamed: Parts = {}
    for key, values in parts.items():
        count, name = 1, key
        while (
            isinstance(key, WorkKey)
            and "cost" in values
            and said.get((name, "", "cost"), (0, values["cost"]))[1] != values["cost"]
        ):
            count += 1
            name = key._replace(description=f"{key.description[:190]} ({count})".strip())
        renamed[name] = values
    return renamed


def _with_one_description(records: list[RowRecord]) -> list[RowRecord]:
    """Give all a structure's rows its latest description, so that a reload changes nothing."""
    final: dict[Key, Values] = defaultdict(dict)
    for record in sorted(records, key=lambda record: record.as_of):
        for key, values in record.parts.items():
            if isinstance(key, StructureKey | ComponentKey):
                former = [*former_numbers_of(final[key]), *former_numbers_of(values)]
                final[key].update(values)
                if former:
                    final[key]["former_numbers"] = SEPARATOR.join(dict.fromkeys(former))
            elif values.get("safety_flag"):
                final[key]["safety_flag"] = True
    return [
        replace(
            record, parts={key: values | final.get(key, {}) for key, values in record.parts.items()}
        )
        for record in records
    ]
