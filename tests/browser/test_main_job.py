"""From an empty installation to a works programme in a browser; then a US engineer's week."""

import json
import re

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.accessibility import assert_accessible
from tests.browser.steps import export, field, go, open_tab, press, sheet_rows, unfold
from tests.support import nbi
from tests.support.deployment import deployed
from tests.support.needs import maryland_files
from tests.support.product import Product

pytestmark = [pytest.mark.standalone, pytest.mark.long]


def main_job(page, link, files, totals, budget):
    page.goto(link)
    go(page, "New network")
    page.get_by_label("Name").fill("Highways")
    page.get_by_role("button", name="Create the network").click()
    page.get_by_label("Inspection files").set_input_files(files)
    page.get_by_role("button", name="Upload").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="Store", exact=True).click()
    expect(page.locator(".answer")).to_contain_text(totals)

    go(page, "Risk")
    page.get_by_label("Year", exact=True).fill("2035")
    expect(page.locator(".answer")).to_contain_text("In 2035, with no works")
    expect(page.locator("#map-1[data-drawn]")).to_be_visible()
    page.locator("#table-risk tbody a").first.click()
    expect(page.locator(".answer")).to_contain_text("Its safety risk is")
    expect(page.locator("[data-chart] .scatterlayer .point").first).to_be_attached()

    go(page, "Scenarios")
    page.get_by_role("link", name="Works programme").click()
    page.get_by_label("Yearly budget ($)").fill(budget)
    unfold(page, "Uncertainty")
    page.get_by_label("Futures simulated").fill("100")
    page.get_by_role("button", name="Compute the programme").click()
    expect(page.locator(".answer")).to_contain_text("of deck area rated Poor")
    open_tab(page, "Risk")
    legend = page.locator("#risk [data-chart]").locator(".legendtext")
    expect(legend).to_have_text(["No works", "Worst first", "Benefit/cost", "Optimised"])
    open_tab(page, "Projects")
    expect(page.locator("#table-projects tbody tr").first).to_contain_text("$")


def read_the_state_s_highway_bridges(page):
    go(page, "Settings")
    field(page, "Units").select_option("us")
    press(page, "Save")
    go(page, "Overview")
    page.locator("#perimeter > summary").click()
    for name, value in (("Owner", "State highway agency"), ("NHS", "yes")):
        picker = page.locator(".picker", has=page.locator("summary", has_text=name)).first
        picker.locator("summary").click()
        picker.get_by_label(value).first.check()
        picker.locator("summary").click()
    press(page, "Apply")
    expect(page.locator("#perimeter > summary")).to_contain_text("NHS: yes")
    expect(page.locator("#condition-answer")).to_contain_text("were last rated Poor")
    expect(page.locator(".tile", has_text="Structures in service")).to_contain_text("ft² of deck")
    assert "flagged S" not in page.locator("main").inner_text()
    assert_accessible(page)


def write_the_chapter_and_hand_out_the_projects(page):
    go(page, "Scenarios")
    go(page, "$150M a year")
    pages = PdfReader(export(page, "Asset management plan: bridges")).pages
    chapter = " ".join(" ".join(own.extract_text() for own in pages).split())
    for words in ("of the NHS deck area is Good", "within 10 %", "Risk register"):
        assert words in chapter
    open_tab(page, "Projects")
    with page.expect_download() as projects:
        page.locator("#projects").get_by_role("link", name="Excel").click()
    header, *rows = sheet_rows(projects.value.path())
    assert "Deck (ft²)" in header
    assert len({row[0] for row in rows}) >= 4
    assert "District 4" in {row[header.index("Centre")] for row in rows}


def test_a_state_s_engineer_on_maryland(page, tmp_path):
    files = maryland_files()
    with Product(tmp_path).serving() as link:
        assert link.startswith("http://127.0.0.1:")
        main_job(page, link, files, "5,637 structures, 5,456 of them in service", "150,000,000")
        read_the_state_s_highway_bridges(page)
        write_the_chapter_and_hand_out_the_projects(page)


def test_on_the_services_of_the_compose_file(page, tmp_path):
    files = nbi.saved(nbi.state_files(), tmp_path)
    with deployed(tmp_path) as deployment:
        link, product = deployment.sign_in_link(), deployment.product
        main_job(page, link, files, "60 structures", "2 000 000")
        request = "plan", "--network", "highways", "--budget", 2e6, "--futures", 3000
        alone = product.json(*request)["optimised"]["simulation"]
        product.variables["SHARING_SECONDS"] = "0"
        assert product.json(*request)["optimised"]["simulation"] == alone
        assert all(map(deployment.is_healthy, ["web", "worker", "sweeper"]))
    web, worker = deployment.log("web"), deployment.log("worker")
    assert len(re.findall(r"run_job\S+ succeeded", worker)) >= 3
    assert re.search(r"run_chunk\S+ succeeded", worker)
    assert re.search(r'"kind": "import", "pid": \d+, "state": "done"', worker)
    assert "/new-network/" in {json.loads(line).get("path") for line in web.splitlines()}
    assert link.split("/")[-2] not in web
