"""The pages' Plotly figures are drawn again as SVG for print, where no browser runs.

Only what they use is drawn: lines, markers, labels, filled areas, bars, and logarithmic axes.
"""

import io
from collections import defaultdict
from collections.abc import Sequence
from html import unescape
from typing import Any

import matplotlib
import numpy as np
import plotly.graph_objects as go
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from bridgeapp.ui import colours, formats

matplotlib.rcParams.update(
    {
        "font.size": 7,
        "text.parse_math": False,
        "svg.fonttype": "none",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.edgecolor": colours.UNKNOWN,
        "axes.axisbelow": True,
    }
)

DASHES = {"dash": "--", "dot": ":", "dashdot": "-."}
BAR_WIDTH = 0.75
MOST_TICKS = 10


def image_of(chart: go.Figure, is_wide: bool, image_format: str) -> bytes:
    layout = chart.layout
    figure = Figure(figsize=(7 if is_wide else 3.45, 2.5), layout="constrained")
    axes = figure.subplots()
    traces = [trace for trace in chart.data if trace.x is not None and len(trace.x)]
    is_sideways = any(trace.type == "bar" and trace.orientation == "h" for trace in traces)
    labels = [label for trace in traces for label in (trace.y if is_sideways else trace.x)]
    is_named = is_sideways or layout.xaxis.type == "category" or any(map(_is_text, labels))
    ordered = layout.xaxis.categoryarray or dict.fromkeys(labels)
    places = {label: place for place, label in enumerate(ordered)} if is_named else {}

    _bars(axes, [trace for trace in traces if trace.type == "bar"], places, layout.barmode)
    for number, trace in enumerate(traces):
        if trace.type == "scatter":
            _scatter(axes, trace, places, colours.SERIES[number % len(colours.SERIES)])
    _axis(axes, "x", layout.xaxis, {} if is_sideways else places, is_wide)
    _axis(axes, "y", layout.yaxis, places if is_sideways else {}, is_wide=True)
    if layout.yaxis.scaleanchor:
        axes.set_aspect(layout.yaxis.scaleratio or 1, adjustable="datalim")
    if layout.showlegend is not False and axes.get_legend_handles_labels()[0]:
        _legend(figure, 5 if is_wide else 3)
    content = io.BytesIO()
    figure.savefig(content, format=image_format, dpi=200)
    return content.getvalue()


def _legend(figure: Figure, most_columns: int) -> None:
    """Draw the legend in as many columns as its names leave room for."""
    for columns in range(most_columns, 0, -1):
        legend = figure.legend(loc="outside upper left", frameon=False, ncols=columns)
        if columns == 1 or legend.get_window_extent().x1 <= figure.bbox.x1:
            return
        legend.remove()


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _colour(given: Any, default: str) -> Any:
    if given is not None and not _is_text(given):
        return [_colour(colour, default) for colour in given]
    if given and given.startswith("rgba"):
        *channels, opacity = map(float, given[5:-1].split(","))
        return (*(channel / 255 for channel in channels), opacity)
    return given or default


def _cut(name: object, most: int) -> str:
    text = unescape(str(name))
    return text if len(text) <= most else f"{text[: most - 1]}…"


def _label(trace: Any) -> str | None:
    return _cut(trace.name, 32) if trace.name and trace.showlegend is not False else None


