"""An engineer's week, in French, from an empty installation and generated files."""

import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.accessibility import assert_accessible
from tests.browser.steps import download, export, field, fr, go, press, sheet_rows
from tests.support.product import Product

pytestmark = pytest.mark.standalone

CAMPAIGN = """\
Campagne 2024 - lot 3

Repère OA;Désignation;PK;Surface (m²);Date de visite;Note
PS 12;Pont de l'Isère;12+350;1 250,5;03/04/2024;2e
PI 13;Buse du Moulin;13+020;42,25;05/04/2024;3 U
PS 14;Pont des Vignes;14+700;310;06/05/2024;2S
PS 15;Pont Neuf;15+100;280;06/05/2024;NE
PS 16;Pont Rouge;16+400;295;07/05/2024;5
Total;;;2 177,75;;
"""
HISTORY = """\
N° ouvrage;Année de construction;2018;2021
PS 12;1975;2E;3
PI 13;1975;1;2E
PS 14;1982;1;1
"""
CORES = """\
id,component,date,core,slice (cm),chloride (% of concrete),cover (mm)
PS 12,pier,2024-06-15,C1,0-1,0.21,30
PS 12,pier,2024-06-15,C1,1-2,0.14,30
PS 12,pier,2024-06-15,C1,2-3,0.08,30
PS 12,pier,2024-06-15,C1,3-4,0.04,30
PS 14,pier,,,,,25
"""


def counts(*numbers):
    """Match the preview's new, changed, unchanged and rejected rows, in that order."""
    return re.compile(r"\D+".join(rf"\b{number}\b" for number in numbers))


def upload(page, path, content):
    path.write_bytes(content)
    go(page, "Campaigns")
    field(page, "Inspection files").set_input_files(path)
    press(page, "Upload")


@pytest.fixture
def locale():
    return "fr-FR"


@pytest.fixture
def page(page, tmp_path):
    with Product(tmp_path).serving() as link:
        page.goto(link)
        go(page, "New network")
        field(page, "Name").fill("Concession")
        press(page, "Create the network")
        yield page


@pytest.mark.long
def test_an_untidy_campaign_is_mended_withdrawn_and_added_to(page, tmp_path):
    upload_an_untidy_campaign(page, tmp_path / "campagne.csv")
    mend_it_then_withdraw_that(page, tmp_path / "campagne.csv")
    add_an_inspection(page)


@pytest.mark.long
def test_a_history_and_cores_lead_to_published_models_and_studies(page, tmp_path):
    upload_an_untidy_campaign(page, tmp_path / "campagne.csv")
    review_a_history(page, tmp_path / "historique.csv")
    follow_the_first_steps(page)
    refit_and_publish(page)
    load_cores(page, tmp_path / "carottes.csv")
    for study in ("Inspection policy", "Deck economics", "Ship collision"):
        print_a_study(page, study)


def upload_an_untidy_campaign(page, path):
    upload(page, path, CAMPAIGN.encode("cp1252"))
    page.get_by_label("Repère OA").select_option(label=fr("Structure number"))
    press(page, "Preview")
    expect(page.locator(".question")).to_contain_text("le mois")
    assert_accessible(page)
    field(page, "Dates").select_option(label=fr("Day first"))
    press(page, "Preview")
    expect(page.locator(".answer")).to_contain_text(counts(4, 0, 0, 1))
    expect(page.locator("#table-faults")).to_contain_text("pas une note de l'échelle")
    assert_accessible(page)
    assert "PS 16" in sheet_rows(download(page, "Rows to mend"))[-1]
    press(page, "Store only the good rows")
    expect(page.locator(".answer")).to_contain_text("4 ouvrages")


def mend_it_then_withdraw_that(page, path):
    upload(page, path, CAMPAIGN.replace(";5\n", ";3\n").encode("utf-16"))
    expect(page.locator(".answer")).to_contain_text(counts(1, 0, 4, 0))
    press(page, "Store")
    expect(page.locator(".answer")).to_contain_text("5 ouvrages")
    go(page, "campagne.csv")
    press(page, "Withdraw")
    expect(page.locator(".answer")).to_contain_text("4 ouvrages")


def add_an_inspection(page):
    go(page, "Structures")
    go(page, "PS 14")
    expect(page.locator(".answer")).to_contain_text("Noté 2 en mai 2024. Mention S")
    go(page, "Add an inspection")
    field(page, "Date").fill("2025-06-01")
    page.get_by_label(fr("Whole structure")).select_option("2E")
    press(page, "Save")
    expect(page.locator(".answer")).to_contain_text("Noté 2E en juin 2025")
    expect(page.locator("#table-changes tbody tr").first).to_contain_text(
        "Inspection 1 juin 2025 : ajout"
    )


def review_a_history(page, path):
    upload(page, path, HISTORY.encode())
    rows = page.locator("#table-warnings tbody tr")
    expect(rows.filter(has_text="PI 13").first).to_contain_text(fr("Drop of several grades"))
    expect(rows.filter(has_text="PS 12")).to_contain_text(fr("Improvement with no works"))
    press(page, "Store")
    expect(page.get_by_role("link", name=path.name)).to_be_visible()


def follow_the_first_steps(page):
    go(page, "Overview")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    expect(page.locator("#first-steps summary")).to_contain_text("4 étapes")
    assert_accessible(page)
    go(page, "Review and save the risk tables")
    press(page, "See the effect")
    press(page, "Save")
    go(page, "Overview")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    go(page, "Enter a budget and a target")
    press(page, "Compute the programme")
    expect(page.locator(".answer")).to_contain_text("Sur tout le réseau")
    go(page, "Overview")
    expect(page.locator("#first-steps summary")).to_contain_text("2 étapes")


def refit_and_publish(page):
    go(page, "Ageing")
    go(page, "Fit a new version")
    expect(page.get_by_role("checkbox", name=fr("Family"))).to_be_checked()
    assert_accessible(page)
    page.locator("main form .btn-primary").click()
    expect(page.get_by_text(fr("Results do not use this version."))).to_be_visible()
    expect(page.get_by_text("inspections consécutives").first).to_be_visible()
    expect(page.get_by_role("heading", name="Test rétrospectif")).to_be_visible()
    assert_accessible(page)
    press(page, "Publish")
    expect(page.get_by_text(fr("In use until another version is published."))).to_be_visible()


def load_cores(page, path):
    upload(page, path, CORES.encode())
    press(page, "Store")
    expect(page.get_by_role("link", name=path.name)).to_be_visible()
    go(page, "Ageing")
    go(page, "Chloride")
    expect(page.locator(".answer")).to_contain_text("1 par carottage")
    go(page, "Ageing laws")
    piers = page.get_by_role("row", name=fr("Piers and walls"))
    piers.get_by_role("combobox").select_option(label=fr("Chloride ingress"))
    press(page, "See the effect")
    expect(page.get_by_role("status")).to_contain_text("Pas encore enregistré")
    press(page, "Save")
    go(page, "Ageing")
    go(page, "Chloride")
    expect(page.locator(".answer")).to_contain_text("des 2 parements")
    expect(page.locator("#table-faces")).to_contain_text("PS 14")
    assert_accessible(page)


def print_a_study(page, study):
    go(page, "Studies")
    page.locator(".tile", has_text=fr(study)).first.click()
    page.locator(".submit-bar button").click()
    expect(page.locator("[data-chart] .scatterlayer .trace").first).to_be_attached()
    assert_accessible(page)
    answer = page.locator(".answer strong").first.inner_text()
    note = PdfReader(export(page, "Calculation note")).pages[0].extract_text()
    assert "".join(answer.split()) in "".join(note.split())
