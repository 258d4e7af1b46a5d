"""The invented crossing on which a new study opens; Requena and Juan (1983) give no example."""

from django.utils.translation import gettext as _

from scenarios.questions.schema import Values

MILLION = 1_000_000
MEAN_LENGTH_M = 150
TELLING_COLUMNS = {
    "vessels": ("transits", "length_m", "tonnes"),
    "piers": ("width_m", "resistance_mn", "cost"),
}
"""A row that keeps the example's values in these has not been entered."""


def _rows(columns: str, *rows: tuple[object, ...]) -> list[Values]:
    return [dict(zip(columns.split(), row, strict=True)) for row in rows]


def tables() -> dict[str, list[Values]]:
    first, second, third = (_("Pier %(number)s") % {"number": each} for each in (1, 2, 3))
    return {
        "vessels": _rows(
            "name hull transits length_m beam_m tonnes speed_m_s keel_pct",
            (_("Ships"), "ship", 1500, 180, 28, 30_000, 5, None),
            (_("Barges"), "barge", 2500, 120, 10.7, 3600, 3, 50),
        ),
        "piers": _rows(
            "name offset_m width_m resistance_mn cost years destructive_pct geometric_pct",
            (first, 100, 12, 40, 30 * MILLION, 2, 30, None),
            (second, 250, 8, 6, 15 * MILLION, 1, 40, None),
            (third, 600, 8, 6, 8 * MILLION, 0.5, 20, None),
        ),
        "barriers": _rows(
            "name pier stopped_pct installation upkeep repair",
            (_("Island"), first, 90, 6 * MILLION, 60_000, 1_500_000),
            (_("Fender"), second, 80, 4 * MILLION, 40_000, 1_000_000),
            (_("Fender"), third, 80, 3 * MILLION, 30_000, 500_000),
        ),
        "ranges": _rows("low_pct high_pct", (50, 150), (80, 120), (50, 150)),
    }


def keeps_rows(inputs: Values, table: str) -> bool:
    """Whether any row is still the example's, whatever it is now called."""
    columns = TELLING_COLUMNS.get(table, ("stopped_pct", "installation"))
    invented = [[row[key] for key in columns] for row in tables()[table]]
    return any([row[key] for key in columns] in invented for row in inputs[table])
