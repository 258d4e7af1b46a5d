"""Telling a file's format from its content, and reading it as sheets."""

import re

from django.utils.translation import gettext as _

from inventory.importers import archives, layers, workbooks
from inventory.importers.geojson import feature_sheet, json_document
from inventory.importers.nbi import elements
from inventory.importers.nbi.fixed_width import fixed_width_sheet, is_fixed_width
from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, decode, delimited_sheet, refusal

JSON_START = re.compile(r"\s*(\{|\[\s*[{\]])")


def read_sheets(file: SourceFile, notices: list[str]) -> list[Sheet]:
    """Return the sheets that hold anything. The name's extension is not trusted."""
    if file.content.startswith(layers.SQLITE):
        sheets = layers.geopackage_sheets(file, notices)
    elif file.content.startswith(workbooks.OLE):
        sheets = workbooks.xls_sheets(file, notices)
    elif not file.content.startswith(archives.ZIP):
        sheets = _text_sheets(file, decode(file))
    elif archives.holds_shapefile(file):
        sheets = layers.shapefile_sheets(file, notices)
    else:
        sheets = workbooks.zipped_sheets(file, notices)
    sheets = [sheet for sheet in sheets if any(cell.strip() for row in sheet.rows for cell in row)]
    if not sheets:
        raise refusal(file, _("the file is empty."))
    return sheets


def _text_sheets(file: SourceFile, text: str) -> list[Sheet]:
    if JSON_START.match(text):
        return [feature_sheet(file, json_document(file, text))]
    if text[:1000].lstrip().startswith("<"):
        if elements.ROOT.search(text[:5000]):
            return [elements.element_sheet(file, text)]
        if layers.KML.search(text[:5000]):
            return layers.kml_sheets(file, text)
        raise refusal(file, _("this is a web page or XML; save it as CSV or XLSX."))
    return [fixed_width_sheet(file, text) if is_fixed_width(text) else delimited_sheet(file, text)]
