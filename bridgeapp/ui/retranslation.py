"""A sentence that the product stored in one language is shown in its reader's."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from babel.messages.mofile import read_mo
from django.conf import settings
from django.utils.translation import get_language

PLACEHOLDER = re.compile(r"%(\(\w+\))?[sd]")
FEWEST_LETTERS = 5
"""A message with fewer letters of its own would match sentences that it never wrote."""


class Wording(NamedTuple):
    pieces: list[str]
    """These stand around the placeholders, whose `names` are empty where they go by position."""
    names: list[str]
    other: str

    def applied_to(self, text: str) -> str | None:
        if not all(piece in text for piece in self.pieces):
            return None
        if (found := re.fullmatch("(.+?)".join(map(re.escape, self.pieces)), text)) is None:
            return None
        is_named = any(self.names)
        return self.other % (
            dict(zip(self.names, found.groups(), strict=True)) if is_named else found.groups()
        )


def _wording(message: str, other: str) -> Wording:
    parts = PLACEHOLDER.split(message)
    pieces = [piece.replace("%%", "%") for piece in parts[::2]]
    names = [(name or "").strip("()") for name in parts[1::2]]
    other = PLACEHOLDER.sub(r"%\1s", other) if names else other.replace("%", "%%")
    return Wording(pieces, names, other)


@cache
def _wordings(into_french: bool) -> list[Wording]:
    """Return the catalogue's messages in the other language, the longest first."""
    with (settings.LOCALE_PATHS[0] / "fr/LC_MESSAGES/django.mo").open("rb") as file:
        messages = list(read_mo(file))
    pairs = [
        pair if into_french else pair[::-1]
        for message in messages
        for pair in (
            zip(message.id, message.string or (), strict=False)
            if message.pluralizable
            else [(message.id, message.string)]
        )
    ]
    wordings = [_wording(str(message), str(other)) for message, other in pairs]
    letters = [sum(map(str.isalpha, "".join(wording.pieces))) for wording in wordings]
    ranked = sorted(zip(letters, wordings, strict=True), reverse=True)
    return [own for count, own in ranked if count >= FEWEST_LETTERS]


@lru_cache(maxsize=2000)
def _reworded(text: str, into_french: bool) -> str:
    return next(
        filter(None, (wording.applied_to(text) for wording in _wordings(into_french))), text
    )


def retranslated(text: str) -> str:
    """Return the product's own sentence in the active language, with its values as they stand."""
    return _reworded(text, get_language() == "fr")
