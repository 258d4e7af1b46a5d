"""Version 1 of the API is built here, as a Django URL configuration."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import re_path
from django.utils.cache import patch_cache_control
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from ninja import NinjaAPI, Swagger
from ninja.errors import HttpError, ValidationError
from ninja.operation import Operation

from bridgeapp.api import errors
from bridgeapp.api.access import Bearer

DESCRIPTION = (
    "Create a token under [API tokens](/account/tokens/), then press Authorize. "
    "A token has its user's role in each network. "
    "Long work answers 202 with a job: read the job until it has ended, then follow its `result`."
)
REFUSAL = {
    "description": "Refused",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
}


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Name an operation without its module, as generated clients name methods by it."""
        return operation.view_func.__name__

    def get_openapi_schema(self, **options: Any) -> Any:
        schema = super().get_openapi_schema(**options)
        schema["components"]["schemas"]["Error"] = errors.Error.model_json_schema()
        for methods in schema["paths"].values():
            for operation in methods.values():
                operation["responses"]["4XX"] = REFUSAL
        return schema


def _for_programs(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Wrap a view so that it never redirects to the sign-in page, nor refuses in plain text."""

    @login_not_required
    @wraps(view)
    def respond(request: HttpRequest, **kwargs: Any) -> HttpResponse:
        response = view(request, **kwargs)
        if response.status_code == 405:
            allowed = response["Allow"]
            response = errors.refusal(405, _("This address takes %s.") % allowed)
            response["Allow"] = allowed
        patch_cache_control(response, private=True, no_cache=True)
        return response

    return respond


@csrf_exempt
def _unknown(request: HttpRequest) -> HttpResponse:
    return errors.answer(request, Http404())


def api_urls(routers: Mapping[str, str]) -> tuple[list[Any], str, str]:
    """Return the API's routes. `routers` maps each feature's dotted name to its prefix."""
    api = Api(
        title="bridgeapp API",
        version="1",
        description=DESCRIPTION,
        urls_namespace="api",
        auth=Bearer(),
        parser=errors.ObjectParser(),
        # By default Swagger sends the schema's address to its makers' validator.
        docs=Swagger({"validatorUrl": None, "defaultModelsExpandDepth": 0}),
    )
    for kind in (Exception, Http404, HttpError, ValidationError):
        api.add_exception_handler(kind, errors.answer)
    for router, prefix in routers.items():
        api.add_router(prefix, router)
    found, app, namespace = api.urls
    patterns: list[Any] = [*found, re_path("", _unknown, name="unknown")]
    for pattern in patterns:
        pattern.callback = _for_programs(
            _unknown if pattern.name == "api-root" else pattern.callback
        )
    return patterns, app, namespace
