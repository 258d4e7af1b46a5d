"""A program written against a release still works. `-k` picks a part, such as `engine`."""

import enum
from dataclasses import make_dataclass
from typing import Protocol

import pytest

from tests.releases.archive import installed, read_snapshot, releases_with
from tests.releases.engine_surface import describe, describe_engine
from tests.releases.promises import Surface

SNAPSHOTS = {name: read_snapshot(name, "surface") for name in releases_with(".surface.json.xz")}


def assert_kept(release, part, current):
    broken = list(Surface(**SNAPSHOTS[release]["parts"][part]).broken_by(current))
    assert not broken, "\n".join(broken[:40])


@pytest.mark.parametrize("release", SNAPSHOTS)
def test_the_engine_keeps_its_names_and_parameters(release):
    current = Surface()
    describe_engine(current)
    assert_kept(release, "engine", current)


@pytest.fixture(scope="module", params=SNAPSHOTS)
def application(request, tmp_path_factory):
    """A release's name, and today's surface on that release's networks."""
    release = request.param
    product = installed(tmp_path_factory.mktemp(release), release)
    product.succeed("user", "engineer")
    moment = SNAPSHOTS[release]["moment"]
    return release, product.evaluate("tests.releases.surface", "record", moment)["parts"]


@pytest.mark.standalone
@pytest.mark.parametrize("part", ["commands", "json", "routes", "api", "inputs"])
def test_the_application_keeps_what_it_offered(application, part):
    release, parts = application
    assert_kept(release, part, Surface(**parts[part]))


def record(*fields):
    return make_dataclass("Record", fields, namespace={"__module__": "models_engine.made"})


def law(*methods):
    members = dict.fromkeys(methods, lambda self: None)
    return type(Protocol)("Law", (Protocol,), members | {"__module__": "models_engine.made"})


@pytest.mark.parametrize(
    ("released", "later", "said"),
    [
        (lambda a, *, b=1: 0, lambda a=0, b=1, c=2: 0, None),
        (lambda a, b=1: 0, lambda a, c=1: 0, "f(b), by name is gone"),
        (lambda a, b: 0, lambda b, a: 0, "f(a), position was 0, and is now 1"),
        (lambda a, b=1: 0, lambda a, *, b=1: 0, "f(b), position is gone"),
        (lambda a, b=1: 0, lambda a, b=2: 0, "f(b), default was 1, and is now 2"),
        (lambda a: 0, lambda a, b: 0, "f now requires b"),
        (record(("a", int)), record(("a", int), ("b", int, 0)), None),
        (record(("a", int), ("b", int)), record(("a", int)), "f.b is gone"),
        (enum.Enum("Duty", "A B"), enum.Enum("Duty", "A B C"), None),
        (enum.Enum("Duty", "A B"), enum.Enum("Duty", "A C"), "f.B is gone"),
        (law("age"), law("age", "sample"), "a class that is a f now requires sample"),
    ],
)
def test_only_an_addition_passes(released, later, said):
    before, after = Surface(), Surface()
    describe(before, "f", released)
    describe(after, "f", later)
    broken = list(before.broken_by(after))
    assert said in broken if said else not broken
