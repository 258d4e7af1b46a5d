"""A document becomes a DOCX file, with the same text, tables and charts as its PDF."""

import io
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt

from bridgeapp.ui.charts import NOT_IN_XML
from bridgeapp.ui.documents import Document
from bridgeapp.ui.papers import printed

DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
PAGE_MM, MARGIN_MM = (210, 297), 18
TABLE_STYLE = "Light List Accent 1"


def docx_of(document: Document, title: str, remarks: Sequence[str]) -> bytes:
    content, file = _writable(printed(document, title, remarks, "png")), docx.Document()
    section = file.sections[0]
    section.page_width, section.page_height = map(Mm, PAGE_MM)
    section.left_margin = section.right_margin = Mm(MARGIN_MM)
    file.styles["Normal"].font.name, file.styles["Normal"].font.size = "Calibri", Pt(10)
    properties = file.core_properties
    properties.title, properties.author, properties.comments = content["title"][:255], "", ""
    file.add_heading(content["title"], 0)
    file.add_paragraph().add_run(content["remarks"]).italic = True
    file.add_paragraph().add_run(content["answer"]).font.size = Pt(12)
    for notice in content["notices"]:
        file.add_paragraph(notice, "Quote")
    if tiles := content["tiles"]:
        labels, *rows = zip(*tiles, strict=True)
        _add_table(file, {"header": labels, "rows": rows, "is_number": [False] * len(labels)})
    _add_panels(file, content["rows"])
    if content["annexes"]:
        file.add_heading(content["annexes_title"], 1).paragraph_format.page_break_before = True
        _add_panels(file, content["annexes"])
    saved = io.BytesIO()
    file.save(saved)
    return saved.getvalue()


def _writable(content: Any) -> Any:
    """Return the content with a space for each character that XML cannot hold."""
    if isinstance(content, dict):
        return {name: _writable(value) for name, value in content.items()}
    if isinstance(content, list):
        return list(map(_writable, content))
    return NOT_IN_XML.sub(" ", content) if isinstance(content, str) else content


def _add_panels(file: Any, rows: Sequence[Sequence[dict[str, Any]]]) -> None:
    for panel in (panel for row in rows for panel in row):
        file.add_heading(panel["title"], 2)
        for text in panel["paragraphs"]:
            file.add_paragraph(text)
        if panel["chart"]:
            width_mm = (PAGE_MM[0] - 2 * MARGIN_MM) * (0.6 if panel["is_narrow"] else 1)
            file.add_picture(io.BytesIO(panel["chart"]), width=Mm(width_mm))
        for line in panel["lines"]:
            file.add_paragraph(line, "List Bullet")
        if panel["table"]:
            _add_table(file, panel["table"])
        if panel["note"]:
            file.add_paragraph().add_run(panel["note"]).font.size = Pt(8)


def _add_table(file: Any, source: dict[str, Any]) -> None:
    table = file.add_table(0, len(source["header"]), TABLE_STYLE)
    for texts in (source["header"], *source["rows"]):
        cells = table.add_row().cells
        for cell, text, is_number in zip(cells, texts, source["is_number"], strict=True):
            cell.paragraphs[0].add_run(text).font.size = Pt(8)
            if is_number:
                cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
