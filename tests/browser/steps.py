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
    page.get_by_text("Export", exact=True).click()
    return download(page, name)


def sheet_rows(path):
    """Of a workbook's first sheet."""
    with path.open("rb") as file:
        return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
