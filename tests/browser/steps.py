"""What a user does on any page. Names are given in English, and sought in the page's language."""

from django.utils import translation
from python_calamine import CalamineWorkbook


def fr(message):
    with translation.override("fr"):
        return translation.gettext(message)


def named(page, message):
    return fr(message) if page.locale == "fr-FR" else message


def go(page, name):
    page.get_by_role("link", name=named(page, name), exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=named(page, name), exact=True).first.click()


def open_tab(page, name):
    page.wait_for_load_state()
    page.get_by_role("tab", name=named(page, name), exact=True).click()


def unfold(page, title):
    page.locator("details:not([open]) > summary", has_text=named(page, title)).first.click()


def field(page, label):
    return page.get_by_label(named(page, label), exact=True).first


def download(page, name):
    """Follows a link to a file, and returns its path."""
    with page.expect_download() as started:
        go(page, name)
    return started.value.path()


def export(page, name, extension="PDF"):
    """Takes a file from the Export menu. A job builds a paper, which has a page of its own."""
    address, label = page.url, named(page, name) + (f" ({extension})" if extension else "")
    page.get_by_text(named(page, "Export"), exact=True).click()
    with page.expect_download() as started:
        page.locator(".menu").get_by_text(label, exact=True).click()
    path = started.value.path()
    page.goto(address)
    return path


def sheet_rows(path):
    """Of a workbook's first sheet."""
    with path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
