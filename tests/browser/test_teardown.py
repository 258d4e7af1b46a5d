"""The end of a browser test, where a page may still be asking its server about a job."""

import pytest

from tests.support.product import Product

pytestmark = [pytest.mark.standalone, pytest.mark.long]


def test_a_page_that_polls_is_closed_before_its_server_stops(page, tmp_path):
    with Product(tmp_path).serving() as link:
        page.goto(link)
        with page.expect_response("**/healthz"):
            page.evaluate("setInterval(() => fetch('/healthz'), 20)")
    assert page.is_closed()
