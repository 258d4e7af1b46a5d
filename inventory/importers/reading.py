"""From files to batches of checked records. Nothing is stored here."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.importers.catalogue import Catalogue
from inventory.importers.checks import squashed
from inventory.importers.field_sheet import is_field_sheet, read_fields
from inventory.importers.formats import read_sheets
from inventory.importers.headers import Headers
from inventory.importers.mapping import Instructions, Mapping
from inventory.importers.nbi import snbi, yearly
from inventory.importers.records import FileBatch, SourceFile
from inventory.importers.scale_sheet import is_scale_sheet, read_scales
from inventory.importers.sheets import check_size, refusal
from inventory.importers.table import map_sheet, read_table
from inventory.importers.targets import NUMBER, is_perimeter_target

ABOUT_THE_FILE = re.compile("legend|notice|readme|lisezmoi|aide|help|instructions")
OPTIONS = {
    "columns": "--column HEADER=TARGET, --mapping FILE",
    "x_axis": "--x-axis easting|northing",
    "scale": "--scale CODE",
    "date_order": "--date-order dmy|mdy|ymd",
    "decimal_mark": "--decimal-mark .|,",
    "epsg": "--epsg CODE",
    "chloride_unit": "--chloride-unit concrete|cement|kg_m3",
    "inspected_on": "--date YYYY-MM-DD",
}
"""The option of `load` that answers each question."""


def read_file(
    file: SourceFile,
    network: Network | None = None,
    instructions: Instructions | None = None,
    may_be_blank: bool = False,
) -> FileBatch:
    """Read a file into checked records.

    `may_be_blank` lets a header alone pass, as one of an export's several files may be.
    """
    instructions = instructions or Instructions()
    batch = FileBatch(file)
    check_size(file.name, len(file.content))
    if snbi.is_snbi(file):
        snbi.read_snbi(batch)
        return batch
    sheets = read_sheets(file, batch.notices)
    decided = {mapping.sheet for mapping in instructions.mappings}
    for sheet in sheets:
        start = yearly.find_header(sheet, batch.notices)
        if start is not None and sheet.name not in decided:
            own_fields = network.own_fields.filter(is_removed=False) if network else []
            yearly.read_nbi(batch, sheet, start, own_fields)
            others = [other.name for other in sheets if other is not sheet]
            batch.notices += [_("The sheet “%s” is left out.") % name for name in others]
            return batch

    scales = [
        scale for sheet in filter(is_scale_sheet, sheets) for scale in read_scales(file, sheet)
    ]
    fields = [
        field for sheet in filter(is_field_sheet, sheets) for field in read_fields(file, sheet)
    ]
    catalogue = Catalogue(network, [*instructions.scales, *scales], fields)
    remembered = _remembered(network, Headers(catalogue)) if network else []
    tables = [
        (sheet, *map_sheet(sheet, catalogue, instructions, remembered))
        for sheet in sheets
        if not is_scale_sheet(sheet) and not is_field_sheet(sheet)
    ]
    is_template = may_be_blank and any(
        NUMBER in mapping.columns.values() for _sheet, _layout, mapping, _doubt in tables
    )
    if not is_template and not any(layout.rows for _sheet, layout, *_rest in tables):
        raise refusal(file, _("the file has no row of data under a header."))
    usable = {
        sheet.name
        for sheet, layout, mapping, _doubt in tables
        if layout.rows
        and NUMBER in mapping.columns.values()
        and not ABOUT_THE_FILE.match(squashed(sheet.name))
    }
    for sheet, layout, mapping, doubt in tables:
        if sheet.name not in decided:
            mapping.skip = not layout.rows or (bool(usable) and sheet.name not in usable)
        if mapping.skip and layout.rows:
            batch.notices.append(_("The sheet “%s” is left out.") % sheet.name)
        read_table(batch, sheet, layout, mapping, doubt, catalogue)
    return batch


def _remembered(network: Network, headers: Headers) -> list[Mapping]:
    """Return the saved mappings, less the unread columns that a field added since could take."""
    mappings = []
    for saved in network.saved_mappings.all():
        columns = {
            header: target
            for header, target in saved.mapping["columns"].items()
            if target
            or set(filter(is_perimeter_target, headers.meanings(header))) <= {*saved.offered}
        }
        mappings.append(Mapping(**saved.mapping | {"columns": columns}))
    return mappings


def require_storable(batches: Sequence[FileBatch], skip_bad_rows: bool) -> None:
    """Refuse open questions and, unless only the good rows are wanted, any fault."""
    questions = [
        f"{batch.file.name}: {text} ({OPTIONS[name]})"
        for batch in batches
        for survey in batch.surveys
        for name, text in survey["questions"].items()
    ]
    if questions:
        raise UserError(_("Nothing was stored. %s") % questions[0], questions[1:])
    faults = [
        fault.describe(batch.file.name)
        for batch in batches
        for fault in batch.faults
        if fault.blocks
    ]
    if faults and not skip_bad_rows:
        message = ngettext(
            "Nothing was stored, because of %(count)s fault: %(first)s",
            "Nothing was stored, because of %(count)s faults. The first: %(first)s",
            len(faults),
        )
        raise UserError(message % {"count": len(faults), "first": faults[0]}, faults[1:] and faults)
