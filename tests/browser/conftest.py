from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import servers
from tests.support.needs import program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PATIENCE_MS = 360_000
SUPERSEDED = ("htmx:sendAbort", "htmx:afterRequest")
"""htmx logs these when a control is moved again before the server has answered."""
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture
def chromium_flags():
    return ["--enable-unsafe-swiftshader"]


@pytest.fixture
def locale():
    return "en-US"


@pytest.fixture
def page(chromium_flags, locale):
    """A page that fails its test on a console error, or on a request to any other host."""
    problems = []

    def check_host(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname != "127.0.0.1":
            problems.append(f"outside request: {request.url}")

    def check_message(message):
        if message.type == "error" and not message.text.startswith(SUPERSEDED):
            problems.append(message.text)

    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET + chromium_flags)
        page = browser.new_page(viewport={"width": 1366, "height": 850}, locale=locale)
        page.locale = locale
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", check_host)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", check_message)
        page.on("dialog", lambda dialog: dialog.accept())
        servers.OPEN_BROWSERS.append(browser)
        yield page
        servers.close_browsers()
    assert not problems
