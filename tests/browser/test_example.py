"""A director's and a manager's week, on the example that `demo` serves."""

import json
import re
import sqlite3
from contextlib import closing
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.accessibility import assert_accessible
from tests.browser.steps import download, export, go, press, sheet_rows
from tests.support.product import Product
from tests.support.servers import wait_until

pytestmark = [pytest.mark.standalone, pytest.mark.long]

MAPPED = "map => map.data.flatMap(trace => trace.customdata ?? [])"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Its sign-in link, which works once, and then the cookies that it gave."""
    product = Product(tmp_path_factory.mktemp("demo"))
    with product.serving("demo") as link, closing(sqlite3.connect(product.database)) as database:
        waiting = "SELECT 1 FROM jobs_job WHERE ended_at IS NULL"
        wait_until(lambda: not database.execute(waiting).fetchall(), "its scenarios", 600)
        yield link, []


@pytest.fixture
def page(page, demo):
    link, cookies = demo
    page.context.add_cookies(cookies)
    page.goto(urljoin(link, "/") if cookies else link)
    cookies[:] = page.context.cookies()
    page.get_by_role("link", name="Alpine motorways").click()
    return page


@pytest.mark.parametrize("chromium_flags", [["--disable-3d-apis"]])
def test_the_demo_opens_with_results_and_maps_without_webgl(page):
    expect(page.get_by_role("heading", level=1)).to_contain_text("Generated data")
    expect(page.locator("#risk-answer")).to_contain_text("at high safety risk")
    assert_accessible(page)
    go(page, "Risk")
    expect(page.locator("#map-1[data-drawn]")).to_be_visible()
    assert page.locator("#map-1 .point").count() > 790
    assert_accessible(page)


def test_a_director_changes_approves_and_compares_scenarios(page):
    go(page, "Scenarios")
    go(page, "Today's budget")
    expect(page.locator(".answer")).to_contain_text("The target is met on average")
    go(page, "Copy and change")
    page.get_by_label("Name").fill("Stricter")
    page.get_by_label("Futures simulated").fill("0")
    page.get_by_role("group", name="Targets").get_by_role("button", name="Add a row").click()
    page.get_by_label("At most").last.fill("10")
    page.get_by_label("Class").nth(1).select_option("class:2E")
    page.get_by_label("Yearly budget (€)").first.fill("3000000")
    assert_accessible(page)
    page.get_by_role("button", name="Compute the programme").click()
    expect(page.get_by_role("alert")).to_contain_text("rated 2E or worse in 2035” cannot be met")
    go(page, "Keep the budget, and come as near as possible")
    page.get_by_role("button", name="Compute the programme").click()
    expect(page.locator("#table-targets tbody tr")).to_have_count(2)

    assert_accessible(page)
    page.get_by_role("button", name="Approve").click()
    assert "Approved on" in PdfReader(export(page, "Board paper (PDF)")).pages[0].extract_text()
    assert sheet_rows(export(page, "Workbook (Excel)"))

    go(page, "Scenarios")
    for name in ("Stricter", "Cut by 15 %"):
        page.get_by_label(f"Compare {name}").check()
    assert_accessible(page)
    page.get_by_role("button", name="Compare those ticked").click()
    expect(page.locator("#table-differences")).to_contain_text("+€2.95M")
    expect(page.locator("#table-moved-projects tbody a").first).to_be_visible()
    assert_accessible(page)


def test_a_director_reads_the_best_chance_and_its_track_record(page):
    go(page, "Scenarios")
    go(page, "Best chance, with today's budget")
    expect(page.locator(".answer")).to_contain_text(re.compile(r"chance of success is 9\d"))
    go(page, "See the track record")
    expect(page.locator(".answer")).to_contain_text("within their 90")
    assert_accessible(page)


def test_a_strategy_becomes_a_programme(page):
    go(page, "Scenarios")
    page.get_by_role("link", name="Budget strategy").click()
    page.get_by_label("Steel", exact=True).check()
    page.get_by_label("From 2E to 2", exact=True).wait_for()
    expect(page.locator("summary", has_text="Steel")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Compute the strategy").click()
    expect(page.locator(".answer")).to_contain_text("Handing back")
    assert_accessible(page)
    go(page, "Make a works programme")
    expect(page.locator(".picker summary", has_text="Steel")).to_have_count(1)


def test_a_manager_plans_inspections_and_takes_the_list_to_watch(page):
    go(page, "Structures")
    go(page, "Inspection calendar")
    overdue = int(page.locator(".answer strong").first.inner_text())
    assert_accessible(page)
    page.get_by_role("navigation", name="Due").get_by_role("link", name="Overdue").click()
    expect(page.locator("#due [aria-current]")).to_have_text("Overdue")
    assert len(sheet_rows(download(page, "Excel"))) == overdue + 1

    go(page, "Risk")
    page.get_by_label("To watch").select_option("any")
    centres = page.locator(".picker", has=page.locator("summary", has_text="Centre")).first
    centres.locator("summary").click()
    centres.get_by_role("checkbox").first.check()
    page.wait_for_url(re.compile("centre=[^&]"))
    expect(page.get_by_role("link", name="GeoJSON")).to_have_attribute(
        "href", re.compile("centre=[^&]")
    )
    features = json.loads(download(page, "GeoJSON").read_text())["features"]
    assert 0 < len(features) < overdue
    assert len(sheet_rows(download(page, "Excel"))) == len(features) + 1


def test_a_manager_moves_a_project_and_asks_why_another_is_not_funded(page):
    go(page, "Scenarios")
    go(page, "Today's budget")
    listed = page.locator("#projects tbody a[href*='/projects/']")
    go(page, "Not funded")
    expect(page.locator("#projects")).to_contain_text("have no firm project")
    listed.first.click()
    expect(page.locator(".answer")).to_contain_text(re.compile(r"Not funded\.\s+\w"))
    go(page, "Today's budget")
    go(page, "Firm projects")
    row = page.locator("#table-projects tbody tr").first
    year, number = row.locator("td").first.inner_text(), row.locator("a").first.inner_text()
    listed.first.click()
    assert_accessible(page)
    later = str(int(year) + 1)
    page.get_by_label("Do works on this structure").select_option(later)
    press(page, "Optimise again")
    expect(page.get_by_role("heading", level=1)).to_contain_text(f"{number} in {later}")
    with page.expect_download() as projects:
        page.locator("#projects").get_by_role("link", name="Excel").click()
    assert [int(later), number] in [row[:2] for row in sheet_rows(projects.value.path())]


def test_a_manager_finds_why_a_bridge_is_red_and_overrides_it(page):
    go(page, "Risk")
    chart = page.locator("#map-1[data-drawn]")
    chart.evaluate("map => { window.samePage = true }")
    page.get_by_label("Year", exact=True).press("End")
    expect(page.locator(".answer")).to_contain_text("In 2035")

    bar = page.locator("#over-the-years .trace.bars").nth(1).locator(".point").last
    bar.click(force=True, position={"x": 5, "y": 5})
    expect(page.locator("#table-risk tbody tr").first).to_contain_text("Moderate")

    cell = next(
        link
        for link in page.locator("#grid-1 .matrix a").all()
        if 2 <= int(link.inner_text()) <= 20
    )
    count = int(cell.inner_text())
    cell.press("Enter")
    expect(page.locator("#table-risk tbody tr")).to_have_count(count)
    page.wait_for_function(f"() => ({MAPPED})(document.querySelector('#map-1')).length === {count}")
    links = page.locator("#table-risk tbody a").evaluate_all(
        "links => links.map(link => link.pathname)"
    )
    assert sorted(chart.evaluate(MAPPED)) == sorted(int(link.split("/")[-2]) for link in links)
    assert page.evaluate("window.samePage")
    assert "year=2035" in page.url

    page.get_by_text("Save this view").click()
    page.get_by_label("Name of the view").fill("Red in 2035")
    page.get_by_role("button", name="Save", exact=True).click()
    go(page, "Risk")
    go(page, "Red in 2035")
    expect(page.locator("#table-risk tbody tr")).to_have_count(count)
    page.get_by_label("Compare").check()
    expect(page.locator("#map-2[data-drawn]")).to_be_visible()
    page.get_by_label("Stake").select_option("availability")
    expect(page.locator(".answer")).to_contain_text("availability")
    expect(page.get_by_role("link", name="Clear the selection")).to_have_count(0)

    page.locator("#table-risk tbody a").first.click()
    go(page, "Override the gravity")
    page.get_by_label("Gravity").select_option("1")
    page.get_by_label("Reason").fill("Closed to traffic")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#risk")).to_contain_text("Closed to traffic")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    assert_accessible(page)
    assert len(PdfReader(download(page, "Sheet")).pages) == 1
