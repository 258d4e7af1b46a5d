"""The US states and territories by FIPS code, with the limits of their US Census outlines."""

from typing import NamedTuple

MARGIN_DEGREES = 0.1


class State(NamedTuple):
    name: str
    south: float
    north: float
    west: float
    east: float

    def place(self, latitude: float, longitude: float) -> tuple[float, float] | None:
        """Return a position with the signs that NBI leaves out, or None outside this state."""
        latitude = abs(latitude) if self.north > 0 else -abs(latitude)
        longitude = abs(longitude) if self.east > 0 else -abs(longitude)
        inside = (
            self.south - MARGIN_DEGREES <= latitude <= self.north + MARGIN_DEGREES
            and self.west - MARGIN_DEGREES <= longitude <= self.east + MARGIN_DEGREES
        )
        return (round(latitude, 6), round(longitude, 6)) if inside else None


STATES = {
    "01": State("Alabama", 30.22, 35.01, -88.47, -84.89),
    "02": State("Alaska", 51.23, 71.35, -179.14, -129.98),
    "04": State("Arizona", 31.33, 37.00, -114.81, -109.04),
    "05": State("Arkansas", 33.00, 36.50, -94.62, -89.66),
    "06": State("California", 32.53, 42.01, -124.41, -114.13),
    "08": State("Colorado", 36.99, 41.00, -109.06, -102.04),
    "09": State("Connecticut", 40.98, 42.05, -73.73, -71.79),
    "10": State("Delaware", 38.45, 39.84, -75.79, -75.05),
    "11": State("District of Columbia", 38.79, 38.99, -77.12, -76.91),
    "12": State("Florida", 24.51, 31.00, -87.63, -80.03),
    "13": State("Georgia", 30.36, 35.00, -85.61, -80.84),
    "15": State("Hawaii", 18.92, 22.23, -160.25, -154.81),
    "16": State("Idaho", 41.99, 49.00, -117.24, -111.04),
    "17": State("Illinois", 36.97, 42.51, -91.51, -87.49),
    "18": State("Indiana", 37.77, 41.76, -88.10, -84.78),
    "19": State("Iowa", 40.38, 43.50, -96.63, -90.14),
    "20": State("Kansas", 36.99, 40.00, -102.05, -94.59),
    "21": State("Kentucky", 36.50, 39.15, -89.57, -81.97),
    "22": State("Louisiana", 28.93, 33.02, -94.04, -88.82),
    "23": State("Maine", 43.06, 47.46, -71.08, -66.98),
    "24": State("Maryland", 37.92, 39.72, -79.49, -75.05),
    "25": State("Massachusetts", 41.24, 42.89, -73.51, -69.93),
    "26": State("Michigan", 41.70, 48.19, -90.42, -82.42),
    "27": State("Minnesota", 43.50, 49.38, -97.24, -89.49),
    "28": State("Mississippi", 30.18, 35.00, -91.64, -88.10),
    "29": State("Missouri", 36.00, 40.61, -95.77, -89.10),
    "30": State("Montana", 44.36, 49.00, -116.05, -104.04),
    "31": State("Nebraska", 40.00, 43.00, -104.05, -95.31),
    "32": State("Nevada", 35.00, 42.00, -120.01, -114.04),
    "33": State("New Hampshire", 42.70, 45.31, -72.56, -70.70),
    "34": State("New Jersey", 38.93, 41.36, -75.56, -73.89),
    "35": State("New Mexico", 31.33, 37.00, -109.05, -103.00),
    "36": State("New York", 40.50, 45.02, -79.76, -71.86),
    "37": State("North Carolina", 33.85, 36.59, -84.32, -75.46),
    "38": State("North Dakota", 45.93, 49.00, -104.05, -96.56),
    "39": State("Ohio", 38.41, 41.98, -84.82, -80.52),
    "40": State("Oklahoma", 33.62, 37.00, -103.00, -94.43),
    "41": State("Oregon", 41.99, 46.27, -124.55, -116.46),
    "42": State("Pennsylvania", 39.72, 42.27, -80.52, -74.70),
    "44": State("Rhode Island", 41.15, 42.02, -71.86, -71.12),
    "45": State("South Carolina", 32.03, 35.22, -83.35, -78.54),
    "46": State("South Dakota", 42.48, 45.95, -104.06, -96.44),
    "47": State("Tennessee", 34.98, 36.68, -90.31, -81.65),
    "48": State("Texas", 25.84, 36.50, -106.65, -93.52),
    "49": State("Utah", 37.00, 42.00, -114.05, -109.04),
    "50": State("Vermont", 42.73, 45.02, -73.44, -71.49),
    "51": State("Virginia", 36.54, 39.47, -83.68, -75.24),
    "53": State("Washington", 45.54, 49.00, -124.73, -116.92),
    "54": State("West Virginia", 37.20, 40.64, -82.64, -77.72),
    "55": State("Wisconsin", 42.49, 47.08, -92.89, -86.82),
    "56": State("Wyoming", 41.00, 45.01, -111.06, -104.05),
    "60": State("American Samoa", -14.37, -14.16, -170.85, -169.42),
    "66": State("Guam", 13.25, 13.65, 144.62, 144.96),
    "69": State("Northern Mariana Islands", 14.11, 18.81, 145.12, 146.08),
    "72": State("Puerto Rico", 17.91, 18.52, -67.94, -65.22),
    "78": State("US Virgin Islands", 17.68, 18.38, -65.08, -64.58),
}
STATE_CODES = {state.name.replace(" ", "").lower(): code for code, state in STATES.items()}
