"""These parsers read rendered HTML, to give its text or the items of its list."""

from html import unescape
from html.parser import HTMLParser
from itertools import accumulate

Attributes = list[tuple[str, str | None]]


def visible_text(markup: str, keeps_links: bool) -> str:
    """Return the text on one line, with each `<span class="tag">` in square brackets."""
    # Most cells of a large export hold no element, and need no parser.
    text = _TextParser(keeps_links).read(markup) if "<" in markup else unescape(markup)
    # A bare split() would also break at the no-break spaces inside numbers.
    return " ".join(filter(None, text.replace("\n", " ").split(" "))).strip()


def list_item_markup(markup: str) -> list[str]:
    """Return the HTML inside each outermost `<li>`, exactly as it was written."""
    return _ListParser(markup).read()


class _TextParser(HTMLParser):
    def __init__(self, keeps_links: bool) -> None:
        super().__init__()
        self.keeps_links = keeps_links
        self.is_in_dropped_link = False
        self.span_endings: list[str] = []
        self.pieces: list[str] = []

    def read(self, markup: str) -> str:
        self.feed(markup)
        self.close()
        return "".join(self.pieces)

    def handle_starttag(self, tag: str, attrs: Attributes) -> None:
        if tag == "a":
            self.is_in_dropped_link = not self.keeps_links
        elif tag == "span":
            is_tag = "tag" in (dict(attrs).get("class") or "").split()
            self.handle_data("[" if is_tag else "")
            self.span_endings.append("]" if is_tag else "")

    def handle_endtag(self, tag: str) -> None:
        if tag == "a":
            self.is_in_dropped_link = False
        elif tag == "span" and self.span_endings:
            self.handle_data(self.span_endings.pop())

    def handle_data(self, data: str) -> None:
        if not self.is_in_dropped_link:
            self.pieces.append(data)


class _ListParser(HTMLParser):
    def __init__(self, markup: str) -> None:
        super().__init__()
        self.markup = markup
        self.line_starts = [0, *accumulate(len(line) + 1 for line in markup.split("\n"))]
        self.open_item_starts: list[int] = []
        self.items: list[str] = []

    def read(self) -> list[str]:
        self.feed(self.markup)
        self.close()
        return self.items

    def handle_starttag(self, tag: str, attrs: Attributes) -> None:
        if tag == "li":
            self.open_item_starts.append(self._position() + len(self.get_starttag_text() or ""))

    def handle_endtag(self, tag: str) -> None:
        if tag == "li" and self.open_item_starts:
            start = self.open_item_starts.pop()
            if not self.open_item_starts:
                self.items.append(self.markup[start : self._position()])

    def _position(self) -> int:
        line, column = self.getpos()
        return self.line_starts[line - 1] + column
