"""A manager's week on the example: linked views, a reason for red, an override and a sheet."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_main_job import go
from tests.support.product import Product

pytestmark = pytest.mark.standalone

MAPPED = "map => map.data.flatMap(trace => trace.customdata ?? [])"


def test_a_cell_the_map_and_the_table_agree(page, tmp_path):
    with Product(tmp_path).serving("demo") as link:
        page.goto(link)
        page.get_by_role("link", name="Alpine motorways").click()
        go(page, "Risk")
        chart = page.locator("#map-1[data-drawn]")
        chart.evaluate("map => { window.samePage = true }")
        page.get_by_label("Year", exact=True).press("End")
        expect(page.locator(".answer")).to_contain_text("In 2035")

        bar = page.locator("#over-the-years .trace.bars").nth(1).locator(".point").last
        bar.click(force=True, position={"x": 5, "y": 5})
        expect(page.locator("#table-risk tbody tr").first).to_contain_text("Moderate")

        cell = next(
            each
            for each in page.locator("#grid-1 .matrix a").all()
            if 2 <= int(each.inner_text()) <= 20
        )
        count = int(cell.inner_text())
        cell.press("Enter")
        expect(page.locator("#table-risk tbody tr")).to_have_count(count)
        page.wait_for_function(
            f"() => ({MAPPED})(document.querySelector('#map-1')).length === {count}"
        )
        links = page.locator("#table-risk tbody a").evaluate_all(
            "links => links.map(each => each.pathname)"
        )
        assert sorted(chart.evaluate(MAPPED)) == sorted(int(each.split("/")[-2]) for each in links)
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
        with page.expect_download() as download:
            go(page, "Sheet")
        assert download.value.path().read_bytes().startswith(b"%PDF")
