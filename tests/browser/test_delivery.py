"""A director approves, follows and rolls forward a plan, in French, paying nothing twice."""

import sqlite3
from contextlib import closing
from datetime import date

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.browser.steps import field, fr, go, press
from tests.support import nbi
from tests.support.product import Product

pytestmark = [pytest.mark.standalone, pytest.mark.long]


@pytest.fixture
def locale():
    return "fr-FR"


def record(page, number, status, **fields):
    go(page, "Delivery")
    page.locator("#projects").get_by_role("link", name=number, exact=True).first.click()
    field(page, "Status").select_option(label=fr(status))
    for label, value in fields.items():
        page.get_by_label(fr(label.replace("_", " "))).fill(value)
    assert_accessible(page)
    press(page, "Save")
    expect(page.locator("#projects")).to_contain_text(fr(status))


def test_a_plan_is_approved_delivered_and_rolled_forward(page, tmp_path):
    today, product = date.today(), Product(tmp_path)
    rows = [
        nbi.row(f"B{n:02}", i090=f"1{today.year % 100 - 1}", i058=4 + n % 5, i049=20 + n)
        for n in range(20)
    ]
    product.succeed("load", *nbi.saved([nbi.file(*rows)], tmp_path), "--network", "county")
    years = ("--from", str(today.year + 2), "--to", str(today.year + 7))
    asked = (
        "--budget",
        "400000",
        "--objective",
        "risk",
        "--target",
        "poor<=40%",
        "--futures",
        "100",
    )
    product.succeed("plan", "--network", "county", "--name", "First", *years, *asked)
    with closing(sqlite3.connect(product.database)) as database:
        query = "SELECT max(number) FROM programmes_project WHERE standing = 'watched'"
        (watched,) = database.execute(query).fetchone()
    campaign = tmp_path / "campaign.csv"
    campaign.write_text(f"id,date,NBI_058,NBI_059,NBI_060\n{watched},{today},4,4,4\n")

    with product.serving("serve") as link:
        page.goto(link)
        page.get_by_role("link", name="county").click()
        go(page, "Scenarios")
        go(page, "First")
        press(page, "Approve")
        go(page, "Delivery")
        done, let = page.locator("#projects tbody a").all_inner_texts()[:2]
        record(page, done, "Done", Works_ended_on=str(today), Final_cost="340000")
        record(page, done, "Done", Note="Received")
        record(page, let, "Contracted", Contract_sum="90000")

        go(page, "Campaigns")
        page.locator("input[type=file]").set_input_files(campaign)
        press(page, "Upload")
        press(page, "Store")
        expect(page.get_by_role("heading", level=1)).to_contain_text(fr("Campaigns"))
        go(page, "Delivery")
        expect(page.locator("#triggered")).to_contain_text(watched)
        expect(page.locator(".answer")).to_contain_text("pour 340 000 $US contre")
        assert_accessible(page)

        go(page, "Roll forward")
        press(page, "Roll forward")
        expect(page.locator("#moves tr", has_text=done).last).to_contain_text("Terminé")
        press(page, "Approve")
        go(page, "Delivery")
        expect(page.locator("#projects tr", has_text=let).first).to_contain_text("90 000 $US")
        expect(page.locator(".answer")).to_contain_text("Avec ce qui reste du plan approuvé")
        go(page, "Overview")
        expect(page.locator(".answer").first).to_contain_text("à l'approbation")
    with closing(sqlite3.connect(product.database)) as database:
        assert database.execute("SELECT sum(cost) FROM inventory_work").fetchone() == (340_000,)
