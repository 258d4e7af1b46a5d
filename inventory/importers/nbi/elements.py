"""FHWA's XML of element quantities, read as a table with a row for each element."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError, XMLPullParser

from django.utils.translation import gettext as _

from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, refusal, within_limits

ROOT = re.compile(r"<(\w+:)?FHWAELEMENT\b", re.IGNORECASE)
HEADER = ["STATE", "STRUCNUM", "EN", "EPN", "TOTALQTY", "CS1", "CS2", "CS3", "CS4"]
BLOCK_CHARACTERS = 2**20


def element_sheet(file: SourceFile, text: str) -> Sheet:
    """Return the header, then the records, so that record n is row n + 1."""
    if "<!ENTITY" in text:
        raise refusal(file, _("this XML defines entities, which FHWA's format has none of."))
    try:
        return Sheet("", [HEADER, *within_limits(file, _rows(text))])
    except ParseError as error:
        cause = _("this XML is damaged or cut off, at line %s.") % error.position[0]
        raise refusal(file, cause) from error


def _rows(text: str) -> Iterator[list[str]]:
    parser: Any = XMLPullParser(["end"])
    text, cells = re.sub(r"^\s*<\?xml[^>]*>", "", text), dict[str, str]()
    for start in range(0, len(text), BLOCK_CHARACTERS):
        parser.feed(text[start : start + BLOCK_CHARACTERS])
        for _event, element in parser.read_events():
            name = element.tag.rpartition("}")[2].upper()
            if name == "FHWAED":
                yield [cells.get(column, "") for column in HEADER]
                cells = {}
            elif name in HEADER:
                cells[name] = (element.text or "").strip()
            element.clear()
    parser.close()
