"""The messages of these exceptions are meant for users."""

from collections.abc import Mapping, Sequence
from typing import Any


class UserError(Exception):
    """A request cannot be met. The message says so in a sentence, and `details` lists each fault.

    `offers` are nearby requests that can be met: each label maps to the inputs to change.
    """

    def __init__(
        self,
        message: object,
        details: Sequence[str] = (),
        offers: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        super().__init__(str(message))
        self.details = list(details)
        self.offers = [
            {"label": key, "changes": changes} for key, changes in (offers or {}).items()
        ]


class BusyError(UserError):
    """The same request can be met later."""


class CellError(ValueError):
    """One value cannot be read. Whoever catches this error adds where the value stood."""
