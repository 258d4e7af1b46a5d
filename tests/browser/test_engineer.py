"""An engineer's untidy campaign, from the upload to its withdrawal."""

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.browser.test_main_job import go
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


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def upload(page, path):
    go(page, "Campaigns")
    page.get_by_label("Inspection files").set_input_files(path)
    press(page, "Upload")


def test_an_untidy_campaign(page, tmp_path):
    path = tmp_path / "campagne.csv"
    path.write_bytes(CAMPAIGN.encode("cp1252"))
    with Product(tmp_path).serving() as link:
        page.goto(link)
        go(page, "New network")
        page.get_by_label("Name").fill("Concession")
        press(page, "Create the network")
        upload(page, path)
        page.get_by_label("Repère OA").select_option(label="Structure number")
        press(page, "Preview")
        expect(page.locator(".question")).to_contain_text("the day or the month")
        assert_accessible(page)
        page.get_by_label("Dates", exact=True).select_option(label="Day first")
        press(page, "Preview")
        expect(page.locator(".answer")).to_contain_text(
            "4 new, 0 changed, 0 unchanged and 1 rejected"
        )
        expect(page.locator("#table-faults")).to_contain_text("not a grade of the scale")
        assert_accessible(page)
        with page.expect_download() as download:
            go(page, "Rows to mend")
        assert download.value.suggested_filename == "campagne-rejected.xlsx"
        press(page, "Store only the good rows")
        expect(page.locator(".answer")).to_contain_text("holds 4 structures")

        path.write_bytes(CAMPAIGN.replace(";5\n", ";3\n").encode("utf-16"))
        upload(page, path)
        expect(page.locator(".answer")).to_contain_text(
            "1 new, 0 changed, 4 unchanged and 0 rejected"
        )
        press(page, "Store")
        expect(page.locator(".answer")).to_contain_text("holds 5 structures")
        go(page, "campagne.csv")
        press(page, "Withdraw")
        expect(page.locator(".answer")).to_contain_text("holds 4 structures")

        go(page, "Structures")
        go(page, "PS 14")
        expect(page.locator(".answer")).to_contain_text("Graded 2 in May 2024. Flagged S")
        go(page, "Add an inspection")
        page.get_by_label("Date").fill("2025-06-01")
        page.get_by_label("Whole structure").select_option("2E")
        press(page, "Save")
        expect(page.locator(".answer")).to_contain_text("Graded 2E in June 2025")
        expect(page.locator("#table-changes tbody tr").first).to_contain_text(
            "Inspection 2025-06-01: added"
        )
