"""A file exported in one language must be read in any other."""

from django.conf import settings
from django.utils import translation


def in_every_language(text: object) -> list[str]:
    """Return every translation of a message. An owner's own words stay as they are."""
    spellings = []
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            spellings.append(translation.gettext(text) if isinstance(text, str) else str(text))
    return spellings
