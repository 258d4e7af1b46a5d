"""The engine's public names, with their parameters, fields, methods, members and results."""

import dataclasses
import enum
import importlib
import inspect
import pkgutil
import typing
from functools import cached_property

import models_engine
from models_engine.ageing_law import AgeingLaw

Parameter = inspect.Parameter
OPAQUE = {"Comparison.problem", "Comparison.haste", "Experiment"}
"""These fields keep their names, but hold working state that a program only hands back."""


def describe_engine(surface):
    for found in pkgutil.walk_packages(models_engine.__path__, "models_engine."):
        package = importlib.import_module(found.name) if found.ispkg else None
        for name in getattr(package, "__all__", ()):
            describe(surface, f"{found.name}.{name}", getattr(package, name))
    describe(surface, "AgeingLaw", AgeingLaw)


def describe(surface, name, value):
    surface.offer(name)
    if isinstance(value, enum.EnumType):
        for member in value:
            surface.offer(f"{name}.{member.name}", member.value)
    elif inspect.ismodule(value):
        _describe_module(surface, name, value)
    elif inspect.isclass(value):
        _describe_class(surface, name, value)
    elif callable(value):
        _describe_function(surface, name, value)
    else:
        _describe_value(surface, name, value)


def _describe_module(surface, name, module):
    """A module in `__all__` offers its constants, and the functions and classes that it defines."""
    for attribute, member in vars(module).items():
        is_own = getattr(member, "__module__", None) == module.__name__
        if not attribute.startswith("_") and (is_own or attribute.isupper()):
            describe(surface, f"{name}.{attribute}", member)


def _members(kind):
    """Return the public attributes that a class of the engine declares or inherits."""
    own = [base for base in reversed(kind.__mro__) if base.__module__.startswith("models_engine")]
    members = {name: None for base in own for name in inspect.get_annotations(base)}
    members |= {name: member for base in own for name, member in vars(base).items()}
    return {name: member for name, member in members.items() if not name.startswith("_")}


def _describe_class(surface, name, kind):
    members = _members(kind)
    if getattr(kind, "_is_protocol", False):
        surface.require(f"a class that is a {name}", members)
    elif inspect.isfunction(kind.__init__):
        _describe_parameters(surface, name, kind)
    elif issubclass(kind, tuple):
        surface.offer(f"{name}, unpacked", list(kind._fields))
    for base in kind.__mro__:
        if base.__module__ == "builtins":
            surface.offer(f"{name} is a {base.__name__}")
    _describe_attributes(surface, name, kind, ())


def _describe_attributes(surface, name, kind, within):
    """A field may become a property, so neither is told from the other."""
    hints = typing.get_type_hints(kind)
    for attribute, member in _members(kind).items():
        path = f"{name}.{attribute}"
        surface.offer(path)
        if attribute in hints:
            if OPAQUE.isdisjoint({kind.__name__, f"{kind.__name__}.{attribute}"}):
                _describe_result(surface, path, hints[attribute], (*within, kind))
        elif not isinstance(member, property | cached_property) and callable(
            method := getattr(kind, attribute)
        ):
            _describe_function(surface, path, method, (*within, kind))


def _describe_function(surface, name, function, within=()):
    _describe_parameters(surface, name, function)
    _describe_result(surface, f"{name}()", typing.get_type_hints(function).get("return"), within)


def _describe_result(surface, path, hint, within):
    """A program reads a result's attributes, even where the class itself has no public name."""
    for argument in typing.get_args(hint):
        _describe_result(surface, path, argument, within)
    if dataclasses.is_dataclass(hint) and hint not in within:
        _describe_attributes(surface, path, hint, within)


def _describe_parameters(surface, name, function):
    parameters = inspect.signature(function).parameters.values()
    required = []
    for place, parameter in enumerate(parameters):
        path = f"{name}({parameter.name})"
        if parameter.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            surface.offer(f"{name}, {parameter.kind.description}")
            continue
        if parameter.kind != Parameter.KEYWORD_ONLY:
            surface.offer(f"{path}, position", place)
        if parameter.kind != Parameter.POSITIONAL_ONLY:
            surface.offer(f"{path}, by name")
        if parameter.default is Parameter.empty:
            required.append(parameter.name)
        else:
            _describe_value(surface, f"{path}, default", parameter.default)
    surface.require(name, required)


def _describe_value(surface, path, value):
    if dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            _describe_value(surface, f"{path}.{field.name}", getattr(value, field.name))
    else:
        surface.offer(path, "a function" if callable(value) else repr(value))
