"""Names written in HTML, formula, Plotly and typst syntax stay text wherever they are shown."""

import csv
import io
import json
import re
import zipfile
from collections import defaultdict
from html.parser import HTMLParser

import pypdf
import pytest
from python_calamine import CalamineWorkbook

from bridgeapp.networks.services import create_network
from inventory.models import Action, Component, ComponentKind, Family
from scenarios.pages.kinds import KINDS
from scenarios.programmes.models import SavedProgramme
from scenarios.studies.ship.forms import initial_values as example
from tests.support import nbi
from tests.support.scenarios import computed

SYNTAX = '<sub>&lt;#[*$%{x}"\\'
FOR_PLOTLY = '&lt;sub&gt;&amp;lt;#[*$%&#123;x}"\\'
MARK = re.compile(r"=Zq([a-z]\d?)")


def named(letter):
    """The letter tells what bears the name."""
    return f"=Zq{letter}{SYNTAX}"


class Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.words, self.charts, self.tags = [], [], set()
        self.table, self.named_tables = "", []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags |= {tag, *(name for name, _value in attributes)}
        self.words += [value or "" for name, value in attributes if name != "href"]
        if (anchor := dict(attributes).get("id") or "").startswith("table-"):
            self.table = anchor.removeprefix("table-")

    def handle_data(self, data):
        if self.cdata_elem == "script":
            self.charts += strings_in(json.loads(data))
        else:
            self.words.append(data)
            if self.table and MARK.search(data):
                self.named_tables.append(self.table)

    def handle_endtag(self, tag):
        self.table = "" if tag == "table" else self.table


def strings_in(value):
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return [text for part in parts for text in strings_in(part)]
    return [value] if isinstance(value, str) else []


