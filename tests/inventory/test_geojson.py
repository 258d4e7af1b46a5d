"""GeoJSON as mapping programs save it."""

import json

import pytest

from bridgeapp.errors import UserError
from inventory.importers import limits
from inventory.importers.geojson import road_lines
from inventory.importers.records import SourceFile
from tests.support.tables import said

LINE = {"type": "LineString", "coordinates": [[3, 46.5], [3.2, 46.7]]}
POINT = {"type": "Point", "coordinates": [3.1, 46.6]}
MIXED = {"type": "GeometryCollection", "geometries": [POINT, LINE]}


def feature(geometry):
    return {"type": "Feature", "properties": {"id": "Isère"}, "geometry": geometry}


def collection(*geometries, epsg=None):
    crs = epsg and {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{epsg}"}}
    return {"type": "FeatureCollection", "crs": crs, "features": list(map(feature, geometries))}


def saved(document, encoding="utf-8"):
    return SourceFile("map.geojson", json.dumps(document, ensure_ascii=False).encode(encoding))


@pytest.mark.parametrize(
    "file",
    [
        saved(collection(None, POINT, LINE, {"type": "LineString", "coordinates": []})),
        saved(collection(LINE), "cp1252"),
        saved(collection(LINE), "utf-16"),
        saved(collection(MIXED)),
        saved(feature(LINE)),
        saved({"type": "MultiLineString", "coordinates": [LINE["coordinates"]]}),
    ],
)
def test_roads_are_the_same_however_they_are_saved(file):
    assert road_lines(file)["coordinates"] == [LINE["coordinates"]]


def test_projected_roads_become_degrees():
    at_the_origin_of_lambert_93 = {"type": "LineString", "coordinates": [[700_000, 6_600_000]]}
    file = saved(collection(at_the_origin_of_lambert_93, epsg=2154))
    assert road_lines(file)["coordinates"] == [[[3, 46.5]]]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (collection(POINT), "no line"),
        (collection(LINE, epsg=2154), "outside the area"),
        (collection(LINE, epsg=999999), "not a known coordinate system"),
        (collection(LINE, LINE), "limit of 3 points"),
        ([LINE], "not a GeoJSON"),
    ],
)
def test_unusable_roads_are_refused_with_the_cause(monkeypatch, document, cause):
    monkeypatch.setattr(limits, "ROAD_POINTS", 3)
    with pytest.raises(UserError, match=cause):
        road_lines(saved(document))


def test_a_structure_drawn_as_several_shapes_is_at_their_middle():
    structure = said(saved(collection(MIXED)))["Isère", "structure"]
    assert (structure["longitude"], structure["latitude"]) == pytest.approx((3.1, 46.6))
