"""Times `demo`, from an empty home to its sign-in link."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.benchmarks.timing import timed
from tests.support.product import Product


def main(scale):
    if scale > 1:
        print("The example has one size.")
        return
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        timed("Serving (limit: 30 s)", stack.enter_context, Product(Path(folder)).serving("demo"))
