"""What the library does not tell of a zipped workbook: its size, percentages and failed formulas.

The library fills the whole rectangle of a sheet and copies a shared text into each cell, so a
small file could take any amount of memory. It is measured here first, a block at a time.
"""

import html
import posixpath
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from inventory.importers import limits
from inventory.importers.records import SourceFile
from inventory.importers.sheets import beyond_limit, refusal

BLOCK_BYTES = 4 * 2**20
ATTRIBUTE = re.compile(rb"""([\w:]+)=(?:"([^"]*)"|'([^']*)')""")
XLSX_CELL = re.compile(rb"<(?:\w+:)?c( [^>]*)?(?<!/)>(?:<(?:\w+:)?v>(\d+)<)?")
XLSX_PLACE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
XLSX_STYLE = re.compile(rb"""\bs=["'](\d+)["']""")
XLSX_ERROR = re.compile(
    rb"""<(?:\w+:)?c (?=[^>]*\bt=["']e["'])[^>]*?\br=["']([A-Z]+\d+)["'].{0,500}?>(#[^<]*)<"""
)
XLSX_TEXT_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>")
ODS_PART = re.compile(rb"<table:(table-row|table-cell|covered-table-cell|table)(?=[ />])([^>]*)")
ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d+)"')
ODS_SPACES = re.compile(rb'text:c="(\d+)"')
BUILT_IN_PERCENTS = ("9", "10")


def is_percent(number_format: str) -> bool:
    """Say whether a format multiplies by 100, which a quoted or escaped sign does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


@dataclass
class Scan:
    file: SourceFile
    errors: list[str] = field(default_factory=list)
    """The cells whose formula failed, which the library gives as blanks."""
    percents: dict[str, list[tuple[int, int]]] = field(default_factory=lambda: defaultdict(list))
    """By sheet, the row and column, from 0, of each cell that is shown as a percentage."""
    spanned: int = 0
    filled: int = 0
    characters: int = 0

    def check(self, rows: int, columns: int) -> None:
        """Refuse the workbook if, with a sheet that reaches this far, it passes a limit."""
        for size, limit, cause in (
            (rows, limits.ROWS, "rows"),
            (columns, limits.COLUMNS, "columns"),
            (max(self.spanned + rows * columns, self.filled), limits.CELLS, "cells"),
            (self.characters, limits.CHARACTERS, "characters"),
        ):
            if size > limit:
                raise beyond_limit(self.file, cause, limit, rows)

    def end_sheet(self, name: str, rows: int, columns: int) -> None:
        self.check(rows, columns)
        self.spanned += rows * columns
        if self.spanned > max(limits.SPARSE_CELLS, limits.SPARSE_TIMES * self.filled):
            cause = _(
                "the sheet “%(sheet)s” reaches the cell %(cell)s, far beyond its table. Delete "
                "the stray cells."
            )
            cell = xl_rowcol_to_cell(rows - 1, columns - 1)
            raise refusal(self.file, cause % {"sheet": name, "cell": cell})


def scan_workbook(file: SourceFile, archive: zipfile.ZipFile) -> Scan:
    scan = Scan(file)
    if "content.xml" in archive.namelist():
        _scan_ods(scan, archive)
        return scan
    lengths, styles = _shared_lengths(scan, archive), _percent_styles(scan, archive)
    for name, path in _sheet_paths(scan, archive).items():
        _scan_xlsx_sheet(scan, name, _blocks(scan, archive, path, b"row>"), lengths, styles)
    return scan


def _blocks(scan: Scan, archive: zipfile.ZipFile, path: str, ending: bytes) -> Iterator[bytes]:
    """Yield a part of the workbook, if it has it, in blocks that are cut after an `ending`."""
    found = [name for name in archive.namelist() if name.lower() == path.lower()]
    for name in found[:1]:
        with archive.open(name) as member:
            rest = b""
            while block := member.read(BLOCK_BYTES):
                whole, cut, rest = (rest + block).rpartition(ending)
                if len(rest) > 4 * BLOCK_BYTES:
                    raise beyond_limit(scan.file, "characters", limits.CHARACTERS, 0)
                yield whole + cut
            yield rest


def _attributes(tag: bytes) -> dict[str, str]:
    """Return a tag's attributes by their names, less any prefix."""
    return {
        name.decode().rpartition(":")[2]: html.unescape((double or single).decode(errors="replace"))
        for name, double, single in ATTRIBUTE.findall(tag)
    }


def _tags(xml: bytes, name: bytes) -> list[dict[str, str]]:
    return list(map(_attributes, re.findall(rb"<(?:\w+:)?%s\b[^>]*>" % name, xml)))


