"""What a user does on any page."""

from python_calamine import CalamineWorkbook


def go(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def download(page, name):
    """Follows a link to a file, and returns its path."""
    with page.expect_download() as started:
        go(page, name)
    return started.value.path()


def export(page, name):
    """Takes a file from the Export menu. A job builds a paper, which has a page of its own."""
    address = page.url
    page.get_by_text("Export", exact=True).click()
    with page.expect_download() as started:
        page.locator(".menu").get_by_text(name, exact=True).click()
    path = started.value.path()
    page.goto(address)
    return path


def sheet_rows(path):
    """Of a workbook's first sheet."""
    with path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
