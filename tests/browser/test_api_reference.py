"""A new token, tried in the API's reference under the content security policy."""

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.support.product import Product

pytestmark = pytest.mark.standalone


@pytest.mark.long
def test_a_new_token_works_in_the_reference(page, tmp_path):
    with Product(tmp_path).serving() as link:
        page.goto(link)
        page.get_by_role("link", name="API tokens").click()
        page.get_by_label("Name").fill("QGIS")
        page.get_by_role("button", name="Create the token").click()
        token = page.inner_text("code")
        assert_accessible(page)
        page.get_by_role("link", name="API reference").click()
        page.click("button.authorize")
        page.fill(".modal-ux input", token)
        page.click(".modal-ux button.authorize")
        page.click(".btn-done")
        for text in ("List Networks", "Try it out", "Execute"):
            page.get_by_text(text, exact=True).click()
        expect(page.locator(".live-responses-table")).to_contain_text('"count": 0')