def _bars(axes: Axes, bars: Sequence[Any], places: dict[Any, int], mode: str | None) -> None:
    stacks = mode in ("stack", "relative", "overlay")
    groups = [bar.offsetgroup or ("" if stacks else number) for number, bar in enumerate(bars)]
    distinct = list(dict.fromkeys(groups))
    ends: dict[Any, float] = defaultdict(float)
    for number, (bar, group) in enumerate(zip(bars, groups, strict=True)):
        across, along = (bar.y, bar.x) if bar.orientation == "h" else (bar.x, bar.y)
        width = BAR_WIDTH / len(distinct)
        at = np.array([places.get(label, label) for label in across], float)
        at += width * (distinct.index(group) + 0.5) - BAR_WIDTH / 2
        sizes, starts = np.nan_to_num(np.array(along, float)), []
        for place, size in zip(at, sizes, strict=True):
            starts.append(0 if mode == "overlay" else ends[place, size < 0])
            ends[place, size < 0] += size
        (axes.barh if bar.orientation == "h" else axes.bar)(
            at,
            sizes,
            width if bar.width is None else bar.width,
            starts if bar.base is None else bar.base,
            color=_colour(bar.marker.color, colours.SERIES[number % len(colours.SERIES)]),
            label=_label(bar),
        )


def _scatter(axes: Axes, trace: Any, places: dict[Any, int], default: str) -> None:
    x, y = (
        np.array([places.get(label, label) for label in trace.x], float),
        np.array(trace.y, float),
    )
    mode, label = trace.mode or "lines+markers", _label(trace)
    colour = _colour(trace.line.color, default)
    if trace.fill == "toself":
        axes.fill(x, y, color=_colour(trace.fillcolor, default), linewidth=0, label=label)
    elif "lines" in mode:
        steps = {"hv": "steps-post", "hvh": "steps-mid"}.get(trace.line.shape, "default")
        dash = DASHES.get(trace.line.dash, "-")
        axes.plot(x, y, dash, color=colour, linewidth=1.2, drawstyle=steps, label=label)
        label = None
    if "markers" in mode:
        size = (np.array(6 if trace.marker.size is None else trace.marker.size) * 0.45) ** 2
        fill = _colour(trace.marker.color, colour)
        axes.scatter(x, y, size, color=fill, linewidths=0, label=label, zorder=3)
    if "text" in mode:
        texts = [trace.text] * len(x) if _is_text(trace.text) else trace.text
        for point, text in zip(zip(x, y, strict=True), texts, strict=True):
            words = unescape(str(text).replace("<br>", "\n"))
            axes.annotate(words, point, (0, 4), textcoords="offset points", ha="center")


def _axis(axes: Axes, side: str, given: Any, places: dict[Any, int], is_wide: bool) -> None:
    axis = axes.xaxis if side == "x" else axes.yaxis
    axis.set_visible(given.visible is not False)
    axes.spines["bottom" if side == "x" else "left"].set_visible(given.visible is not False)
    axis.set_label_text(unescape(given.title.text or ""), color=colours.MUTED)
    if places:
        are_words = any(map(_is_text, places)) and not given.nticks
        every = 1 if are_words else (len(places) - 1) // (MOST_TICKS // (2 - is_wide)) + 1
        names = [_cut(name, 28) for name in places]
        axis.set_ticks(list(places.values())[::every], names[::every])
        if side == "x" and sum(map(len, names[::every])) > (110 if is_wide else 45):
            axis.set_tick_params(labelrotation=25)
        axis.set_inverted(given.autorange == "reversed")
        return
    if given.type == "log":
        axes.set(**{f"{side}scale": "log"})
        axis.set_minor_formatter(NullFormatter())
    else:
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        if given.range:
            axes.set(**{f"{side}lim": given.range})
        elif given.rangemode == "tozero":
            low, high = axis.get_data_interval()
            axes.set(**{f"{side}lim": (min(0, 1.05 * low), max(1.05 * high, 0) or 1)})
    axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value, given.tickformat or "")))
    if given.ticktext:
        axis.set_ticks(given.tickvals, [unescape(text) for text in given.ticktext])
    elif given.tickvals:
        axis.set_ticks(given.tickvals)
    if side == "y":
        axis.grid(color=colours.GRID, linewidth=0.5)


def _tick(value: float, style: str) -> str:
    if style.endswith("%"):
        return f"{formats.significant(100 * value, 4)} %"
    return str(round(value)) if style == "d" else formats.significant(value, 6)
