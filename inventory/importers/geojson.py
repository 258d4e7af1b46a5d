"""GeoJSON, read as a table of structures or as the lines of a network's roads."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from bridgeapp.ui.formats import number
from inventory.importers import limits
from inventory.importers.checks import squashed
from inventory.importers.positions import WGS84, Projection
from inventory.importers.records import SourceFile
from inventory.importers.sheets import (
    Sheet,
    beyond_limit,
    cell_text,
    decode,
    refusal,
    within_limits,
)

Point = tuple[float, float]
METRE_DECIMALS = 5
"""Of a degree."""
DEGREES, UNPLACED = ("Longitude", "Latitude"), ("X", "Y")
STAND_INS = ({"longitude", "long", "lon", "lng"}, {"latitude", "lat"})
"""The properties that place a feature which has no geometry."""


@contextmanager
def _refusing_faults(file: SourceFile) -> Iterator[None]:
    try:
        yield
    except CellError as error:
        raise refusal(file, str(error)) from error
    except json.JSONDecodeError as error:
        cause = _("this JSON is damaged or cut off, at line %s.") % error.lineno
        raise refusal(file, cause) from error
    except (LookupError, TypeError, AttributeError, ValueError, RecursionError) as error:
        raise refusal(file, _("this JSON is not a GeoJSON collection of features.")) from error


def json_document(file: SourceFile, text: str) -> Any:
    if sum(map(text.count, ",[{")) > limits.JSON_VALUES:
        raise beyond_limit(file, "values", limits.JSON_VALUES, 0)
    with _refusing_faults(file):
        return json.loads(text)


def _features(document: Any) -> tuple[list[dict[str, Any]], int]:
    """Return a document's features, even a lone one, with the EPSG code of their coordinates."""
    crs = str((document.get("crs") or {}).get("properties", {}).get("name", ""))
    code = re.search(r"EPSG\D+(?:[\d.]+\D)?(\d{4,6})$", crs)
    epsg = int(code[1]) if code else WGS84
    if document.keys() & {"coordinates", "geometries"}:
        return [{"geometry": document}], epsg
    is_lone = document.keys() & {"geometry", "properties"} and "features" not in document
    return [document] if is_lone else document["features"], epsg


def _shapes(geometry: dict[str, Any] | None) -> Iterator[dict[str, Any]]:
    if geometry and "geometries" in geometry:
        for part in geometry["geometries"]:
            yield from _shapes(part)
    elif geometry:
        yield geometry


def _points(coordinates: list[Any] | None) -> Iterator[Point]:
    if coordinates and isinstance(coordinates[0], list):
        for part in coordinates:
            yield from _points(part)
    elif coordinates:
        yield float(coordinates[0]), float(coordinates[1])


def middle(points: Sequence[Point], are_degrees: bool) -> Point:
    """Return the middle of the points' bounds, which in degrees may lie across the antimeridian."""
    xs, ys = zip(*points, strict=True)
    is_across = are_degrees and min(xs) < -90 and max(xs) > 90
    xs = tuple(x % 360 for x in xs) if is_across else xs
    x = (min(xs) + max(xs)) / 2
    return x - 360 if is_across and x > 180 + 1e-9 else x, (min(ys) + max(ys)) / 2


def feature_sheet(file: SourceFile, document: Any) -> Sheet:
    """Return a row for each feature: its properties, then the middle of its geometry."""
    with _refusing_faults(file):
        features, epsg = _features(document)
        records = list(map(_properties, features))
        every = [
            [point for shape in shapes for point in _points(shape.get("coordinates"))]
            for shapes in (_shapes(feature.get("geometry")) for feature in features)
        ]
    axes: Sequence[str] = DEGREES
    if epsg != WGS84:
        axes = [f"{axis} (EPSG:{epsg})" for axis in UNPLACED]
    elif all(abs(points[0][1]) > 1000 for points in every if points):
        axes = UNPLACED
    middles = [middle(points, axes == DEGREES) if points else None for points in every]
    return located_sheet(file, "", records, middles, axes)


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    record = dict(feature.get("properties") or {})
    return record if feature.get("id") is None else record | {"Feature id": feature["id"]}


def located_sheet(
    file: SourceFile,
    name: str,
    records: Sequence[dict[str, Any]],
    points: Sequence[Point | None],
    axes: Sequence[str],
) -> Sheet:
    """Return a row for each record, with its point under the headers `axes`."""
    is_located = any(points)
    for record, point in zip(records, points, strict=True):
        if point:
            record.update(zip(axes, point, strict=True))
        elif is_located and axes == DEGREES:
            for axis, names in zip(axes, STAND_INS, strict=True):
                record[axis] = next((record[key] for key in record if squashed(key) in names), None)
    header = list(dict.fromkeys(key for record in records for key in record))
    within_limits(file, [header])
    rows = ([cell_text(record.get(key)) for key in header] for record in records)
    cells = [list(map(cell_text, header)), *within_limits(file, rows)]
    return Sheet(cell_text(name), cells, geometry=tuple(axes) if is_located else ())


def road_lines(file: SourceFile) -> dict[str, Any]:
    """Return the file's lines as one geometry, in degrees. Its other shapes are left out."""
    with _refusing_faults(file):
        features, epsg = _features(json_document(file, decode(file)))
        shapes = [shape for feature in features for shape in _shapes(feature.get("geometry"))]
        lines = [line for shape in shapes for line in _lines(shape) if line]
        if not lines:
            raise refusal(file, _("the file holds no line."))
        if sum(map(len, lines)) > limits.ROAD_POINTS:
            cause = _("the lines have more than the limit of %s points; simplify them.")
            raise refusal(file, cause % number(limits.ROAD_POINTS))
        if epsg != WGS84:
            projection = Projection(epsg)
            lines = [[projection.locate(x, y)[::-1] for x, y in line] for line in lines]
    if not all(abs(x) <= 180 and abs(y) <= 90 for line in lines for x, y in line):
        cause = _("the lines must be in degrees, unless the file names its EPSG system.")
        raise refusal(file, cause)
    rounded = [
        [[round(x, METRE_DECIMALS), round(y, METRE_DECIMALS)] for x, y in line] for line in lines
    ]
    return {"type": "MultiLineString", "coordinates": rounded}


def _lines(shape: dict[str, Any]) -> list[list[Point]]:
    if shape["type"] == "LineString":
        return [list(_points(shape["coordinates"]))]
    if shape["type"] == "MultiLineString":
        return [list(_points(line)) for line in shape["coordinates"]]
    return []
