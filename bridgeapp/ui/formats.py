"""Numbers, amounts, shares and dates are written as the reader's language writes them."""

import re
from datetime import date, datetime
from functools import cache, lru_cache

from babel import Locale, UnknownLocaleError, dates, numbers
from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import get_language, gettext


@cache
def _locale(language: str) -> Locale:
    return Locale.parse(language, sep="-")


def current_locale() -> Locale:
    return _locale(get_language() or settings.LANGUAGE_CODE)


def number(value: float, decimals: int = 0) -> str:
    pattern = "#,##0" + ("." + "0" * decimals if decimals else "")
    return numbers.format_decimal(round(value, decimals) + 0, pattern, locale=current_locale())


def significant(value: float, digits: int = 3) -> str:
    """Write a number to a few significant digits, with no trailing zeros: 0.00123, 12.3, 1,230."""
    rounded = float(f"{value:.{digits}g}") + 0
    return numbers.format_decimal(rounded, "#,##0." + "#" * 14, locale=current_locale())


def three_figures(value: float) -> float:
    return float(f"{value:.3g}")


def forecast(value: float, decimals: int = 0) -> str:
    """Write a forecast quantity to three figures at most: 1,230, 123, or 12.3 with one decimal."""
    return number(three_figures(value)) if abs(value) >= 100 else number(value, decimals)


def plural_count(written: str) -> int:
    """Return ngettext's count for a number as shown: French has 1,5 an, and English 1.0 years."""
    locale = current_locale()
    return 1 if locale.plural_form(numbers.parse_decimal(written, locale)) == "one" else 2


def percent(share: float, decimals: int = 0) -> str:
    """Write a share as a percentage, which reads as none or all only if it is exactly so."""
    step = 10.0**-decimals
    if 0 < 100 * share < step / 2 or 100 - step / 2 <= 100 * share < 100 - 1e-4:
        bound = (
            f"< {number(step, decimals)}" if share < 0.5 else f"> {number(100 - step, decimals)}"
        )
        return f"{bound}\N{NO-BREAK SPACE}%"
    return f"{number(100 * share, decimals)}\N{NO-BREAK SPACE}%"


def percent_ends(low: float, high: float) -> tuple[str, str]:
    """Write the ends of a range, with a decimal where one would otherwise read as a bound."""
    decimals = int(any(percent(end)[0] in "<>" for end in (low, high)))
    return percent(low, decimals), percent(high, decimals)


def money(amount: float, currency: str) -> str:
    """Write an amount to the unit: $1,234,568."""
    pattern = current_locale().currency_formats["standard"].pattern.replace(".00", "")
    return numbers.format_currency(
        round(amount), currency, pattern, locale=current_locale(), currency_digits=False
    )


def estimate(amount: float, currency: str) -> str:
    """Write a forecast amount to three figures: $1,230,000."""
    return money(three_figures(amount), currency)


def short_amount(amount: float) -> float:
    """Return the amount that `short_money` shows: whole, or in hundredths of millions or more."""
    thousands = (len(f"{abs(amount):.0f}") - 1) // 3
    return round(amount, 2 - 3 * thousands if abs(amount) >= 1e6 else 0)


def short_money(amount: float, currency: str) -> str:
    """Write an amount briefly, for sentences and headline figures: $1.23M."""
    if abs(amount) < 1e6:
        return money(amount, currency)
    text = numbers.format_compact_currency(
        amount, currency, locale=current_locale(), fraction_digits=2
    )
    return re.sub(r"(?<=[A-Za-z])\s€", "€", text)  # French writes M€ as one unit.


def short_estimate(amount: float, currency: str) -> str:
    """Write a forecast amount briefly, to three figures: $12.3M."""
    return short_money(three_figures(amount), currency)


def short_date(day: date | None) -> str:
    """Write a short date. Django's own French abbreviations are not those in use: Jul for juil."""
    return dates.format_date(day, "d MMM y", locale=current_locale()) if day else ""


def iso_in_words(when: str) -> str:
    """Write in words a date that is kept as ISO text, or a year alone."""
    return when if when.isdigit() else _iso_in_words(when, get_language())


@lru_cache(maxsize=4096)
def _iso_in_words(when: str, _language: str | None) -> str:
    """Write a date once for each language, since a log repeats a few dates and Babel is slow."""
    return short_date(date.fromisoformat(when))


def short_moment(moment: datetime | None) -> str:
    return f"{short_date(moment)}, {moment:%H:%M}" if moment else ""


def labelled(label: object, value: object) -> str:
    """Join a label to its text with a colon, before which French puts a space."""
    return gettext("%(label)s: %(value)s") % {"label": label, "value": value}


def currency_symbol(currency: str) -> str:
    return numbers.get_currency_symbol(currency, locale=current_locale())


def decimal_mark() -> str:
    return numbers.get_decimal_symbol(current_locale())


def browser_decimal_mark(request: HttpRequest) -> str:
    """Return the decimal mark of the browser's first language, even one that the pages lack."""
    wanted = re.match(r"[A-Za-z]{2,3}(-[A-Za-z]{2}\b)?", request.headers.get("Accept-Language", ""))
    try:
        return (
            numbers.get_decimal_symbol(Locale.parse(wanted[0], sep="-"))
            if wanted
            else decimal_mark()
        )
    except (UnknownLocaleError, ValueError):
        return decimal_mark()


def group_mark() -> str:
    return numbers.get_group_symbol(current_locale())