def _small_part(scan: Scan, archive: zipfile.ZipFile, path: str) -> bytes:
    return b"".join(_blocks(scan, archive, path, b"\0"))


def _sheet_paths(scan: Scan, archive: zipfile.ZipFile) -> dict[str, str]:
    links = _tags(_small_part(scan, archive, "xl/_rels/workbook.xml.rels"), b"Relationship")
    paths = {link["Id"]: posixpath.join("xl", link["Target"]).lstrip("/") for link in links}
    sheets = _tags(_small_part(scan, archive, "xl/workbook.xml"), b"sheet")
    if not sheets:
        raise LookupError("sheet")
    return {sheet["name"]: paths[sheet["id"]].replace("xl/xl/", "xl/") for sheet in sheets}


def _percent_styles(scan: Scan, archive: zipfile.ZipFile) -> set[bytes]:
    xml = _small_part(scan, archive, "xl/styles.xml")
    formats = {tag["numFmtId"] for tag in _tags(xml, b"numFmt") if is_percent(tag["formatCode"])}
    styles = _tags(b"".join(xml.split(b"cellXfs")[1:2]), b"xf")
    return {
        str(place).encode()
        for place, style in enumerate(styles)
        if style.get("numFmtId") in (*formats, *BUILT_IN_PERCENTS)
    }


def _shared_lengths(scan: Scan, archive: zipfile.ZipFile) -> list[int]:
    """Return the length of each shared text, with its markup."""
    lengths: list[int] = []
    total = 0
    for block in _blocks(scan, archive, "xl/sharedStrings.xml", b"si>"):
        lengths += map(len, XLSX_TEXT_END.split(block)[:-1])
        total += len(block)
        if total > limits.CHARACTERS:
            raise beyond_limit(scan.file, "characters", limits.CHARACTERS, 0)
    return lengths


def _scan_xlsx_sheet(
    scan: Scan, name: str, blocks: Iterator[bytes], lengths: list[int], styles: set[bytes]
) -> None:
    rows = columns = 0
    for block in blocks:
        cells = XLSX_CELL.findall(block)
        places = XLSX_PLACE.findall(b"".join([tag for tag, _value in cells]))
        if places:
            letters, numbers = map(set, zip(*places, strict=True))
            last = max(letters, key=lambda column: (len(column), column)).decode()
            rows = max(rows, *map(int, numbers))
            columns = max(columns, xl_cell_to_rowcol(f"{last}1")[1] + 1)
        shared = Counter(value for tag, value in cells if b'"s"' in tag or b"'s'" in tag)
        for value, count in shared.items():
            if value and int(value[:12]) < len(lengths):
                scan.characters += count * max(lengths[int(value[:12])] - len("<si><t></t>"), 0)
        # What is not markup is text that the cells hold themselves.
        scan.characters += max(len(block) - 100 * block.count(b"<") // 2, 0)
        scan.filled += len(cells)
        scan.check(rows, columns)
        scan.errors += [
            cell.decode() for cell, text in XLSX_ERROR.findall(block) if text != b"#N/A"
        ]
        for tag, _value in cells if styles else ():
            style = XLSX_STYLE.search(tag)
            if style and style[1] in styles and (place := XLSX_PLACE.search(tag)):
                scan.percents[name].append(xl_cell_to_rowcol((place[1] + place[2]).decode()))
    scan.end_sheet(name, rows, columns)


def _scan_ods(scan: Scan, archive: zipfile.ZipFile) -> None:
    name, rows, columns, row, column, height = "", 0, 0, 0, 0, 1
    for block in _blocks(scan, archive, "content.xml", b"table-row>"):
        pieces = ODS_PART.split(block)
        for part, tag, content in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
            repeat = ODS_REPEAT.search(tag)
            count = int(repeat[1][:12]) if repeat else 1
            if part == b"table":
                scan.end_sheet(name, rows, columns)
                name, rows, columns, row = _attributes(tag).get("name", ""), 0, 0, 0
            elif part == b"table-row":
                row, column, height = row + count, 0, count
            else:
                column += count
                if b"value-type" not in tag:
                    continue
                rows, columns = max(rows, row), max(columns, column)
                spaces = sum(int(digits[:12]) for digits in ODS_SPACES.findall(content))
                markup = len("><text:p></text:p></table:table-cell>")
                scan.characters += (
                    height * count * (max(len(content + tag[200:]) - markup, 0) + spaces)
                )
                scan.filled += height * count
                scan.check(rows, columns)
                if b'"percentage"' in tag:
                    spans = range(row - height, row), range(column - count, column)
                    scan.percents[name] += product(*spans)
    scan.end_sheet(name, rows, columns)
