"""A director's and a manager's week, in French, on the example that `demo` serves."""

import json
import re
import sqlite3
from contextlib import closing
from urllib.parse import urljoin

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.accessibility import assert_accessible
from tests.browser.steps import download, export, field, fr, go, open_tab, press, sheet_rows, unfold
from tests.support.product import Product
from tests.support.servers import wait_until

pytestmark = [pytest.mark.standalone, pytest.mark.long]

MAPPED = "map => map.data.flatMap(trace => trace.customdata ?? [])"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Its sign-in link, which works once, and then the cookies that it gave."""
    product = Product(tmp_path_factory.mktemp("demo"), {"BRIDGEAPP_LANGUAGE": "fr"})
    with product.serving("demo") as link, closing(sqlite3.connect(product.database)) as database:
        waiting = "SELECT 1 FROM jobs_job WHERE ended_at IS NULL"
        wait_until(lambda: not database.execute(waiting).fetchall(), "its scenarios", 600)
        yield link, []


@pytest.fixture
def locale():
    return "fr-FR"


@pytest.fixture
def page(page, demo):
    link, cookies = demo
    page.context.add_cookies(cookies)
    page.goto(urljoin(link, "/") if cookies else link)
    cookies[:] = page.context.cookies()
    page.get_by_role("link", name="Autoroutes alpines").click()
    return page


@pytest.mark.parametrize("chromium_flags", [["--disable-3d-apis"]])
def test_the_demo_opens_with_results_and_maps_without_webgl(page):
    expect(page.get_by_role("heading", level=1)).to_contain_text(fr("Generated data"))
    expect(page.locator("#risk-answer")).to_contain_text("à risque élevé")
    assert_accessible(page)
    go(page, "Risk")
    expect(page.locator("#map-1[data-drawn]")).to_be_visible()
    assert page.locator("#map-1 .point").count() > 790
    expect(page.locator("#map-1 .town", has_text="Grenoble")).to_be_visible()
    assert_accessible(page)


def test_a_director_changes_approves_and_compares_scenarios(page):
    go(page, "Scenarios")
    go(page, "Today's budget")
    expect(page.locator(".answer")).to_contain_text(fr("The target is met on average."))
    expect(page.locator("#spend .barlayer")).to_be_attached()
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    go(page, "Copy and change")
    assert page.locator("details.panel[open]").count() == 2
    field(page, "Name").fill("Plus strict")
    unfold(page, "Uncertainty")
    field(page, "Futures simulated").fill("0")
    targets = page.get_by_role("group", name=fr("Targets"))
    targets.get_by_role("button", name=fr("Add a row")).click()
    page.get_by_label("Au plus").last.fill("10")
    targets.get_by_label("Classe").nth(1).select_option("class:2E")
    field(page, "Budget annuel (€)").fill("3 000 000")
    assert_accessible(page)
    press(page, "Compute the programme")
    expect(page.get_by_role("alert")).to_contain_text("2E ou pire en 2035")
    go(page, "Keep the budget, and come as near as possible")
    press(page, "Compute the programme")
    open_tab(page, "Odds")
    expect(page.locator("#table-targets tbody tr")).to_have_count(2)

    assert_accessible(page)
    press(page, "Approve")
    assert "Approuvé le" in PdfReader(export(page, "Board paper")).pages[0].extract_text()
    assert "2E" in PdfReader(export(page, "Handback report")).pages[0].extract_text()
    assert sheet_rows(export(page, "Workbook (Excel)", ""))

    go(page, "Scenarios")
    for name in ("Plus strict", fr("Cut by 15 %")):
        page.get_by_label(f"Comparer {name}").check()
    assert_accessible(page)
    press(page, "Compare those ticked")
    expect(page.locator("#table-differences")).to_contain_text("+2,95 M€")
    expect(page.locator("#table-moved-projects tbody a").first).to_be_visible()
    assert_accessible(page)


def chance_of(page, scenario):
    go(page, "Scenarios")
    go(page, scenario)
    tile = page.locator(".tile", has_text=fr("Chance of meeting the targets"))
    return int(re.search(r"\d+", tile.locator("strong").inner_text())[0])


def test_a_director_reads_the_best_chance_and_its_track_record(page):
    usual = chance_of(page, "Today's budget")
    assert chance_of(page, "Best chance, with today's budget") > usual + 25
    page.get_by_role("tab", selected=True).press("ArrowLeft")
    expect(page.get_by_role("heading", name=fr("Assumptions"), exact=True)).to_be_visible()
    go(page, "See the track record")
    expect(page.locator(".answer")).to_contain_text("dans leur intervalle à 90")
    assert_accessible(page)


def test_a_strategy_becomes_a_programme(page):
    go(page, "Scenarios")
    page.get_by_role("link", name=fr("Budget strategy")).click()
    field(page, "Steel").check()
    field(page, "De 2E vers 2").wait_for()
    expect(page.locator("summary", has_text=fr("Steel"))).to_be_visible()
    assert_accessible(page)
    press(page, "Compute the strategy")
    expect(page.locator(".answer")).to_contain_text("Restituer")
    assert_accessible(page)
    go(page, "Make a works programme")
    expect(page.locator(".picker summary", has_text=fr("Steel"))).to_have_count(1)


def test_a_manager_plans_inspections_and_takes_the_list_to_watch(page):
    go(page, "Structures")
    go(page, "Inspection calendar")
    overdue = int("".join(page.locator(".answer strong").first.inner_text().split()))
    assert_accessible(page)
    page.get_by_role("navigation", name=fr("Due")).get_by_role("link", name=fr("Overdue")).click()
    expect(page.locator("#due [aria-current]")).to_have_text(fr("Overdue"))
    assert len(sheet_rows(download(page, "Excel"))) == overdue + 1

    go(page, "Risk")
    field(page, "To watch").select_option("any")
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
    open_tab(page, "Projects")
    expect(page.locator("#map [data-drawn]")).to_be_visible()
    go(page, "Not funded")
    expect(page.locator("#projects")).to_contain_text("pas de chantier ferme")
    listed.first.click()
    expect(page.locator(".answer")).to_contain_text(re.compile(r"non financés\.\s+\w"))
    go(page, "Today's budget")
    go(page, "Firm projects")
    row = page.locator("#table-projects tbody tr").first
    year, number = row.locator("td").first.inner_text(), row.locator("a").first.inner_text()
    listed.first.click()
    assert_accessible(page)
    later = str(int(year) + 1)
    field(page, "Do works on this structure").select_option(later)
    press(page, "Optimise again")
    expect(page.get_by_role("heading", level=1)).to_contain_text(f"{number} en {later}")
    open_tab(page, "Projects")
    with page.expect_download() as projects:
        page.locator("#projects").get_by_role("link", name="Excel").click()
    assert [int(later), number] in [row[:2] for row in sheet_rows(projects.value.path())]


def test_a_manager_finds_why_a_bridge_is_red_and_overrides_it(page):
    go(page, "Risk")
    chart = page.locator("#map-1[data-drawn]")
    chart.evaluate("map => { window.samePage = true }")
    field(page, "Year").press("End")
    expect(page.locator(".answer")).to_contain_text("En 2035")

    bar = page.locator("#over-the-years .trace.bars").nth(1).locator(".point").last
    bar.click(force=True, position={"x": 5, "y": 5})
    expect(page.locator("#table-risk tbody tr").first).to_contain_text(fr("Moderate"))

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

    with page.expect_download() as sheets:
        page.get_by_role("link", name="Imprimer les fiches").click()
    assert len(PdfReader(sheets.value.path()).pages) >= count

    page.get_by_text(fr("Save this view")).click()
    page.get_by_label(fr("Name of the view")).fill("Rouges en 2035")
    press(page, "Save")
    go(page, "Risk")
    go(page, "Rouges en 2035")
    expect(page.locator("#table-risk tbody tr")).to_have_count(count)
    field(page, "Compare").check()
    expect(page.locator("#map-2[data-drawn]")).to_be_visible()
    field(page, "Stake").select_option("availability")
    expect(page.locator(".answer")).to_contain_text("disponibilité")
    expect(page.get_by_role("link", name=fr("Clear the selection"))).to_have_count(0)

    page.locator("#table-risk tbody a").first.click()
    go(page, "Override the gravity")
    field(page, "Gravity").select_option("1")
    field(page, "Reason").fill("Fermé à la circulation")
    press(page, "Save")
    expect(page.locator("#risk")).to_contain_text("Fermé à la circulation")
    expect(page.get_by_role("progressbar")).to_have_count(0)
    assert_accessible(page)
    assert len(PdfReader(download(page, "Sheet")).pages) == 1
