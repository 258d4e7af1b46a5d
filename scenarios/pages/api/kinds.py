"""The kinds of question, and the inputs that each takes."""

from collections.abc import Mapping
from typing import Any, Literal

from django import forms
from django.http import Http404
from ninja import Path, Router

from bridgeapp.api.errors import json_object
from bridgeapp.api.schemas import Output
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.roles import RIGHTS
from bridgeapp.ui.json_values import InputType, type_of
from scenarios.models import PLANS
from scenarios.pages.kinds import KINDS

router = Router(tags=["Kinds of question"])


class QuestionKind(Output):
    kind: str
    label: str
    purpose: str
    asked_at: Literal["scenarios", "studies"]
    may_ask: bool
    """Whether your role allows it."""


class InputOut(Output):
    name: str
    label: str
    help: str
    type: InputType
    default: Any
    """What it takes if left out."""
    choices: dict[str, str]
    """Labels, by value."""
    columns: list["InputOut"]
    """The keys of each row, for the type `rows`."""


class QuestionInputs(QuestionKind):
    inputs: list[InputOut]
    example: dict[str, Any]
    """These inputs suit this network, and can be sent as they are or changed."""


def _kind(request: NetworkRequest, code: str) -> dict[str, Any]:
    kind = KINDS[code]
    return {
        "kind": code,
        "label": str(kind.label),
        "purpose": str(kind.purpose),
        "asked_at": "scenarios" if code in PLANS else "studies",
        "may_ask": kind.right in RIGHTS[request.role],
    }


def _inputs(fields: Mapping[str, forms.Field]) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "label": str(field.label),
            "help": str(field.help_text),
            "type": type_of(field),
            "default": field.initial,
            "choices": {str(code): str(label) for code, label in getattr(field, "choices", [])},
            "columns": _inputs(getattr(field, "columns", {})),
        }
        for name, field in fields.items()
        if not isinstance(field, forms.FileField)
    ]


@router.get("/kinds", response=list[QuestionKind])
def list_kinds(request: NetworkRequest, network: Path[str]) -> Any:
    return [_kind(request, code) for code in KINDS]


@router.get("/kinds/{slug:kind}", response=QuestionInputs)
def read_kind(request: NetworkRequest, network: Path[str], kind: str, given: str = "{}") -> Any:
    """Some inputs depend on others: `given={"source": "inventory"}` lists those that then apply."""
    if kind not in KINDS:
        raise Http404
    question, chosen = KINDS[kind].form, json_object(given)
    question.typed(request.network, chosen)
    opening = chosen or question.example(request.network)
    inputs = _inputs(question(request.network, initial=opening).fields)
    example = {field["name"]: opening.get(field["name"], field["default"]) for field in inputs}
    return _kind(request, kind) | {"inputs": inputs, "example": example}
