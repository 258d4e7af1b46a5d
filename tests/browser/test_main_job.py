"""From an empty installation to a works programme, in a browser alone."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import go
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
    page.get_by_label("Futures simulated").fill("100")
    page.get_by_role("button", name="Compute the programme").click()
    expect(page.locator(".answer")).to_contain_text("of deck area rated Poor")
    legend = page.locator("#risk [data-chart]").locator(".legendtext")
    expect(legend).to_have_text(["No works", "Worst first", "Benefit/cost", "Optimised"])
    expect(page.locator("#table-projects tbody tr").first).to_contain_text("$")


def test_embedded_on_maryland(page, tmp_path):
    files = maryland_files()
    with Product(tmp_path).serving() as link:
        assert link.startswith("http://127.0.0.1:")
        main_job(page, link, files, "5,637 structures, 5,456 of them in service", "150,000,000")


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
    assert '"kind": "import", "state": "done"' in worker
    assert "/new-network/" in {json.loads(line).get("path") for line in web.splitlines()}
    assert link.split("/")[-2] not in web
