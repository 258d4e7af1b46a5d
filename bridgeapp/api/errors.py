"""The API gives every refusal and failure as JSON of one shape."""

import json
import logging
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext as _
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.parser import Parser

from bridgeapp.api.schemas import Output
from bridgeapp.errors import UserError
from bridgeapp.storage.busy import reason_to_wait
from bridgeapp.ui.json_values import require_storable

logger = logging.getLogger(__name__)


class Error(Output):
    message: str
    details: list[str]
    """If there are several faults, the further ones are listed here."""


class ConflictError(UserError):
    """The request is well formed, but what it names is not in a state to meet it."""


def json_object(text: str | bytes) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise UserError(_("This is not valid JSON: %s") % error) from error
    if not isinstance(value, dict):
        raise UserError(_("Give a JSON object."))
    require_storable(value)
    return value


class ObjectParser(Parser):
    def parse_body(self, request: HttpRequest) -> dict[str, Any]:
        return json_object(request.body)


def require_valid(form: forms.BaseForm) -> None:
    faults = [f"{name}: {text}" for name, texts in form.errors.items() for text in texts]
    if faults:
        raise UserError(faults[0], faults[1:])


def refusal(status: int, message: str, *details: str) -> HttpResponse:
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    body = Error(message=message, details=list(details))
    return JsonResponse(body.model_dump(), status=status, headers=headers)


def answer(request: HttpRequest, error: Any) -> HttpResponse:
    if reason := reason_to_wait(error):
        return refusal(503, reason)
    match error:
        case AuthenticationError():
            return refusal(401, _("Send a valid token, as “Authorization: Bearer TOKEN”."))
        case PermissionDenied():
            return refusal(403, _("Your role in this network, or this token, does not allow this."))
        case Http404():
            return refusal(404, _("There is nothing at this address, or it is not yours to see."))
        case UserError():
            status = 409 if isinstance(error, ConflictError) else 422
            return refusal(status, str(error), *error.details)
        case ValidationError():
            return refusal(422, *map(_described, error.errors))
        case HttpError(__cause__=Exception() as cause):  # ninja wraps what a parser raises
            return answer(request, cause)
        case RequestDataTooBig():
            return refusal(413, _("The request is too large."))
        case HttpError() | MultiPartParserError() | SuspiciousOperation():
            return refusal(400, _("The request cannot be read: %s") % error)
    logger.error("%s %s failed", request.method, request.path, exc_info=error)
    return refusal(500, _("The server failed. Its log has the cause."))


def _described(fault: dict[str, Any]) -> str:
    """Word a fault, less the part of the request and the argument that its place starts with."""
    place = fault["loc"][2:] if fault["loc"][0] == "body" else fault["loc"][1:][-1:]
    return f"{'.'.join(map(str, place or fault['loc'][:1]))}: {fault['msg']}"
