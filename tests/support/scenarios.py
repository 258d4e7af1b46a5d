"""Asking for scenarios and reading them back, as tests do."""

import csv
import io

import pypdf
from python_calamine import CalamineWorkbook

from bridgeapp.jobs.reporting import silently
from scenarios.pages.kinds import KINDS
from scenarios.programmes.schema.inputs import Inputs
from scenarios.programmes.services.compute import compute


def computed(network, code="programme", /, **inputs):
    return KINDS[code].compute(network, KINDS[code].form.checked(network, inputs), None, silently)


def planned(network, budget, first_year, last_year, **inputs):
    """A programme computed without the form's checks."""
    request = Inputs(budget=budget, first_year=first_year, last_year=last_year, **inputs)
    return compute(network, request, None, silently)


def exported(client, url, name, **query):
    text = client.get(url, {"export": f"{name}.csv", **query}).content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def paper_text(client, url, **query):
    content = client.get(url, {"export": "paper.pdf", **query}).content
    pages = pypdf.PdfReader(io.BytesIO(content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def workbook(client, url, **query):
    content = client.get(url, {"export": "workbook.xlsx", **query}).content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def as_posted(inputs):
    """What a browser sends for these inputs."""
    data = {}
    for name, value in inputs.items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            for number, row in enumerate(value):
                data |= as_posted({f"{name}-{number}-{key}": cell for key, cell in row.items()})
        elif value is not None and value is not False and value != []:
            data[name] = value
    return data
