"""The figures of a page, an export or an API answer, and those that a later one has lost.

Figures are held in three forms, from the loosest to the strictest:

- `numbers`: those of running text, in any order, where a forecast may be cut to three figures;
- `series`: by label, those of a column, a chart's line or a measure, in order;
- `values`: by path, what a program reads by its key.

So words can change, and panels, columns, rows and keys can be added.
"""

import csv
import io
import json
import math
import re
from bisect import bisect_left
from collections import defaultdict
from html.parser import HTMLParser

import pypdf
from python_calamine import CalamineWorkbook

NUMBER = re.compile(r"(?:(?<![\w%])[-−][€$]?)?\d+(?:,\d{3}(?!\d))*(?:\.\d+)?(?:e[-+]\d+)?")
TOLERANCE = 1e-7
"""Some figures are worked out when they are shown, and the last digits vary with the processor."""


def numbers_in(value):
    """Return the numbers of a text, or of a nest of lists."""
    if isinstance(value, list):
        return [number for part in value for number in numbers_in(part)]
    if isinstance(value, int | float):
        return [value] if math.isfinite(value) else []
    found = NUMBER.findall("" if value is None else str(value))
    return [float(re.sub("[,€$]", "", text).replace("−", "-")) for text in found]


def _loose(value):
    return sorted(set(numbers_in(value)))


def _series(labelled):
    series = defaultdict(list)
    for label, value in labelled:
        series[label] += numbers_in(value)
    return {label: numbers for label, numbers in series.items() if numbers}


def _cells(header, rows, prefix=""):
    return [
        (prefix + str(label), cell) for row in rows for label, cell in zip(header, row, strict=True)
    ]


def paths_in(value, path=""):
    """Yield the path and the value of every leaf of a JSON value, and each list's length."""
    if isinstance(value, dict):
        for key, part in value.items():
            yield from paths_in(part, f"{path}/{key}")
    elif isinstance(value, list):
        yield f"{path}/length", len(value)
        for place, part in enumerate(value):
            yield from paths_in(part, f"{path}/{place}")
    else:
        yield path, value


class _Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.texts, self.charts, self._is_script, self._is_chart = [], [], False, False
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self._is_script = tag == "script"
        self._is_chart |= "data-chart" in dict(attributes)

    def handle_endtag(self, tag):
        self._is_script = self._is_chart = False

    def handle_data(self, text):
        if not self._is_script:
            self.texts.append(text)
        elif self._is_chart:
            self.charts.append(json.loads(text))


def of_page(markup):
    page = _Page(markup)
    traces = [trace for chart in page.charts for trace in chart["data"]]
    drawn = [trace.get(axis) for trace in traces for axis in "xyz"]
    return {"numbers": _loose([page.texts, [axis for axis in drawn if isinstance(axis, list)]])}


def of_pdf(content):
    """Page numbers are left out, since they move with the words."""
    pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages]
    return {"numbers": _loose([re.sub(r"\d+ / \d+\s*$", "", page) for page in pages])}


def of_csv(content):
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    return {"series": _series(_cells(header, rows))}


def of_workbook(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    answer, *tables, charts = (
        (name, book.get_sheet_by_name(name).to_python()) for name in book.sheet_names
    )
    cells = [cell for name, rows in tables for cell in _cells(rows[0], rows[1:], f"{name}: ")]
    points = [(f"{chart}: {line}", [x, y]) for chart, line, x, y, *_ in charts[1][1:]]
    return {"numbers": _loose(answer[1]), "series": _series(cells + points)}


def of_api(answer):
    """Sentences count for their numbers alone; all else is read by key."""
    if "columns" in answer:
        return {"series": _series(_cells(answer["columns"], answer["items"]))}
    worded = ("answer", "gist", "notices", "description", "verdict", "message", "details")
    left_out = (*worded, "measures", "tables", "title", "stage", "band_label", "colour", "label")
    measures = [(measure["label"], measure["value"]) for measure in answer.get("measures", [])]
    values = {
        path: value
        for path, value in paths_in(answer)
        if path.startswith("/inputs/") or not set(path.split("/")) & {*left_out}
    }
    values |= {f"/tables/{table['name']}": True for table in answer.get("tables", [])}
    numbers = _loose([answer.get(key) for key in worded])
    return {"numbers": numbers, "series": _series(measures), "values": values}


def _is_same(released, current):
    if isinstance(released, int | float) and isinstance(current, int | float):
        return math.isclose(released, current, rel_tol=TOLERANCE, abs_tol=1e-12)
    return released == current


def _is_among(number, ordered):
    place = bisect_left(ordered, number)
    return any(_is_same(number, near) for near in ordered[max(place - 1, 0) : place + 1])


def _is_said(number, numbers):
    return _is_among(number, numbers) or _is_among(float(f"{number:.3g}"), numbers)


def _runs_through(released, current):
    remaining = iter(current)
    return all(any(_is_same(number, other) for other in remaining) for number in released)


def lost(released, current):
    """Yield in words each released figure that is no longer given."""
    numbers, series = current.get("numbers", []), current.get("series", {})
    values = current.get("values", {})
    if gone := [number for number in released.get("numbers", []) if not _is_said(number, numbers)]:
        yield f"these numbers are gone: {gone[:12]}"
    reworded = [run for label, run in series.items() if label not in released.get("series", {})]
    for label, run in released.get("series", {}).items():
        candidates = [series[label]] if label in series else reworded
        if not any(_runs_through(run, candidate) for candidate in candidates):
            yield f"“{label}” gave {run[:12]}, and now {series.get(label, [])[:12]}"
    for path, value in released.get("values", {}).items():
        if path not in values or not _is_same(value, values[path]):
            yield f"{path} was {value!r}, and is now {values.get(path, 'absent')!r}"
