"""A result is described once, then shown as a page, printed as a PDF or saved as a workbook."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import plotly.graph_objects as go
from django.template.loader import render_to_string
from django.utils.html import conditional_escape, escape
from django.utils.http import urlencode
from django.utils.safestring import SafeString, mark_safe

from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.roles import RIGHTS
from bridgeapp.ui.markup import list_item_markup, visible_text
from bridgeapp.ui.tables import NetworkTable

Medium = Literal["page", "pdf", "xlsx"]


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    is_current: bool = False
    posts: bool = False


@dataclass(frozen=True)
class Notice:
    text: str
    link: Link | None = None
    level: Literal["info", "warning", "danger"] = "warning"


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Panel:
    """A panel shows its parts in this order. Panels that are not wide stand two abreast."""

    title: str
    chart: go.Figure | None = None
    lines: Sequence[str] = ()
    table: NetworkTable | None = None
    note: str = ""
    choices: Sequence[Sequence[Link]] = ()
    buttons: Sequence[Link] = ()
    is_wide: bool = False
    is_folded: bool = False
    anchor: str = ""
    map_url: str = ""
    """On a page, a map takes the chart's place, and fetches its points from this address."""
    paragraphs: Sequence[str] = ()
    """In a paper, this prose comes before the chart."""
    prints_all: bool = False
    """A paper prints only the first rows of a table, unless this is set."""
    tab: str = ""
    """On a page with tabs, this is a key of `Document.tabs`, or empty for the first screen."""


def in_tab(tab: str, panels: Iterable[Panel]) -> list[Panel]:
    return [replace(panel, tab=tab) for panel in panels]


@dataclass(frozen=True)
class Document:
    answer: str
    tiles: Sequence[Tile] = ()
    panels: Sequence[Panel] = ()
    notices: Sequence[Notice] = ()
    buttons: Sequence[Link] = ()
    annexes: Sequence[Panel] = ()
    """A paper starts these on a new page."""
    tabs: Mapping[str, str] = field(default_factory=dict)
    """These are the labels of a page's tabs after the first. Papers and workbooks have none."""

    @property
    def first_panels(self) -> list[Panel]:
        return [panel for panel in self.panels if panel.tab not in self.tabs]

    @property
    def later_tabs(self) -> list[tuple[str, str, list[Panel]]]:
        """Return the key, label and panels of each tab that has any."""
        return [
            (key, label, panels)
            for key, label in self.tabs.items()
            if (panels := [panel for panel in self.panels if panel.tab == key])
        ]

    @property
    def has_map(self) -> bool:
        return any(panel.map_url for panel in self.panels)

    @property
    def tables(self) -> dict[str, NetworkTable]:
        return {panel.table.name: panel.table for panel in self.panels if panel.table is not None}

    @property
    def table_context(self) -> dict[str, NetworkTable]:
        """Return the tables under keys that no template uses, for `render_with_tables`."""
        return {f"table {name}": table for name, table in self.tables.items()}


@dataclass(frozen=True)
class Reading:
    """A document is asked for in a medium, with the reader's rights and the page's query."""

    medium: Medium = "page"
    query: Mapping[str, str] = field(default_factory=dict)
    rights: frozenset[str] = frozenset()

    @classmethod
    def of(cls, request: NetworkRequest, medium: Medium = "page") -> Self:
        query = {key: value for key, value in request.GET.dict().items() if key != "export"}
        return cls(medium, query, RIGHTS[request.role])

    def pick(self, name: str, options: Mapping[str, Any], anchor: str) -> tuple[str, list[Link]]:
        """Return the option that the query names, or else the first, and a link to each."""
        chosen = self.query.get(name, "")
        chosen = chosen if chosen in options else next(iter(options))
        kept = {key: value for key, value in self.query.items() if not key.endswith("-page")}
        return chosen, [
            Link(str(label), f"?{urlencode(kept | {name: code})}#{anchor}", code == chosen)
            for code, label in options.items()
        ]


def sentence(text: str, /, **values: object) -> SafeString:
    """Fill a translated text, in which *stars* mark what to stress. The values stay text."""
    pieces = re.split(r"\*(.+?)\*", str(text))
    marked = "".join(
        f"<strong>{escape(piece)}</strong>" if position % 2 else escape(piece)
        for position, piece in enumerate(pieces)
    )
    escaped = {name: conditional_escape(str(value)) for name, value in values.items()}
    return mark_safe(marked % escaped)


def paragraph(*sentences: str) -> SafeString:
    return mark_safe(" ".join(conditional_escape(text) for text in sentences if text))


def list_items(template: str, context: dict[str, Any]) -> list[str]:
    """Render a template that other pages show as a list, and return the HTML of each item."""
    return [mark_safe(line) for line in list_item_markup(render_to_string(template, context))]


def as_text(content: object, keeps_links: bool = True) -> str:
    """Return what a reader sees of page content. Users' text is no markup, and stays as it is."""
    if not isinstance(content, SafeString):
        return "" if content is None else str(content)
    return visible_text(content, keeps_links)
