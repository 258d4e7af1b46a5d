"""A table of many structures sorts and pages a data frame, which is indexed by their ids."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from django_tables2.data import TableData

from inventory.models import Grade
from inventory.models.structures import structure_title

SORTED_BY = {
    "title": ["name", "carries", "crosses"],
    "grade": ["grade_rank"],
    "road": ["road", "km"],
}


class StructureData(TableData):
    """Only the rows of the page shown become records."""

    data: pd.DataFrame

    def __init__(self, frame: pd.DataFrame, grades: dict[Any, Grade]) -> None:
        super().__init__(frame)
        self._grades = grades

    def __len__(self) -> int:
        return len(self.data)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self[:])

    def __getitem__(self, rows: slice) -> list[dict[Any, Any]]:
        page = self.data.iloc[rows].reset_index(names="pk")
        return [
            row
            | {
                "title": structure_title(row["name"], row["carries"], row["crosses"]),
                "grade": self._grades.get(row["grade"]),
            }
            for row in page.astype(object).where(page.notna(), None).to_dict("records")
        ]

    def order_by(self, aliases: Any) -> None:
        for alias in reversed(aliases):
            columns = SORTED_BY.get(alias.bare, [str(alias.bare)])
            self.data = self.data.sort_values(columns, ascending=alias.is_ascending, kind="stable")
