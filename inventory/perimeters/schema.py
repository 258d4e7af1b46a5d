"""A perimeter as results store it."""

from urllib.parse import urlencode

from pydantic import ConfigDict, RootModel, field_validator


class Perimeter(RootModel[dict[str, tuple[str, ...]]]):
    """The structures that have, for every field named, one of the values given.

    The keys are those of `selection.criteria`, and a family is given by its id. With no key, the
    perimeter is the whole network, and is false.
    """

    model_config = ConfigDict(frozen=True)

    root: dict[str, tuple[str, ...]] = {}

    @field_validator("root")
    @classmethod
    def _in_one_form(cls, chosen: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        """Sort keys and values and drop empty ones, so that equal perimeters compare equal."""
        ordered = {key: tuple(sorted(set(chosen[key]) - {""})) for key in sorted(chosen)}
        return {key: values for key, values in ordered.items() if values}

    def __bool__(self) -> bool:
        return bool(self.root)

    def __hash__(self) -> int:
        return hash(tuple(self.root.items()))

    def as_query(self) -> str:
        """Return the query string with which the list of structures shows this perimeter."""
        return urlencode(self.root, doseq=True)
