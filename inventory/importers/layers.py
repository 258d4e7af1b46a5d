"""GeoPackage, zipped Shapefile and KML are read through GDAL, as a sheet for each layer."""

import math
import re
import shutil
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import pyproj
from django.utils.translation import gettext as _

from inventory.importers import archives, limits
from inventory.importers.geojson import DEGREES, UNPLACED, located_sheet, middle
from inventory.importers.positions import WGS84
from inventory.importers.records import SourceFile
from inventory.importers.sheets import Sheet, beyond_limit, refusal

SQLITE = b"SQLite format 3\0"
KML = re.compile(r"<(\w+:)?kml\b")
DRIVERS = {"GPKG", "ESRI Shapefile", "LIBKML"}
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
KML_DISPLAY_FIELDS = {
    *("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility"),
    *("drawOrder", "icon", "snippet"),
}


@cache
def _gdal() -> Any:
    """Return the library with only the drivers meant, as others can name files and addresses."""
    import pyogrio.raw  # slow to import, and needed only here

    others = ",".join(pyogrio.list_drivers().keys() - DRIVERS)
    pyogrio.set_gdal_config_options({"GDAL_SKIP": others})
    pyogrio._ogr._register_drivers()
    return pyogrio


@contextmanager
def _folder(file: SourceFile) -> Iterator[Path]:
    """Yield a folder for GDAL to read from, and turn its errors into a refusal."""
    errors = _gdal().errors
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield Path(folder)
        except (
            *(errors.DataSourceError, errors.DataLayerError, sqlite3.Error, ValueError),
            pyproj.exceptions.ProjError,
        ) as error:
            cause = _("this GIS file is damaged, cut off, or lacks one of its parts.")
            raise refusal(file, cause) from error


def geopackage_sheets(file: SourceFile, notices: list[str]) -> list[Sheet]:
    with _folder(file) as folder:
        path = folder / "layers.gpkg"
        path.write_bytes(file.content)
        with closing(sqlite3.connect(path)) as database:
            query = "SELECT lower(name) FROM sqlite_master WHERE type = 'table'"
            tables = {name for (name,) in database.execute(query)} - {"layer_styles"}
        sheets = []
        for name, _shape in _gdal().list_layers(path):
            # A view is a query, which could run without end.
            if name.lower() in tables:
                sheets.append(_layer_sheet(file, path, name, name))
            else:
                notices.append(_("The sheet “%s” is left out.") % name)
        return sheets


def shapefile_sheets(file: SourceFile, notices: list[str]) -> list[Sheet]:
    with archives.opened(file) as archive, _folder(file) as folder:
        members = archives.members(archive)
        stems = [path.with_suffix("") for path in members if path.suffix.lower() == ".shp"]
        left_out = []
        for path, info in members.items():
            if not any(path.name.startswith(f"{stem.name}.") for stem in stems):
                left_out.append(str(path))
            elif path.suffix.lower() in SHAPEFILE_PARTS and path.with_suffix("") in stems:
                part = folder / f"{stems.index(path.with_suffix(''))}{path.suffix.lower()}"
                with archive.open(info) as source, part.open("wb") as copy:
                    shutil.copyfileobj(source, copy)
        notices += archives.left_out_notice(left_out)
        if not all((folder / f"{place}.dbf").exists() for place in range(len(stems))):
            raise ValueError(".dbf")
        return [
            _layer_sheet(file, folder / f"{place}.shp", None, stem.name)
            for place, stem in enumerate(stems)
        ]


def kml_sheets(file: SourceFile, text: str) -> list[Sheet]:
    """Return a sheet for each folder of placemarks."""
    if text.count("<") > limits.JSON_VALUES // 2:
        raise beyond_limit(file, "values", limits.JSON_VALUES // 2, 0)
    with _folder(file) as folder:
        path = folder / "KML.kml"
        path.write_text(re.sub(r"^\s*<\?xml[^>]*>", "", text), encoding="utf-8")
        return [
            _layer_sheet(file, path, place, name, KML_DISPLAY_FIELDS)
            for place, (name, _shape) in enumerate(_gdal().list_layers(path))
        ]


def _layer_sheet(
    file: SourceFile, path: Path, layer: str | int | None, name: str, unread: Any = ()
) -> Sheet:
    gdal, most = _gdal(), limits.ROWS + 1
    info = gdal.read_info(path, layer=layer, force_feature_count=True)
    if info["features"] * len(info["fields"]) > limits.CELLS:
        raise beyond_limit(file, "cells", limits.CELLS, 0)
    meta, _ids, _shapes, columns = gdal.raw.read(
        path, layer=layer, read_geometry=False, max_features=most, datetime_as_string=True
    )
    fields = {
        field: list(map(_value, column.tolist(), [column.dtype.itemsize] * len(column)))
        for field, column in zip(meta["fields"], columns, strict=True)
        if field not in unread
    }
    count = min(info["features"], most)
    points: list[tuple[float, float] | None] = [None] * count
    if info["geometry_type"] and count:
        bounds = gdal.read_bounds(path, layer=layer, max_features=most)[1].T.tolist()
        points = _middles(bounds, info["crs"])
    records = [{field: values[row] for field, values in fields.items()} for row in range(count)]
    return located_sheet(file, name, records, points, DEGREES if info["crs"] else UNPLACED)


def _value(value: Any, size: int) -> Any:
    """Return a field's value as its owner sees it, without NaN, bytes or rounding noise."""
    if isinstance(value, float):
        return None if math.isnan(value) else float(f"{value:.7g}") if size == 4 else value
    return None if isinstance(value, bytes) else value


def _middles(bounds: list[list[float]], crs: str | None) -> list[tuple[float, float] | None]:
    """Return the middle of each feature's bounds, in degrees if the layer names its system."""
    system = pyproj.CRS(crs or WGS84)
    to_degrees = pyproj.Transformer.from_crs(system, WGS84, always_xy=True).transform
    points = []
    for west, south, east, north in bounds:
        point = middle([(west, south), (east, north)], bool(crs) and system.is_geographic)
        point = to_degrees(*point) if crs else point
        is_placed = all(map(math.isfinite, point)) and any((west, south, east, north))
        points.append(point if is_placed else None)
    return [point and (round(point[0], 7), round(point[1], 7)) for point in points]
