"""A document becomes a PDF or a workbook. Data goes to typst as JSON, where it can only be text."""

import json
from collections.abc import Iterator, Mapping, Sequence
from html import unescape
from pathlib import Path
from typing import Any

import typst
from django.utils.translation import gettext as _

from bridgeapp.ui.documents import Document, Panel, as_text
from bridgeapp.ui.formats import current_locale, number
from bridgeapp.ui.spreadsheets import Rows, xlsx_bytes
from bridgeapp.ui.tables import NetworkTable

LAYOUT = Path(__file__).with_name("paper.typ")
MOST_PRINTED_ROWS = 30
LONGEST_SHEET_NAME = 28


def typeset(layout: Path, data: Mapping[str, Any]) -> bytes:
    """Typeset a PDF in matplotlib's own sans-serif face, so that every machine prints alike."""
    import matplotlib  # slow to import, and needed only here

    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    inputs = {"data": json.dumps(data), "language": current_locale().language}
    return typst.compile(
        str(layout), sys_inputs=inputs, font_paths=[str(fonts)], ignore_system_fonts=True
    )


def pdf_of(document: Document, title: str, remarks: Sequence[str]) -> bytes:
    return typeset(LAYOUT, printed(document, title, remarks, "svg"))


def printed(
    document: Document, title: str, remarks: Sequence[str], image_format: str
) -> dict[str, Any]:
    """Return a document as plain text and images, in rows of one or two panels."""

    def rows(panels: Sequence[Panel]) -> list[list[dict[str, Any]]]:
        return [[_printed(panel, image_format) for panel in row] for row in _abreast(panels)]

    return {
        "title": title,
        "remarks": " · ".join(remarks),
        "answer": as_text(document.answer),
        "notices": [as_text(notice.text) for notice in document.notices],
        "tiles": [[as_text(text) for text in vars(tile).values()] for tile in document.tiles],
        "rows": rows(document.panels),
        "annexes_title": _("Annexes"),
        "annexes": rows(document.annexes),
    }


def _abreast(panels: Sequence[Panel]) -> list[list[Panel]]:
    """Group the panels in rows. On paper, only charts fit two abreast."""
    rows: list[list[Panel]] = []
    has_room = False
    for panel in panels:
        if has_room and _is_narrow(panel):
            rows[-1].append(panel)
        else:
            rows.append([panel])
        has_room = _is_narrow(panel) and len(rows[-1]) == 1
    return rows


def _is_narrow(panel: Panel) -> bool:
    return not (panel.is_wide or panel.lines or panel.paragraphs) and panel.table is None


def _printed(panel: Panel, image_format: str) -> dict[str, Any]:
    from bridgeapp.ui.plots import image_of  # imports matplotlib

    notes, table = [as_text(panel.note, keeps_links=False)], panel.table
    most = None if panel.prints_all else MOST_PRINTED_ROWS
    if table is not None and most and len(table.rows) > most:
        text = _("The first %(shown)s rows of %(all)s; the workbook has them all.")
        notes.append(text % {"shown": MOST_PRINTED_ROWS, "all": number(len(table.rows))})
    image = None
    if panel.chart is not None:
        image = image_of(panel.chart, not _is_narrow(panel), image_format)
    return {
        "title": as_text(panel.title),
        "paragraphs": [as_text(text) for text in panel.paragraphs],
        "is_narrow": _is_narrow(panel),
        "chart": image.decode() if image and image_format == "svg" else image,
        "lines": [as_text(line, keeps_links=False) for line in panel.lines],
        "table": None if table is None else _cells(table, most),
        "note": " ".join(filter(None, notes)),
    }


def _cells(table: NetworkTable, most: int | None) -> dict[str, Any]:
    columns = [column for column in table.columns if not column.column.exclude_from_export]
    return {
        "header": [as_text(column.header) for column in columns],
        "is_number": ["number" in (column.attrs["td"].get("class") or "") for column in columns],
        "rows": [
            [as_text(row.get_cell(column.name)) for column in columns] for row in table.rows[:most]
        ],
    }


def workbook_of(document: Document, title: str, remarks: Sequence[str]) -> bytes:
    """Return a workbook of the answer and assumptions, each table, and the points of the charts."""
    sheets: dict[str, Rows] = {_("Answer"): _summary(document, title, remarks)}
    for panel in document.panels:
        if panel.table is not None:
            sheets[_sheet_name(as_text(panel.title), sheets)] = panel.table.as_values()
    sheets[_sheet_name(_("Charts"), sheets)] = _points(document)
    return xlsx_bytes(sheets)


def _summary(document: Document, title: str, remarks: Sequence[str]) -> Iterator[list[str]]:
    yield [title, " · ".join(remarks)]
    yield [_("Answer"), as_text(document.answer)]
    for notice in document.notices:
        yield [_("Warning"), as_text(notice.text)]
    for tile in document.tiles:
        yield [as_text(tile.label), f"{as_text(tile.value)} {as_text(tile.remark)}"]
    for panel in document.panels:
        for line in filter(None, [*panel.lines, panel.note]):
            yield [as_text(panel.title), as_text(line, keeps_links=False)]


def _points(document: Document) -> Iterator[list[Any]]:
    yield [_("Chart"), _("Series"), "x", "y", _("Unit of y")]
    for panel in document.panels:
        if panel.chart is None:
            continue
        unit = unescape(panel.chart.layout.yaxis.title.text or "")
        for trace in panel.chart.data:
            if trace.name and trace.x is not None:
                for point in zip(trace.x, trace.y, strict=True):
                    x, y = (unescape(value) if isinstance(value, str) else value for value in point)
                    yield [as_text(panel.title), unescape(trace.name), x, y, unit]


def _sheet_name(title: str, taken: Mapping[str, Any]) -> str:
    """Return a name that Excel allows: 31 characters at most, none reserved, not yet taken."""
    name = "".join(
        " " if character in "[]:*?/\\" else character for character in title.replace("'", "’")
    )
    name = " ".join(name.split())
    if len(name) > LONGEST_SHEET_NAME:
        name = f"{name[: LONGEST_SHEET_NAME - 1].rstrip()}…"
    is_free = name and name.casefold() not in map(str.casefold, taken)
    return name if is_free else f"{name} {len(taken)}"
