"""The inputs of every kind of scenario or study start from this model."""

from typing import Any, Self

from scenarios.results.schema import Versioned

Values = dict[str, Any]
"""A form's values are keyed by field name and are valid JSON. The API takes and gives them."""


class QuestionInputs(Versioned):
    """A kind overrides both conversions where its inputs are not shaped like its form."""

    name: str = ""

    @classmethod
    def from_values(cls, values: Values) -> Self:
        return cls.model_validate(values)

    def to_values(self) -> Values:
        """Return the values with which the form asks this same question again."""
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True)
