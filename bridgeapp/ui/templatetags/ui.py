"""These tags and filters are available in every template."""

from typing import Any

import plotly
from django import template
from django.template.defaulttags import CsrfTokenNode
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html, format_html_join, json_script
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from plotly.utils import PlotlyJSONEncoder

from bridgeapp.ui import charts, formats, tables
from bridgeapp.ui.middleware import DRAWN_IN
from bridgeapp.ui.units import DRAWN_UNITS, Units

register = template.Library()

register.filter("number", formats.number)
register.filter("forecast", formats.forecast)
register.filter("plural_count", formats.plural_count)
register.filter("labelled", formats.labelled)
register.filter("percent", formats.percent)
register.filter("money", formats.money)
register.filter("estimate", formats.estimate)
register.filter("short_money", formats.short_money)
register.filter("short_estimate", formats.short_estimate)
register.filter("short_date", formats.short_date, expects_localtime=True)
register.filter("short_moment", formats.short_moment, expects_localtime=True)
register.simple_tag(tables.chip, name="chip")


@register.simple_tag(takes_context=True)
def form_stamp(context: template.Context) -> str:
    """Give a posted form its CSRF token, and the language and units of its numbers."""
    drawn = {DRAWN_IN: get_language()}
    if network := context.get("network"):
        drawn[DRAWN_UNITS] = network.unit_system
    hidden = format_html_join("", '<input type="hidden" name="{}" value="{}">', drawn.items())
    return mark_safe(CsrfTokenNode().render(context)) + hidden


@register.filter
def area(square_metres: float, units: Units) -> str:
    return f"{formats.number(units.shown(square_metres, 'm²'))} {units.worded('m²')}"


@register.filter
def by_area(cost_a_m2: float, units: Units) -> float:
    return cost_a_m2 * units.size("m²")


@register.filter
def forecast_area(square_metres: float, units: Units) -> str:
    return f"{formats.forecast(units.shown(square_metres, 'm²'))} {units.worded('m²')}"


@register.simple_tag
def icon(name: str) -> str:
    sprite = static("vendor/bootstrap-icons/icons.svg")
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', sprite, name
    )


@register.simple_tag
def chart(figure: Any, label: str, size: str = "") -> str:
    """Embed a Plotly figure for charts.js to draw. `label` describes it to screen readers."""
    return format_html(
        '<div class="chart {}" role="group" aria-label="{}" data-chart>{}</div>',
        size,
        label,
        json_script(charts.themed(figure), encoder=PlotlyJSONEncoder),
    )


@register.simple_tag
def plotly_words() -> str:
    return json_script(charts.plotly_words(), "plotly-words")


@register.simple_tag
def plotly_url() -> str:
    return reverse("plotly-script", args=[plotly.__version__])


@register.simple_tag(takes_context=True)
def network_url(context: template.Context, route: str, *args: object) -> str:
    return str(context["network"].url(route, *args))


@register.simple_tag(takes_context=True)
def table_link(context: template.Context, table: tables.NetworkTable, name: str, value: str) -> str:
    """Return this page's address, scrolled to a table whose `sort` or `page` is changed."""
    query = context["request"].GET.copy()
    query.pop(table.prefixed_page_field, None)
    query[table.prefix + name] = value
    return f"?{query.urlencode()}#table-{table.name}"


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str) -> str:
    """Link to one of the network's pages, and mark the link if it is the current page."""
    url = context["network"].url(route)
    current = mark_safe(' aria-current="page"') if context["request"].path == url else ""
    return format_html('<a href="{}"{}>{}</a>', url, current, label)
