"""The French catalogue, and the product in French."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from babel.messages.pofile import read_po
from django.utils import translation

from scenarios.kinds import KINDS
from tests.support import nbi
from tests.support.needs import CHECKOUT, program
from tests.support.scenarios import as_posted, computed, paper_text, workbook

MARKS = re.compile(r"%\(\w+\)[sd]|%[sd%]|</?\w+|[¤*]")


def catalogue(folder):
    with (folder / "locale/fr/LC_MESSAGES/django.po").open("rb") as file:
        return {(each.context, each.id): each for each in read_po(file) if each.id}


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
