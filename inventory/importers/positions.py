"""Projected coordinates turned into latitude and longitude."""

import re

import pyproj
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.importers.checks import squashed

WGS84, LAMBERT_93 = 4326, 2154
MARGIN_DEGREES = 1
ZONE_MARGIN_DEGREES = 18
"""Owners use one zone for a whole country, as far as three zones from its own."""
ZONE = re.compile(r"zone|CC\d\d", re.IGNORECASE)
KM_A_DEGREE = 111.2
X_AXES = ("easting", "northing")


def epsg_in_header(header: str) -> int | None:
    if code := re.search(r"epsg(\d{4,6})", squashed(header)):
        return int(code[1])
    return LAMBERT_93 if re.search("lambert93|lamb93|l93", squashed(header)) else None


class Projection:
    def __init__(self, epsg: int) -> None:
        try:
            self._crs = pyproj.CRS.from_epsg(epsg)
            self._transformer = pyproj.Transformer.from_crs(self._crs, WGS84, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise CellError(_("EPSG:%s is not a known coordinate system.") % epsg) from error
        area = self._crs.area_of_use
        self._bounds = area.bounds if area else (-180, -90, 180, 90)
        self.name = self._crs.name

    @property
    def starts_with_northing(self) -> bool:
        """Say whether surveyors call the northing X in this system, where a GIS does not."""
        return self._crs.is_projected and self._crs.axis_info[0].direction == "north"

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """Return the latitude and longitude of an easting and a northing.

        Swapped axes transform without complaint, so the result must lie in the system's area or,
        for a zone, near it and nearer than the swapped point would.
        """
        longitude, latitude = self._transformer.transform(x, y)
        if not self._covers(longitude, latitude, MARGIN_DEGREES) and (
            not ZONE.search(self.name)
            or not self._covers(longitude, latitude, ZONE_MARGIN_DEGREES)
            or self._covers(*self._transformer.transform(y, x)[:2], MARGIN_DEGREES)
        ):
            raise CellError(_("outside the area of %s; are X and Y swapped?") % self.name)
        return round(latitude, 7), round(longitude, 7)

    def _covers(self, longitude: float, latitude: float, margin: float) -> bool:
        west, south, east, north = self._bounds
        width = (east - west) % 360 or 360
        across = (longitude - west + margin) % 360 <= width + 2 * margin
        return bool(across and south - margin <= latitude <= north + margin)
