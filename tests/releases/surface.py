"""Runs inside the product: describes all that a program written against it may rely on."""

import io
import json
import re
from pathlib import Path

from django.core import management
from django.urls import URLResolver, get_resolver
from django.utils import timezone

from tests.releases.engine_surface import describe_engine
from tests.releases.promises import Surface
from tests.releases.questions import BY_KIND, ROADS, STATE
from tests.releases.session import API, Session, clock_set_to

APPS = ("bridgeapp", "inventory", "scenarios")
RUNS = {
    "fit": f"--network {STATE} --backtest 2016",
    "plan": f"--network {ROADS} --budget 150000 --futures 100",
    "load": f"one.csv --network {ROADS}",
}


def record(moment=None):
    moment = moment or timezone.now().isoformat()
    parts = {
        "engine": describe_engine,
        "commands": _describe_commands,
        "routes": _describe_routes,
        "api": _describe_api,
        "inputs": _describe_inputs,
        "json": _describe_printed_json,
    }
    surfaces = {name: Surface() for name in parts}
    with clock_set_to(moment):
        for name, describe in parts.items():
            describe(surfaces[name])
    return {"moment": moment, "parts": {name: vars(found) for name, found in surfaces.items()}}


def _describe_commands(surface):
    for name, app in management.get_commands().items():
        if app.partition(".")[0] not in APPS:
            continue
        actions = management.load_command_class(app, name).create_parser("", name)._actions
        positional = [action for action in actions if not action.option_strings]
        labels = {f"argument {place}": action for place, action in enumerate(positional)}
        labels |= {flag: action for action in actions for flag in action.option_strings}
        for label, action in labels.items():
            surface.offer(f"{name} {label}", action.nargs)
            for choice in action.choices or ():
                surface.offer(f"{name} {label} {choice}")
        surface.require(name, [label for label, action in labels.items() if action.required])


def _describe_routes(surface, resolver=None, prefix="/"):
    for route in (resolver or get_resolver()).url_patterns:
        address = prefix + re.sub(r"<(\w+):\w+>", r"<\1>", str(route.pattern))
        if isinstance(route, URLResolver):
            _describe_routes(surface, route, address)
        else:
            surface.offer(address)


def _describe_api(surface):
    document = Session().answer("/api/v1/openapi.json")
    models = document["components"]["schemas"]

    def describe(path, schema, is_sent, within=()):
        surface.offer(path)
        if name := schema.get("$ref", "").rpartition("/")[2]:
            if name not in within:
                describe(path, models[name], is_sent, (*within, name))
            return
        for option in (*schema.get("anyOf", ()), *schema.get("allOf", ())):
            describe(path, option, is_sent, within)
        if "type" in schema:
            surface.offer(f"{path} as {schema['type']}")
        for choice in schema.get("enum", ()):
            surface.offer(f"{path} = {choice}")
        if "items" in schema:
            describe(f"{path}[]", schema["items"], is_sent, within)
        for key, inner in schema.get("properties", {}).items():
            describe(f"{path}.{key}", inner, is_sent, within)
        if is_sent and "default" in schema:
            surface.offer(f"{path}, default", schema["default"])
        if is_sent and "properties" in schema:
            surface.require(path, schema.get("required", ()))

    for address, operations in document["paths"].items():
        for method, operation in operations.items():
            name, parameters = f"{method.upper()} {address}", operation["parameters"]
            surface.offer(name, operation["operationId"])
            for parameter in parameters:
                describe(f"{name} ?{parameter['name']}", parameter["schema"], True)
            surface.require(name, [given["name"] for given in parameters if given["required"]])
            messages = operation["responses"] | {"body": operation.get("requestBody", {})}
            for status, message in messages.items():
                surface.offer(f"{name} {status}")
                for media_type, content in message.get("content", {}).items():
                    path = f"{name} {status} {media_type} "
                    describe(path, content.get("schema", {}), status == "body")


def _describe_inputs(surface):
    """Some inputs depend on others, so they are listed for each question that the release asked."""
    session = Session()

    def describe(path, inputs):
        for field in inputs:
            name = f"{path}.{field['name']}"
            surface.offer(name, field["type"])
            for choice in field["choices"]:
                surface.offer(f"{name} = {choice}")
            describe(name, field["columns"])

    for kind, cases in BY_KIND.items():
        for slug, _name, inputs in cases(timezone.localdate().year):
            listed = session.answer(f"{API}/{slug}/kinds/{kind}", given=json.dumps(inputs))
            describe(f"{slug} {kind}", listed["inputs"])


def _describe_printed_json(surface):
    def describe(path, value):
        surface.offer(path)
        if isinstance(value, dict):
            for key, part in value.items():
                describe(f"{path}.{key}", part)
        elif isinstance(value, list):
            for part in value:
                describe(f"{path}[]", part)

    Path("one.csv").write_text("id,date,IQOA\nB05,2025-06-01,2E\n")
    for command, arguments in RUNS.items():
        printed = io.StringIO()
        management.call_command(command, *arguments.split(), "--json", stdout=printed)
        describe(command, json.loads(printed.getvalue()))
