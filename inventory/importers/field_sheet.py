"""The sheet through which an exported workbook carries the owner's own fields."""

import re
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, refusal
from inventory.models import OwnField

HEADER = ["field_key", "field_name"]
KEY = re.compile(rf"{OwnField.KEY_PREFIX}[a-z0-9_]{{0,44}}")
LONGEST_NAME = 100


def field_rows(fields: Iterable[OwnField]) -> list[list[str]]:
    return [HEADER, *([field.key, field.name] for field in fields)]


def is_field_sheet(sheet: Sheet) -> bool:
    return sheet.rows[0] == HEADER


def read_fields(file: SourceFile, sheet: Sheet) -> Iterator[OwnField]:
    """Yield the sheet's fields, unsaved."""
    for number, row in enumerate(sheet.rows[1:], 2):
        if len(row) != 2 or not KEY.fullmatch(row[0]) or not 0 < len(row[1]) <= LONGEST_NAME:
            raise refusal(file, _("row %s of its sheet of fields cannot be read.") % number)
        yield OwnField(key=row[0], name=str(row[1]))
