"""Plotly's script is served from its Python package, so that no page calls an outside host."""

import gzip
from functools import cache
from importlib.resources import files

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.vary import vary_on_headers

A_YEAR_IN_SECONDS = 365 * 24 * 3600


@cache
def _script(compressed: bool) -> bytes:
    script = files("plotly").joinpath("package_data/plotly.min.js").read_bytes()
    return gzip.compress(script, compresslevel=5) if compressed else script


@login_not_required
@vary_on_headers("Accept-Encoding")
@cache_control(public=True, max_age=A_YEAR_IN_SECONDS, immutable=True)
def plotly_script(request: HttpRequest, version: str) -> HttpResponse:
    """Serve Plotly's script. The version in the address only renews browsers' copies."""
    compressed = "gzip" in request.headers.get("Accept-Encoding", "")
    headers = {"Content-Encoding": "gzip"} if compressed else {}
    return HttpResponse(_script(compressed), "text/javascript; charset=utf-8", headers=headers)
