"""A result in the few figures and curves by which it is listed and compared."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from bridgeapp.ui import formats


@dataclass(frozen=True)
class Measure:
    """Results are compared where their labels are the same."""

    label: str
    value: float | str | None
    style: Literal["number", "money", "percent"] = "number"
    decimals: int = 0
    groups: Sequence[float] = ()
    """If simulated, its value in each group of futures, for the error of a difference."""
    is_exact: bool = False
    """An input, a count or a study's figure is shown whole, and a forecast to three figures."""
    exported_as: str = ""
    """A reworded figure keeps its first label in the API."""

    def written(self, value: float, currency: str) -> str:
        if self.style == "money":
            return formats.short_money(self.rounded(value), currency)
        if self.style == "percent":
            return formats.percent(value, self.decimals)
        return (formats.number if self.is_exact else formats.forecast)(value, self.decimals)

    def text(self, currency: str) -> str:
        if isinstance(self.value, str) or self.value is None:
            return self.value or ""
        return self.written(self.value, currency)

    def rounded(self, value: float) -> float:
        """Return the number that `written` shows."""
        if self.style == "percent":
            return round(100 * value, self.decimals) / 100
        if abs(value) >= 100 and not self.is_exact:
            return formats.three_figures(value)
        return formats.short_amount(value) if self.style == "money" else round(value, self.decimals)


@dataclass(frozen=True)
class Curve:
    title: str
    x: Sequence[Any]
    y: Sequence[float | None]
    y_title: str
    x_title: str = ""
    """Empty for years."""
    is_money: bool = False


@dataclass(frozen=True)
class Baseline:
    """A result is judged against a baseline, whose figures bear the same labels as its own."""

    code: str
    label: str
    measures: Sequence[Measure]
    curves: Sequence[Curve]


@dataclass(frozen=True)
class ScenarioSummary:
    gist: str
    """One line for the list."""
    measures: Sequence[Measure] = ()
    curves: Sequence[Curve] = ()
    baselines: Sequence[Baseline] = ()
