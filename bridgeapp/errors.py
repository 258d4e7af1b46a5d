"""The exceptions whose messages are meant for users."""

from collections.abc import Mapping, Sequence
from typing import Any


class UserError(Exception):
    """A request that cannot be met, said in a sentence; `details` lists each fault.

    `offers` are nearby requests that can be met: by label, the inputs to change.
    """

    def __init__(
        self,
        message: object,
        details: Sequence[str] = (),
        offers: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        super().__init__(str(message))
        self.details = list(details)
        self.offers = [{"label": key, "changes": each} for key, each in (offers or {}).items()]


class CellError(ValueError):
    """One value that cannot be read; whoever catches it adds where it stood."""