class Reader:
    """Notes which names it meets in each medium, and each one that is not whole."""

    def __init__(self, client):
        self.client, self.seen, self.faults = client, defaultdict(set), set()

    def check(self, url, medium, texts, syntax=SYNTAX):
        for text in texts:
            for found in MARK.finditer(text):
                self.seen[url, medium].add(found[1][0])
                rest = text[found.end() :][: len(syntax)]
                is_cut_visibly = "…" in rest and syntax.startswith(rest.partition("…")[0])
                if rest != syntax and not is_cut_visibly:
                    self.faults.add((url, medium, text[max(found.start() - 20, 0) :][:70]))

    def page(self, url):
        response = self.client.get(url)
        assert response.status_code == 200, url
        page = Page(response.text)
        self.check(url, "page", page.words)
        self.check(url, "chart", page.charts, FOR_PLOTLY)
        assert not [name for name in page.tags if name.startswith("on")], url
        return page

    def download(self, url, export):
        response = self.client.get(f"{url}{'&' if '?' in url else '?'}export={export}")
        assert re.fullmatch(r'attachment; filename="\w[\w.-]+"', response["Content-Disposition"])
        content, medium = io.BytesIO(response.content), export.rpartition(".")[2]
        if medium == "pdf":
            pages = pypdf.PdfReader(content).pages
            texts = ["".join("".join(leaf.extract_text() for leaf in pages).split())]
        elif medium == "xlsx":
            archive = zipfile.ZipFile(content)
            assert not any(b"<f>" in archive.read(member) for member in archive.namelist()), url
            book = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
            texts = strings_in(
                [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
            )
        else:
            texts = strings_in(list(csv.reader(io.StringIO(response.content.decode("utf-8-sig")))))
            assert not [text for text in texts if text.startswith("=")], url
        self.check(url, medium, texts)


@pytest.fixture
def network(db):
    network = create_network(named("n"))
    nbi.load(network, *nbi.state_files(bridges=4))
    for model, letter, rows in (
        (Family, "f", network.families.filter(pk=network.structures.first().family_id)),
        (Action, "a", Action.objects.all()),
        (ComponentKind, "k", network.component_kinds.all()),
    ):
        model.objects.filter(pk__in=rows).update(name=named(letter))
    Component.objects.filter(kind__is_overall=False).update(label=named("l"))
    for number, structure in enumerate(network.structures.all()):
        structure.number, structure.name = named(f"s{number}"), named("t")
        structure.centre, structure.road = named("c"), named("r")
        structure.over_navigable_water = True
        structure.save()
    return network


def questions(network):
    """For each kind, a question about the network's own structures, and the names that it shows."""
    structures = [str(structure.pk) for structure in network.structures.all()]
    years = {"first_year": 2027, "futures": 0}
    crossing = {
        table: [
            row
            | {
                key: named(f"{table[0] if key == 'name' else 'p'}{position}")
                for key in ("name", "pier")
                if key in row
            }
            for position, row in enumerate(rows)
        ]
        for table, rows in example.tables().items()
    }
    changes = {
        "programme": (years | {"last_year": 2028, "budget": 5_000_000}, "s"),
        "strategy": (years | {"last_year": 2030, "families": [named("f")]}, "f"),
        "inspection": ({"cycles": None}, "s"),
        "deck": ({"first_year": 2027, "years": 2, "futures": 30}, "s"),
        "ship": (crossing | {"draws": 100, "mean_length_m": 150}, "sp"),
    }
    for code, kind in KINDS.items():
        query = {"structure": structures[0] if code == "ship" else ",".join(structures)}
        inputs, letters = changes[code]
        yield (
            code,
            kind.form.opening(network, query) | inputs | {"name": named("q") + "\v."},
            letters,
        )


@pytest.mark.slow
def test_names_stay_text_in_pages_charts_and_every_export(network, member):
    reader, expected, results = Reader(member(network, "administrator")), {}, {}
    for code, inputs, letters in questions(network):
        results[code] = computed(network, code, **inputs)
        expected[results[code].get_absolute_url()] = f"nq{letters}"
    comparison = f"{network.url('scenario-compare')}?id={results['programme'].pk}"
    copied = SavedProgramme(results["programme"]).values_to_copy()
    comparison += f"&id={computed(network, **copied | {'budget': 0}).pk}"
    expected[comparison] = "nq"
    for url, letters in expected.items():
        tables = reader.page(url).named_tables
        for export in ("paper.pdf", "workbook.xlsx", *(f"{table}.csv" for table in tables[:1])):
            reader.download(url, export)
        for medium in ("page", "pdf", "xlsx"):
            assert reader.seen[url, medium] >= set(letters), (url, medium)

    structure = network.url("structure", network.structures.first().pk)
    lists = "overview structures risk calendar ageing scenarios studies ship-screening families"
    for url in [structure, *map(network.url, lists.split())]:
        reader.page(url)
    reader.download(structure, "sheet.pdf")
    for route in ("structures", "scenarios", "risk"):
        for extension in ("csv", "xlsx"):
            reader.download(network.url(route), f"{route}.{extension}")
    reader.page(network.url("project", results["programme"].projects.first().pk))
    by_component = computed(network, budget=5e6, first_year=2027, last_year=2028)
    reader.page(by_component.get_absolute_url())
    reader.page(network.url("line", by_component.lines.first().pk))
    for code, result in results.items():
        reader.page(
            f"{result.get_absolute_url().rsplit('/', 2)[0]}/new/?kind={code}&copy={result.pk}"
        )
    points = reader.client.get(network.url("risk-points")).json()
    reader.check("map", "chart", points["text"], FOR_PLOTLY)

    assert not reader.faults, "\n".join(map(str, sorted(reader.faults)))
    assert reader.seen[results["programme"].get_absolute_url(), "csv"]
    assert reader.seen[comparison, "csv"] == {"q"}
    assert reader.seen["map", "chart"] == set("st")
    assert reader.seen[comparison, "chart"] == {"q"}
    assert reader.seen[structure, "pdf"] >= set("st")
    for medium in ("page", "csv", "xlsx"):
        assert reader.seen[network.url("structures"), medium] >= set("sf")


def test_an_attachment_keeps_its_name_out_of_headers_and_its_content_out_of_pages(network, member):
    name = '../a"\r\nSet-Cookie: b<i>.html'
    attachment = network.structures.first().attachments.create(file_name=name, size=0)
    response = member(network, "viewer").get(network.url("attachment", attachment.pk))
    assert response["Content-Disposition"] == 'attachment; filename=".._a___Set-Cookie: b<i>.html"'
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Security-Policy"].startswith("sandbox")
