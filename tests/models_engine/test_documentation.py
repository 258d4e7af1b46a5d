"""The engine's public names are documented, and each package has an example that runs."""

import ast
import doctest
import importlib
import pkgutil
from itertools import pairwise
from pathlib import Path

import pytest

import models_engine

METHODS = Path(__file__).parents[2] / "docs" / "methods"
PAGES = {
    "budget": "strategies",
    "chloride": "chloride",
    "markov": "ageing",
    "programme": "programmes",
    "projects": "projects",
    "risk": "risk",
    "simulation": "simulation",
    "studies.deck": "decks",
    "studies.inspection": "inspection",
    "studies.ship": "ships",
}
PACKAGES = {
    module.name.removeprefix("models_engine."): package
    for module in pkgutil.walk_packages(models_engine.__path__, "models_engine.")
    if module.ispkg and hasattr(package := importlib.import_module(module.name), "__all__")
}


def documented_names(path):
    """Read from the source: at run time a dataclass or an enumeration makes up a docstring."""
    module = ast.parse(path.read_text())
    if ast.get_docstring(module):
        yield path.stem
    for node, following in pairwise([*module.body, None]):
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            yield node.name
        elif isinstance(node, ast.Assign) and isinstance(following, ast.Expr):
            yield ast.unparse(node.targets[0])


@pytest.mark.parametrize("name", PACKAGES)
def test_every_public_name_has_a_docstring(name):
    package = PACKAGES[name]
    files = set(Path(package.__file__).parent.glob("*.py"))
    files |= set(Path(models_engine.__file__).parent.glob("*.py"))
    documented = {found for path in files for found in documented_names(path)}
    assert set(package.__all__) - documented == set()


@pytest.mark.parametrize("name", PACKAGES)
def test_every_package_has_an_example_in_its_page(name):
    examples = doctest.DocTestParser().get_examples((METHODS / f"{PAGES[name]}.md").read_text())
    imports = [
        example.source for example in examples if example.source.startswith("from models_engine")
    ]
    assert any(name.rpartition(".")[2] in line for line in imports)
    assert any(example.want for example in examples)
