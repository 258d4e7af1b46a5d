"""A result is downloaded as a paper, to print or to edit, or as a workbook."""

from collections.abc import Sequence

from django.http import HttpResponse
from django.utils.text import slugify

from bridgeapp.networks.models import Network
from bridgeapp.ui.documents import Document, Reading
from bridgeapp.ui.formats import labelled
from bridgeapp.ui.papers import pdf_of, workbook_of
from bridgeapp.ui.spreadsheets import XLSX, download
from bridgeapp.ui.word import DOCX, docx_of
from scenarios.models import Scenario
from scenarios.pages import services

WRITERS = {"pdf": (pdf_of, "application/pdf"), "docx": (docx_of, DOCX), "xlsx": (workbook_of, XLSX)}
WORKBOOK = "workbook.xlsx"


def menu_of(papers: dict[str, str]) -> dict[str, str]:
    """Return the label of each paper in each format, by the name of its export."""
    return {
        f"{name}.{extension}": f"{title} ({label})"
        for name, title in papers.items()
        for extension, label in (("pdf", "PDF"), ("docx", "Word"))
    }


def document_download(
    network: Network, document: Document, extension: str, title: str, remarks: Sequence[str]
) -> HttpResponse:
    write, content_type = WRITERS[extension]
    name = slugify(f"{network.slug} {title}")[:80]
    return download(write(document, title, remarks), f"{name}.{extension}", content_type)


def scenario_download(scenario: Scenario, export: str) -> HttpResponse | None:
    """Return the file of that name, such as "paper.pdf", if the scenario offers it."""
    papers, title = services.papers_of(scenario), scenario.title
    name, _dot, extension = export.partition(".")
    if export == WORKBOOK:
        document = services.document_of(scenario, Reading("xlsx"))
    elif export in menu_of(papers):
        document = services.paper_of(scenario, name)
        title = title if name == "paper" else labelled(papers[name], title)
    else:
        return None
    remarks = services.remarks_on(scenario)
    return document_download(scenario.network, document, extension, title, remarks)
