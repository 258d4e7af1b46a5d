"""The French catalogue, and the product in French."""

import os
import re
import shutil
import subprocess
import sys
from html import unescape

import pytest
from babel.messages.pofile import read_po
from django.utils import translation
from django.utils.html import strip_tags

from bridgeapp.ui import charts
from bridgeapp.ui.formats import plural_count
from bridgeapp.ui.plots import image_of
from inventory.importers.records import SourceFile
from scenarios.pages.kinds import KINDS
from scenarios.risk.rules import override
from scenarios.risk.services.assessment import current_assessment
from tests.support import nbi
from tests.support.needs import CHECKOUT, program
from tests.support.scenarios import as_posted, computed, paper_text, workbook
from tests.support.tables import contents, text_file

MARKS = re.compile(r"%\(\w+\)[sd]|%[sd%]|</?\w+|[¤*]")


def catalogue(folder):
    with (folder / "locale/fr/LC_MESSAGES/django.po").open("rb") as file:
        return {(message.context, message.id): message for message in read_po(file) if message.id}


def forms_of(text):
    return text if isinstance(text, tuple) else (text,)


def test_every_message_has_a_translation_with_the_same_placeholders(tmp_path):
    program("xgettext")
    for name in ("bridgeapp", "inventory", "scenarios", "templates"):
        shutil.copytree(CHECKOUT / name, tmp_path / name, ignore=shutil.ignore_patterns("locale"))
    (tmp_path / "locale").mkdir()
    command = [sys.executable, "-m", "django", "makemessages", "-l", "fr", "-e", "html,py"]
    subprocess.run(command, cwd=tmp_path, env={"PATH": os.environ["PATH"]}, check=True)
    french = catalogue(CHECKOUT / "bridgeapp")
    assert catalogue(tmp_path).keys() ^ french.keys() == set(), "run `make messages`"
    for message in french.values():
        assert not message.fuzzy, message.id
        for source, text in zip(forms_of(message.id), forms_of(message.string), strict=True):
            assert text, source
            assert sorted(MARKS.findall(text)) == sorted(MARKS.findall(source)), source


@pytest.fixture
def client(network, member):
    nbi.load(network, *nbi.state_files(bridges=6))
    client = member(network, "engineer")
    client.post("/language/", {"language": "fr"})
    with translation.override("fr"):
        yield client


@pytest.mark.slow
def test_every_kind_of_question_is_asked_and_printed_in_french(network, client):
    for code, kind in KINDS.items():
        scenario = computed(network, code, **kind.form.opening(network, {}))
        url = scenario.get_absolute_url()
        assert "Copier et modifier" in client.get(url).text
        assert "Réponse" in workbook(client, url)
        assert not re.search(r"\b(the|and|with|years?)\b", paper_text(client, url)), code


def test_numbers_and_faults_are_written_in_french(network, client):
    inputs = {"budget": "1 234,5", "first_year": 2027, "last_year": 2030, "discount_pct": "20,5"}
    page = client.post(network.url("scenario-create"), as_posted(inputs)).text
    assert re.search(r"un nombre (de|entre) 0 (à|et) 20", page)
    client.post(network.url("scenario-create"), as_posted(inputs | {"discount_pct": "2,5"}))
    job = network.jobs.get()
    assert (job.language, job.arguments["inputs"]["budget"]) == ("fr", 1234.5)


@pytest.mark.parametrize(
    ("language", "written", "count"),
    [("fr", "0", 1), ("fr", "1,5", 1), ("fr", "1\u202f000", 2), ("en", "1", 1), ("en", "1.0", 2)],
)
def test_a_number_takes_the_plural_of_its_language(language, written, count):
    with translation.override(language):
        assert plural_count(written) == count


@pytest.fixture
def lone_bridge(network, member):
    lines = "id;famille;date;IQOA", "A;Arc ou voûte;2018-05-20;1", "A;Arc ou voûte;2024-07-15;3U"
    nbi.load(network, text_file(*lines))
    client = member(network, "engineer")
    client.post("/language/", {"language": "fr"})
    return client


def words(client, url, **query):
    return " ".join(unescape(strip_tags(client.get(url, query).text)).split())


def test_one_structure_is_singular(network, lone_bridge):
    client = lone_bridge
    current_assessment(network)
    assert "compte 1 ouvrage (" in words(client, network.url("campaigns"))
    assert re.search(r"attend [01] ouvrage à risque élevé", words(client, network.url("overview")))
    assert "1 ouvrage hors de son objectif" in words(client, network.url("risk"), stake="contract")


def test_the_change_log_shows_no_stored_code(network, lone_bridge):
    client = lone_bridge
    cores = text_file("id,component,date,from,to,chloride", "A,pile,2025-06-15,0,10,1.31")
    nbi.load(network, cores, chloride_unit="cement")
    override(network.structures.get(), "safety", 2, "Fermé", None)
    log = words(client, network.url("changes"))
    assert "Note 15 juil. 2024 Ouvrage entier : ajout (note 3U)" in log
    # PostgreSQL stores the keys of JSON in an order of its own.
    fields = ["teneur en chlorures 1,31", "unité % de la masse de ciment"]
    assert any(f"0–10 mm : ajout ({', '.join(order)})" in log for order in (fields, fields[::-1]))
    assert "(Sécurité) : valeur – → 2, motif – → Fermé" in log
    assert "famille Arc ou voûte" in log


def test_a_french_export_names_families_in_french_and_loads_back(network, lone_bridge):
    client = lone_bridge
    before = contents(network)
    content = client.get(network.url("structures"), {"export": "structures.csv"}).content
    assert "Arc ou voûte" in content.decode()
    nbi.load(network, SourceFile("export.csv", content))
    assert contents(network) == before


def test_a_printed_legend_keeps_long_names_on_the_page():
    names = "Réparations prématurées", "Réparations justifiées", "Défaillances"
    chart = charts.figure([charts.line(name, [0, 1], [0, 1], "black") for name in names])
    svg = image_of(chart, False, "svg").decode()
    heights = {re.search(rf'y="([\d.]+)"[^>]*>{name}<', svg)[1] for name in names}
    assert len(heights) > 1
