"""A small NBI network, and programmes of projects on it."""

import pytest

from bridgeapp.errors import UserError
from scenarios.programmes.models import SavedProgramme
from tests.support import nbi
from tests.support.scenarios import computed

ASKED = {"basis": "projects", "budget": 1_500_000, "first_year": 2027, "last_year": 2032}
POOR = {"state": "class:poor", "unit": "area"}


def load_bridges(network, count=40):
    """Load bridges seen this year: B00 to B19 in district 1, the others in district 2."""
    ratings = [(4, 6, 6), (6, 4, 6), (5, 5, 6), (6, 6, 6), (6, 7, 7), *[(7, 7, 7), (8, 8, 8)] * 2]
    rows = [
        nbi.row(
            f"B{n:02}",
            i090="326",
            i002=f"0{1 + n // 20}",
            i029=3000 + 2000 * n,
            i049=20 + n,
            **dict(zip(("i058", "i059", "i060"), [*ratings, (7, 8, 7)][n % 10], strict=True)),
        )
        for n in range(count)
    ]
    nbi.load(network, nbi.file(*rows))
    return network


def plan(network, **inputs):
    return SavedProgramme(computed(network, **ASKED | inputs))


def firm(saved):
    return saved.scenario.projects.filter(standing="firm")


def refusal(network, **inputs):
    with pytest.raises(UserError) as caught:
        plan(network, **inputs)
    error = caught.value
    return " ".join([str(error), *error.details]), [offer["changes"] for offer in error.offers]
