"""An engineer's week, from an empty installation and generated files."""

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.accessibility import assert_accessible
from tests.browser.steps import download, export, go, press, sheet_rows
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


def upload(page, path, content):
    path.write_bytes(content)
    go(page, "Campaigns")
    page.get_by_label("Inspection files").set_input_files(path)
    press(page, "Upload")


@pytest.fixture
def page(page, tmp_path):
    with Product(tmp_path).serving() as link:
        page.goto(link)
        go(page, "New network")
        page.get_by_label("Name").fill("Concession")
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
    refit_and_publish(page)
    load_cores(page, tmp_path / "carottes.csv")
    for study in ("Inspection policy", "Deck economics", "Ship collision"):
        print_a_study(page, study)


def upload_an_untidy_campaign(page, path):
    upload(page, path, CAMPAIGN.encode("cp1252"))
    page.get_by_label("Repère OA").select_option(label="Structure number")
    press(page, "Preview")
    expect(page.locator(".question")).to_contain_text("the day or the month")
    assert_accessible(page)
    page.get_by_label("Dates", exact=True).select_option(label="Day first")
    press(page, "Preview")
    expect(page.locator(".answer")).to_contain_text("4 new, 0 changed, 0 unchanged and 1 rejected")
    expect(page.locator("#table-faults")).to_contain_text("not a grade of the scale")
    assert_accessible(page)
    assert "PS 16" in sheet_rows(download(page, "Rows to mend"))[-1]
    press(page, "Store only the good rows")
    expect(page.locator(".answer")).to_contain_text("holds 4 structures")


def mend_it_then_withdraw_that(page, path):
    upload(page, path, CAMPAIGN.replace(";5\n", ";3\n").encode("utf-16"))
    expect(page.locator(".answer")).to_contain_text("1 new, 0 changed, 4 unchanged and 0 rejected")
    press(page, "Store")
    expect(page.locator(".answer")).to_contain_text("holds 5 structures")
    go(page, "campagne.csv")
    press(page, "Withdraw")
    expect(page.locator(".answer")).to_contain_text("holds 4 structures")


def add_an_inspection(page):
    go(page, "Structures")
    go(page, "PS 14")
    expect(page.locator(".answer")).to_contain_text("Graded 2 in May 2024. Flagged S")
    go(page, "Add an inspection")
    page.get_by_label("Date").fill("2025-06-01")
    page.get_by_label("Whole structure").select_option("2E")
    press(page, "Save")
    expect(page.locator(".answer")).to_contain_text("Graded 2E in June 2025")
    expect(page.locator("#table-changes tbody tr").first).to_contain_text(
        "Inspection 1 Jun 2025: added"
    )


def review_a_history(page, path):
    upload(page, path, HISTORY.encode())
    rows = page.locator("#table-warnings tbody tr")
    expect(rows.filter(has_text="PI 13").first).to_contain_text("Drop of several grades")
    expect(rows.filter(has_text="PS 12")).to_contain_text("Improvement with no works")
    press(page, "Store")
    expect(page.get_by_role("link", name=path.name)).to_be_visible()


def refit_and_publish(page):
    go(page, "Ageing")
    go(page, "Fit a new version")
    expect(page.get_by_role("checkbox", name="Family")).to_be_checked()
    assert_accessible(page)
    page.locator("main form .btn-primary").click()
    expect(page.get_by_text("Results do not use this version.")).to_be_visible()
    expect(page.get_by_text("pairs of consecutive inspections")).to_be_visible()
    expect(page.get_by_role("heading", name="Back-test")).to_be_visible()
    assert_accessible(page)
    press(page, "Publish")
    expect(page.get_by_text("In use until another version is published.")).to_be_visible()


def load_cores(page, path):
    upload(page, path, CORES.encode())
    press(page, "Store")
    expect(page.get_by_role("link", name=path.name)).to_be_visible()
    go(page, "Ageing")
    go(page, "Chloride")
    expect(page.locator(".answer")).to_contain_text("1 from cores")
    go(page, "Ageing laws")
    piers = page.get_by_role("row", name="Piers and walls")
    piers.get_by_role("combobox").select_option(label="Chloride ingress")
    press(page, "See the effect")
    expect(page.get_by_role("status")).to_contain_text("Not saved yet")
    press(page, "Save")
    go(page, "Ageing")
    go(page, "Chloride")
    expect(page.locator(".answer")).to_contain_text("of 2 faces")
    expect(page.locator("#table-faces")).to_contain_text("PS 14")
    assert_accessible(page)


def print_a_study(page, study):
    go(page, "Studies")
    page.locator(".tile", has_text=study).first.click()
    page.locator(".submit-bar button").click()
    expect(page.locator("[data-chart] .scatterlayer .trace").first).to_be_attached()
    assert_accessible(page)
    answer = page.locator(".answer strong").first.inner_text()
    note = PdfReader(export(page, "Calculation note (PDF)")).pages[0].extract_text()
    assert "".join(answer.split()) in "".join(note.split())
