"""Projected coordinates turned into latitude and longitude."""

import re

import pyproj
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.importers.checks import squashed

WGS84, LAMBERT_93 = 4326, 2154
MARGIN_DEGREES = 1
KM_A_DEGREE = 111.2


def epsg_in_header(header: str) -> int | None:
    if code := re.search(r"epsg(\d{4,6})", squashed(header)):
        return int(code[1])
    return LAMBERT_93 if re.search("lambert93|l93", squashed(header)) else None


class Projection:
    def __init__(self, epsg: int) -> None:
        try:
            self._crs = pyproj.CRS.from_epsg(epsg)
            self._transformer = pyproj.Transformer.from_crs(self._crs, WGS84, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise CellError(_("EPSG:%s is not a known coordinate system.") % epsg) from error
        area = self._crs.area_of_use
        self._bounds = area.bounds if area else (-180, -90, 180, 90)

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """Return the latitude and longitude of a projected point.

        Swapped axes transform without complaint, so the result must lie in the system's area.
        """
        longitude, latitude = self._transformer.transform(x, y)
        west, south, east, north = self._bounds
        width = (east - west) % 360 or 360
        across = (longitude - west + MARGIN_DEGREES) % 360 <= width + 2 * MARGIN_DEGREES
        if not (across and south - MARGIN_DEGREES <= latitude <= north + MARGIN_DEGREES):
            raise CellError(_("outside the area of %s; are X and Y swapped?") % self._crs.name)
        return round(latitude, 7), round(longitude, 7)
