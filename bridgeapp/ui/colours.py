"""Each grade, band and programme has one colour, on scales safe for colour-blind readers."""

from functools import cache

import numpy as np

INK = "#1b2838"
MUTED = "#5b6878"
GRID = "#e4e8ee"
ACCENT = "#1f5fa8"
UNKNOWN = "#a9b1bc"

BANDS = ("#4575b4", "#a6cee3", "#fdb863", "#c4221c")
SERIES = (
    "#1f5fa8",
    "#d98324",
    "#2a9d8f",
    "#8e5ea2",
    "#6b7785",
    "#b5495b",
    "#5f8f29",
    "#3aa6d9",
    "#8a6a3b",
)
PROGRAMMES = {
    "no_works": "#6b7785",
    "ranking": "#d98324",
    "benefit_cost": "#2a9d8f",
    "optimised": ACCENT,
}
SPEND = (ACCENT, "#7cc7bc", UNKNOWN)
"""These are the colours of corrective works, preventive works and set-ups."""
WORK_TYPES = {
    "maintenance": "#93cfc6",
    "preservation": "#1f8a7d",
    "rehabilitation": ACCENT,
    "replacement": "#4a2468",
}
RESERVE = "#e0a030"

GRADE_STOPS = {1: "#01665e", 1.7: "#7cc7bc", 2.4: "#ecd9a5", 3.3: "#cf8f3a", 4: "#6b3006"}


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


@cache
def grade_colour(indicator: float) -> str:
    """Grades of any scale take their colour from their indicator."""
    channels = np.array([_channels(colour) for colour in GRADE_STOPS.values()]).T
    mixed = [round(np.interp(indicator, list(GRADE_STOPS), channel)) for channel in channels]
    return "#" + bytes(mixed).hex()


def text_on(colour: str) -> str:
    """Return black or white, whichever contrasts more with this background."""
    luminance = np.dot((np.array(_channels(colour)) / 255) ** 2.2, [0.2126, 0.7152, 0.0722])
    return "#000000" if luminance > 0.18 else "#ffffff"


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = _channels(colour)
    return f"rgba({red},{green},{blue},{opacity})"
