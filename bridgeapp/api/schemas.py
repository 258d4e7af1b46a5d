"""The operations' inputs and outputs share these base classes, pages and files."""

from collections.abc import Callable
from typing import Annotated, Any, Generic, TypeVar

from django.http import QueryDict
from pydantic import BaseModel, ConfigDict, Field

Item = TypeVar("Item")
Id = Annotated[int, Field(ge=1, le=2**53)]


class Output(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)


class Input(BaseModel):
    """An input is a JSON body, in which a misspelt key is refused rather than ignored."""

    model_config = ConfigDict(extra="forbid", strict=True, use_attribute_docstrings=True)


class Filter(BaseModel):
    """A filter takes its values from the query string."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    def as_query(self) -> QueryDict:
        """Return the values as a page's filter class reads them."""
        query = QueryDict(mutable=True)
        query.update({name: str(value) for name, value in self if value is not None})
        return query


class Page(Output, Generic[Item]):
    count: int
    """This counts the items on all pages."""
    next_page: int | None
    items: list[Item]


class Paging(Filter):
    page: int = Field(1, ge=1, le=10**6)
    page_size: int = Field(100, ge=1, le=1000)

    def of(self, rows: Any, describe: Callable[[Any], Any] = lambda row: row) -> dict[str, Any]:
        """Return one page of a query or a sequence. A page beyond the last is empty."""
        count = rows.count() if hasattr(rows, "query") else len(rows)
        end = self.page * self.page_size
        return {
            "count": count,
            "next_page": self.page + 1 if end < count else None,
            "items": [describe(row) for row in rows[end - self.page_size : end]],
        }


def file_of(media_type: str) -> dict[str, Any]:
    """Return the OpenAPI description of an operation that answers with a file."""
    return {"responses": {200: {"content": {media_type: {}}}}}
