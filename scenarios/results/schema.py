"""What a result stores as JSON is a pydantic model, upgraded from older versions as it is read."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict

Json = dict[str, Any]
Upgrade = Callable[[Json], Json]
"""An upgrade turns the JSON of one schema version into that of the next."""

VERSION_KEY = "schema_version"


class Record(BaseModel):
    """A record is a frozen part of a stored result. An unknown key is an error, never dropped."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @property
    def given(self) -> dict[str, Any]:
        """Return the fields that were set, by name, to build another record from."""
        return {name: getattr(self, name) for name in self.model_fields_set}

    def replace(self, **changes: Any) -> Self:
        """Return a copy with these fields changed, and checked as a new record would be."""
        return self.model_validate(self.given | changes)


class Versioned(Record):
    """A versioned record is the whole of one JSON column.

    To rename or reshape a field, append a function to `upgrades`. JSON with no `schema_version`
    is of version 1, and the current version is one more than the number of upgrades.
    """

    upgrades: ClassVar[Sequence[Upgrade]] = ()

    @classmethod
    def schema_version(cls) -> int:
        return len(cls.upgrades) + 1

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        """Read the JSON that this release or any earlier one stored."""
        content = dict(stored)
        version = content.pop(VERSION_KEY, 1)
        if not 1 <= version <= cls.schema_version():
            raise ValueError(f"This release cannot read version {version} of {cls.__name__}.")
        if pending := cls.upgrades[version - 1 :]:
            content = deepcopy(content)
        for upgrade in pending:
            content = upgrade(content)
        return cls.model_validate(content)

    def to_stored(self) -> Json:
        """Return the JSON to store. Fields that were never given stay out of it."""
        content = self.model_dump(mode="json", by_alias=True, exclude_unset=True)
        return content | {VERSION_KEY: self.schema_version()}
