"""Zip archives are opened within limits, and their tables unpacked."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from inventory.importers import limits
from inventory.importers.records import SourceFile
from inventory.importers.sheets import check_size, refusal

ZIP = b"PK\x03\x04"
WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype", "content.xml", "xl/workbook.xml"}
TABLES = {
    *(".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods"),
    *(".json", ".geojson", ".gpkg", ".kml", ".xml"),
}
DOCUMENTATION = ("readme", "lisezmoi", "licen")


def damaged(file: SourceFile) -> Exception:
    cause = _("this workbook or archive is damaged, cut off, or protected by a password.")
    return refusal(file, cause)


@contextmanager
def opened(file: SourceFile) -> Iterator[zipfile.ZipFile]:
    """Yield the archive, unless it is damaged or would unzip beyond the limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNZIPPED_BYTES:
                cause = _("unzipped, the file is larger than the limit of %s MB.")
                raise refusal(file, cause % (limits.UNZIPPED_BYTES // 2**20))
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise damaged(file) from error


def members(archive: zipfile.ZipFile) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """Return an archive's files, less the hidden ones that an operating system adds."""
    paths = {PurePosixPath(info.filename): info for info in archive.infolist() if not info.is_dir()}
    return {
        path: info
        for path, info in paths.items()
        if not path.name.startswith((".", "~$")) and "__MACOSX" not in path.parts
    }


def holds_shapefile(file: SourceFile) -> bool:
    with opened(file) as archive:
        return any(path.suffix.lower() == ".shp" for path in members(archive))


def left_out_notice(names: list[str]) -> list[str]:
    notice = _("Files of the archive that are not read: %s.")
    return [notice % ", ".join(names[:20])] if names else []


def unpacked(file: SourceFile, notices: list[str]) -> list[SourceFile]:
    """Return the tables of an archive, each as a file of its own, or else the file itself."""
    if not file.content.startswith(ZIP) or holds_shapefile(file):
        return [file]
    with opened(file) as archive:
        if WORKBOOK_PARTS & {*archive.namelist()}:
            return [file]
        every = members(archive)
        tables = {
            path: info
            for path, info in every.items()
            if path.suffix.lower() in TABLES and not path.name.lower().startswith(DOCUMENTATION)
        }
        if not 0 < len(tables) <= limits.FILES:
            raise refusal(file, _("an archive must hold from 1 to %s tables.") % limits.FILES)
        for path, info in tables.items():
            check_size(f"{file.name}/{path}", info.file_size)
        notices += left_out_notice([str(path) for path in every if path not in tables])
        return [
            SourceFile(f"{file.name}/{path}"[-255:], archive.read(info))
            for path, info in sorted(tables.items())
        ]
