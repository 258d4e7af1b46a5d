"""These tables sort, page and export."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, datetime
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import slugify
from django_tables2.columns import BoundColumn

from bridgeapp.networks.models import Network
from bridgeapp.ui import formats
from bridgeapp.ui.colours import text_on
from bridgeapp.ui.spreadsheets import spreadsheet_download
from bridgeapp.ui.units import Units

ROWS_A_PAGE = 20
RIGHT = {"th": {"class": "number"}, "td": {"class": "number"}}


def chip(label: object, colour: str) -> str:
    return format_html(
        '<span class="chip" style="background:{};color:{}">{}</span>',
        colour,
        text_on(colour),
        label,
    )


class NumberColumn(tables.Column):
    """A number is formatted on the page, and stays a plain number in exports.

    Programs read exports by their headers, so a reworded column gives its first as `exported_as`.
    """

    def __init__(self, *args: Any, decimals: int = 0, exported_as: Any = "", **kwargs: Any) -> None:
        super().__init__(*args, attrs=RIGHT, initial_sort_descending=True, **kwargs)
        self.decimals, self.exported_as = decimals, exported_as

    def render(self, value: float, table: "NetworkTable") -> str:
        return formats.number(value, self.decimals)

    def value(self, value: float) -> float:
        return round(value, 6)


class ForecastColumn(NumberColumn):
    def render(self, value: float, table: "NetworkTable") -> str:
        return formats.forecast(value, self.decimals)


class MeasureColumn(NumberColumn):
    """A measure is stored in the metric unit that its label names, and shown in the table's."""

    def __init__(self, label: Any, unit: str, **kwargs: Any) -> None:
        super().__init__(label, **kwargs)
        self.unit, self.units = unit, Units.METRIC

    @property
    def header(self) -> str:
        return self.units.worded(self.verbose_name)

    def render(self, value: float, table: "NetworkTable") -> str:
        return super().render(self.units.shown(value, self.unit), table)

    def value(self, value: float) -> float:
        return super().value(self.units.shown(value, self.unit))


class PercentColumn(NumberColumn):
    def render(self, value: float, table: "NetworkTable") -> str:
        return formats.percent(value, self.decimals)


class MoneyColumn(NumberColumn):
    def render(self, value: float, table: "NetworkTable") -> str:
        return formats.money(value, table.currency)

    def value(self, value: float) -> float:
        return round(value, 2)


class EstimateColumn(MoneyColumn):
    def render(self, value: float, table: "NetworkTable") -> str:
        return formats.estimate(value, table.currency)


class BriefMoneyColumn(MoneyColumn):
    def render(self, value: float, table: "NetworkTable") -> str:
        return formats.short_money(value, table.currency)


class BriefEstimateColumn(MoneyColumn):
    def render(self, value: float, table: "NetworkTable") -> str:
        return formats.short_estimate(value, table.currency)


class WrittenColumn(tables.Column):
    """A cell is a pair: its text on the page, and its number in exports."""

    def render(self, value: tuple[str, Any]) -> str:
        return value[0]

    def value(self, value: tuple[str, Any]) -> Any:
        return value[1]


class ChipColumn(tables.Column):
    """A value is shown as a coloured label, whose text and colour `describe` gives."""

    def __init__(
        self, *args: Any, describe: Callable[[Any], tuple[Any, str]], **kwargs: Any
    ) -> None:
        super().__init__(*args, initial_sort_descending=True, **kwargs)
        self.describe = describe

    def render(self, value: Any) -> str:
        return chip(*self.describe(value))

    def value(self, value: Any) -> str:
        return str(self.describe(value)[0])


class DateColumn(tables.Column):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, attrs={"td": {"class": "text-nowrap"}}, **kwargs)

    def render(self, value: date) -> str:
        return formats.short_date(value)

    def value(self, value: date) -> date:
        return timezone.localdate(value) if isinstance(value, datetime) else value


def exported_header(bound: BoundColumn) -> object:
    return getattr(bound.column, "exported_as", "") or bound.header


class NetworkTable(tables.Table):
    """A table's `name` tells it from the page's others in the address, and names its export."""

    name = "table"
    exports = True
    """A table has no export where its page offers a fuller one."""

    def __init__(
        self, data: Any, network: Network, currency: str = "", name: str = "", **kwargs: Any
    ) -> None:
        self.name = name or self.name
        super().__init__(data, prefix=f"{self.name}-", template_name="ui/table.html", **kwargs)
        self.network = network
        self.file_name = slugify(f"{network.slug} {self.name}")
        self.currency = currency or network.currency
        self.show_in(network.units)

    def show_in(self, units: Units) -> None:
        for bound in self.columns.iterall():
            if isinstance(bound.column, MeasureColumn):
                bound.column.units = units

    def as_values(self, exclude_columns: Any = None) -> Iterator[list[Any]]:
        rows = super().as_values(exclude_columns)
        released = {
            str(bound.header): str(exported_header(bound)) for bound in self.columns.iterall()
        }
        yield [released[header] for header in next(rows)]
        yield from rows


def table_of(
    name: str,
    columns: Mapping[str, tables.Column],
    rows: Iterable[Mapping[str, Any]],
    network: Network,
    currency: str = "",
    **options: Any,
) -> NetworkTable:
    """Return a table whose columns depend on the result that it shows."""
    data, extra = list(rows), list(columns.items())
    return NetworkTable(data, network, currency, name, extra_columns=extra, **options)


def render_with_tables(
    request: HttpRequest, template: str, context: dict[str, Any]
) -> HttpResponse:
    """Render a page with its tables sorted and paged, or send the one in `?export=name.xlsx`."""
    name, _dot, extension = request.GET.get("export", "").rpartition(".")
    for table in context.values():
        if not isinstance(table, NetworkTable):
            continue
        tables.RequestConfig(request, paginate={"per_page": ROWS_A_PAGE}).configure(table)
        if table.name == name and extension in ("csv", "xlsx"):
            return spreadsheet_download(request, table.as_values(), table.file_name, extension)
    return render(request, template, context)
