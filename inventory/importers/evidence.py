"""A column's values say whether it could be what its header suggests."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from bridgeapp.errors import CellError
from inventory.importers import dates, measures, words
from inventory.importers.catalogue import CLASSES, NOT_GRADED, Catalogue, is_grade_of
from inventory.importers.checks import squashed
from inventory.importers.nbi import cells, items
from inventory.importers.targets import BOTH_COORDINATES, DATE, NUMBER, is_grade
from inventory.presets import iqoa, nbi

MOST = 0.7
ONLY_IN_IQOA = re.compile(r"2\s*E\b|3\s*U\b|[123][EU]?\s*S$", re.IGNORECASE)
WORDS_BY_TARGET = {
    "structure.type": words.STRUCTURE_TYPES,
    "inspection.type": words.INSPECTION_TYPES,
}
FIRST_USUAL_INSPECTION = "1990"
CONDITION_WORDS = re.compile(r"bon|moyen|mauvais|mediocre|correct|degrade|good|fair|poor|satisf")


def stated(samples: Sequence[str]) -> list[str]:
    return [
        text
        for text in samples
        if not words.is_nothing(text)
        and text.upper() not in NOT_GRADED
        and squashed(text) not in words.UNKNOWN
    ]


def mostly(samples: Sequence[str], test: Callable[[str], Any]) -> bool:
    """Say whether most of a column's stated values pass a test, which may raise for one."""

    def passes(text: str) -> bool:
        try:
            return bool(test(text))
        except CellError:
            return False

    texts = stated(samples)
    passing = set(filter(passes, set(texts)))
    return sum(text in passing for text in texts) >= MOST * len(texts)


def shows_iqoa(samples: Sequence[str]) -> bool:
    return any(map(ONLY_IN_IQOA.match, samples)) and fits_iqoa(samples)


def fits_iqoa(samples: Sequence[str]) -> bool:
    return mostly(samples, lambda text: is_grade_of(text, iqoa.SCALE))


def holds_classes(samples: Sequence[str]) -> bool:
    return bool(stated(samples)) and mostly(samples, lambda text: text.upper() in CLASSES)


def holds_grades(samples: Sequence[str], catalogue: Catalogue) -> bool:
    scales = [scale for scale in catalogue.scales.values() if scale.grades_structures]
    return any(mostly(samples, partial(is_grade_of, scale=scale)) for scale in scales)


def holds_ratings(samples: Sequence[str]) -> bool:
    return fits_iqoa(samples) or mostly(samples, partial(is_grade_of, scale=nbi.SCALE))


def holds_labelled_ratings(samples: Sequence[str]) -> bool:
    return mostly(
        samples,
        lambda text: re.search(r"\b(good|fair|poor|satisfactory)\b", text, re.I) and len(text) < 30,
    )


def could_be_grades(samples: Sequence[str]) -> bool:
    """Say whether values could be the grades of a scale that is not defined yet."""
    return bool(stated(samples)) and mostly(
        samples,
        lambda text: (
            re.fullmatch(r"\d{1,3}([.,]\d+)?|[A-F]|[IV]{1,3}", text)
            or CONDITION_WORDS.search(squashed(text))
            or is_grade_of(text, nbi.SCALE)
            or is_grade_of(text, iqoa.SCALE)
        ),
    )


def holds_dates(samples: Sequence[str]) -> bool:
    return bool(stated(samples)) and mostly(samples, dates.readings)


def holds_old_years(samples: Sequence[str]) -> bool:
    """Say whether a column holds years that are more likely of building than of inspection."""
    years = [text for text in stated(samples) if re.fullmatch(r"\d{4}", text)]
    return len(years) > 1 and 2 * sum(year < FIRST_USUAL_INSPECTION for year in years) >= len(years)


def holds_words_of(target: str, samples: Sequence[str]) -> bool:
    known = WORDS_BY_TARGET.get(target)
    return known is None or 2 * sum(squashed(text) in known for text in samples) >= len(samples)


def suits(target: str, header: str, samples: Sequence[str], catalogue: Catalogue) -> bool:
    """Say whether values bear out a meaning that was only guessed from the header."""
    if is_grade(target):
        return holds_grades(samples, catalogue) and bool(samples)
    if target == NUMBER:
        return not mostly(samples, lambda text: squashed(text) in words.STRUCTURE_TYPES)
    if target == DATE:
        return bool(samples) and mostly(
            samples,
            lambda text: (
                dates.readings(text)
                or (cells.gives_month_and_year(header) and items.month_and_year(text))
            ),
        )
    if target.startswith("structure.year_"):
        return mostly(samples, lambda text: dates.readings(text) or text == "0")
    if target == BOTH_COORDINATES:
        return bool(samples) and mostly(samples, lambda text: measures.parse_point(text, header))
    if target in ("structure.latitude", "structure.longitude"):
        return mostly(samples, lambda text: abs(cells.angle(text, header)) <= 180)
    if target == "structure.region":
        return bool(samples) and mostly(samples, items.state_code)
    if measures.units_of(target) or target.endswith(("_traffic", ".x", ".y")):
        return mostly(samples, lambda text: [measures.parse_measure(text, ",", target, 1)])
    return True
