"""The exceptions whose messages are meant for users."""

from collections.abc import Sequence


class UserError(Exception):
    """A request that cannot be met, said in a sentence; `details` lists each fault."""

    def __init__(self, message: object, details: Sequence[str] = ()) -> None:
        super().__init__(str(message))
        self.details = list(details)


class CellError(ValueError):
    """One value that cannot be read; whoever catches it adds where it stood."""
