"""Dates as people and spreadsheets write them."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import cache

from babel.dates import get_month_names
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.errors import CellError
from inventory.importers.checks import squashed

ORDERS = ("dmy", "mdy", "ymd")
TIME = re.compile(r"(?:[T ]|, | à )\d{1,2}[:h]\d\d.*$")
YEARS = range(1700, 2101)
EXCEL_EPOCH = date(1899, 12, 30)
EXCEL_SERIALS = range(10_000, 73_000)
MIDDLE_OF_MONTH = 15
UNIX_EPOCH = datetime(1970, 1, 1)
EPOCH_TIME = re.compile(r"(?:/Date\()?(-?\d{9,13})(?:\)/)?", re.ASCII)
MOST_SECONDS = 4.2e9
"""A larger count since 1970 would pass 2100, so it is in milliseconds, as ArcGIS gives it."""


@cache
def _months() -> dict[str, int]:
    months = {"sept": 9, "fev": 2, "juil": 7}
    for language in ("en", "fr"):
        for names in (
            get_month_names("wide", locale=language),
            get_month_names("abbreviated", locale=language),
        ):
            months |= {squashed(name): number for number, name in names.items()}
    return months


def _day(year: str, month: str | int, day: str | int) -> str | None:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number <= timezone.localdate().year % 100 + 1 else 1900
    with suppress(ValueError):
        if number in YEARS:
            return date(number, int(month), int(day)).isoformat()
    return None


def readings(text: str) -> dict[str, str]:
    """Return the ISO date, or the year alone, that a text gives under each possible order."""
    text = TIME.sub("", text).strip()
    if epoch := EPOCH_TIME.fullmatch(text):
        count = int(epoch[1])
        day = UNIX_EPOCH + timedelta(seconds=count if abs(count) < MOST_SECONDS else count / 1000)
        return _in_any_order(day.date().isoformat() if day.year in YEARS else None)
    text = re.sub(r"^(\d{8})\d{6}$", r"\1", text)
    if number := re.fullmatch(
        r"(\d)[ \xa0\u202f,.']?(\d{3})|(\d{4,8})(?:[.,]\d+)?", text, re.ASCII
    ):
        return _in_any_order(_from_digits(number[3] or number[1] + number[2]))
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit() and len(part) <= 4]
    months = [_months()[word] for word in map(squashed, parts) if word in _months()]
    if len(parts) > len(numbers):
        # With no four-digit year, only day, month and year together are sure: "15 March" has none.
        is_whole = any(len(digits) == 4 for digits in numbers) or (len(numbers), len(parts)) == (
            2,
            3,
        )
        return _in_any_order(
            _with_named_month(numbers, months[-1]) if months and is_whole else None
        )
    if len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return _in_any_order(_day(year, month, MIDDLE_OF_MONTH) if len(year) == 4 else None)
    if len(numbers) != 3:
        return {}
    first, second, third = numbers
    if len(first) == 4:
        return _in_any_order(_day(first, second, third))
    found = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
    if "-" in text and len(first) == len(third) == 2:
        found["ymd"] = _day(first, second, third)
    return {order: day for order, day in found.items() if day}


def _in_any_order(day: str | None) -> dict[str, str]:
    return dict.fromkeys(ORDERS, day) if day else {}


def _from_digits(digits: str) -> str | None:
    if len(digits) == 8:
        return _day(digits[:4], digits[4:6], digits[6:])
    if int(digits) in EXCEL_SERIALS:
        return (EXCEL_EPOCH + timedelta(days=int(digits))).isoformat()
    return digits if int(digits) in YEARS else None


def _with_named_month(numbers: list[str], month: int) -> str | None:
    if len(numbers) == 1:
        return _day(numbers[0], month, MIDDLE_OF_MONTH)
    if len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(year, month, day)


def likely_orders(texts: Iterable[str]) -> tuple[list[str], str]:
    """Return the orders that read the most of these dates, and one date on which those disagree."""
    found = {text: readings(text) for text in texts}
    counts = Counter(order for days in found.values() for order in days)
    orders = [order for order in ORDERS if counts[order] == max(counts.values(), default=0)]
    disputed = (
        text for text, days in found.items() if len({days.get(order) for order in orders}) > 1
    )
    return orders, next(disputed, "")


def parse_date(text: str, order: str) -> str:
    found = readings(text)
    if order not in found:
        raise CellError(
            _("day and month are not in the same order as in the other rows")
            if found
            else _("not a date such as 2024-03-31, 31/03/2024 or 2024")
        )
    return found[order]


def as_day(when: str) -> str:
    """Return an ISO day, which for a year given alone is 1 July."""
    return f"{when}-07-01" if len(when) == 4 else when
