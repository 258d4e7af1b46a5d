"""Requests and events are logged, plainly or as JSON, without the secrets that addresses carry."""

import logging
import re
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from pythonjsonlogger.core import RESERVED_ATTRS
from pythonjsonlogger.json import JsonFormatter

logger = logging.getLogger("bridgeapp.requests")

SECRETS = re.compile(
    r"""(/account/[\w-]+/)[^\s"'\\]+"""  # whatever follows the name of an account's page
    r"|[0-9a-z]{6,7}-[0-9a-f]{32}"  # one of Django's tokens, in any other address
)


def redacted(text: str) -> str:
    return SECRETS.sub(r"\1[hidden]", text)


class PlainLines(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return redacted(super().format(record))


class JsonLines(JsonFormatter):
    def __init__(self) -> None:
        super().__init__(
            "%(levelname)s %(name)s %(message)s",
            rename_fields={"levelname": "level", "name": "logger"},
            # Django attaches the request with its query, and Celery its message over again.
            reserved_attrs=[*RESERVED_ATTRS, "request", "data"],
            timestamp="time",
        )

    def format(self, record: logging.LogRecord) -> str:
        return redacted(super().format(record))


def log_requests(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        if logger.isEnabledFor(logging.INFO):
            # Django's copy of the user, if the page asked for it: logging must make no query.
            user = getattr(request, "_cached_user", None)
            facts = {
                "method": request.method,
                "path": request.path,
                "status": response.status_code,
                "milliseconds": round(1000 * (time.monotonic() - started)),
                "user": getattr(user, "pk", None),
                "client": request.META.get("REMOTE_ADDR"),
            }
            logger.info("%s %r %s", request.method, request.path, facts["status"], extra=facts)
        return response

    return middleware
