"""This middleware answers `/healthz` and `/readyz`.

It precedes the rest, since a probe has no host name, TLS or session.
"""

import logging
from collections.abc import Callable

from django.conf import settings
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import add_never_cache_headers

from bridgeapp.jobs import broker

logger = logging.getLogger(__name__)

OK, UNREACHABLE = "ok", "unreachable"


def health() -> JsonResponse:
    return JsonResponse({"web": OK})


def readiness() -> JsonResponse:
    """Say whether the server is ready.

    Without Redis, pages work and jobs wait, so its absence is reported but is no failure.
    """
    states = {"database": _database_state()}
    if settings.REDIS_URL:
        states["queue"] = UNREACHABLE if broker.queue_length() is None else OK
    return JsonResponse(states, status=200 if states["database"] == OK else 503)


def _database_state() -> str:
    try:
        executor = MigrationExecutor(connection)
    except Error as error:
        logger.warning("The database cannot be reached: %s", error)
        return UNREACHABLE
    return "not migrated" if executor.migration_plan(executor.loader.graph.leaf_nodes()) else OK


PROBES = {"/healthz": health, "/readyz": readiness}


def answer_probes(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        if probe := PROBES.get(request.path_info.removesuffix("/")):
            response = probe()
            add_never_cache_headers(response)
            return response
        return get_response(request)

    return middleware
