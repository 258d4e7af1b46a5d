import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models_engine import risk
from models_engine.risk.ages import age_at_indicator, indicator_at_age

GRID, TABLES = risk.CriticalityGrid(), risk.GravityTables()
NONE = np.nan


def test_the_published_cartography_falls_into_44_127_32_1():
    counts = [(2, 26, 3), (4, 2, 4, 1), (7, 79, 7), (3, 33, 19, 1), (0, 6, 6, 1)]
    cells = [
        (d, g) for d, row in enumerate(counts, 1) for g, n in enumerate(row, 1) for _ in range(n)
    ]
    danger, gravity = np.array(cells).T
    assert np.bincount(GRID.band(GRID.criticality(danger, gravity))).tolist() == [44, 127, 32, 1]
    assert risk.cartography(danger, gravity)[2].tolist() == [7, 79, 7, 0, 0, 0]


def test_band_boundaries():
    assert GRID.band(np.array([1, 9, 10, 18, 19, 27, 28, 36])).tolist() == [0, 0, 1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize(
    ("indicator", "coefficient", "danger"),
    [
        (1, 0.5, 1),
        (1.3, 1.5, 1),
        (2, 1.5, 3),
        (1.999, 1.5, 2),
        (2.4, 1.25, 3),
        (4, 1.5, 6),
        (4, 3, 6),
    ],
)
def test_danger_class_boundaries(indicator, coefficient, danger):
    assert risk.danger_class(np.array([indicator]), np.array([coefficient])) == danger


@pytest.mark.parametrize(
    ("carried", "crossed", "distance", "gravity", "assumed"),
    [
        (2_999, NONE, NONE, 3, False),
        (3_000, NONE, NONE, 4, False),
        (100, 25_000, NONE, 6, False),
        (90_000, 100, 3.01, 1, False),
        (100, 30_000, 3.01, 3, False),
        (100, 30_000, 3, 5, False),
        (100, 12_000, 1.5, 3, False),
        (100, 12_000, 1.49, 4, False),
        (100, 12_000, 1, 4, False),
        (100, 12_000, 0.99, 5, False),
        (90_000, NONE, 2, 5, True),
        (NONE, NONE, NONE, 3, True),
    ],
)
def test_safety_gravity(carried, crossed, distance, gravity, assumed):
    found = risk.safety_gravity(*np.array([[carried], [crossed], [distance]], float), TABLES)
    assert (found.value[0], found.assumed[0]) == (gravity, assumed)


@pytest.mark.parametrize(
    ("main", "secondary", "gravity"),
    [
        ((12_000, 20, 4), (NONE, NONE, 3), 4),  # √(4 × 4)
        ((12_000, 21, 4), (NONE, NONE, 3), 5),  # √(5 × 4), for the long detour
        ((50_000, 99, 6), (NONE, NONE, 0), 6),
        ((30_000, 5, 6), (100, NONE, 1), 5),  # √((36 + 0.5) / 1.5)
        ((30_000, 5, 0), (NONE, NONE, 0), 1),
        ((NONE, 5, 6), (NONE, NONE, 0), 3),
    ],
)
def test_availability_gravity(main, secondary, gravity):
    roads = [risk.Road(*np.array(road, float)[:, None]) for road in (main, secondary)]
    assert risk.availability_gravity(*roads, TABLES).value == gravity


def test_the_indicator_is_linear_between_whole_values():
    durations = np.diff([0, 10.61, 21.16, 34.22])
    ages = np.array([5, 10, 20, 36.0])
    indicators = indicator_at_age(durations, ages)
    assert indicators == pytest.approx([1.471, 1.942, 2.890, 4], abs=1e-3)
    assert age_at_indicator(durations, indicators) == pytest.approx([5, 10, 20, 34.22])


def test_a_partial_repair_restarts_the_duration_law_at_the_matching_age():
    law = risk.DurationLaw(np.full((1, 3), 10.0), np.array([25.0]), steps=4, results=(1, 1.7))
    assert law.indicators(3)[
        [0, law.state_after_works(1, 1), law.state_after_works(1, 1.7)], 0
    ] == (pytest.approx([3.8, 1.2, 1.9]))


@given(st.integers(0, 10**6))
def test_a_structure_takes_the_median_of_its_worst_component(seed):
    random = np.random.default_rng(seed)
    shares = random.dirichlet(np.full(6, 0.4), size=4).T[:, None, :]
    gravity, structure = random.integers(1, 7, 4), np.array([8, 5, 8, 8])
    found = risk.assess_structures(shares, gravity, structure, GRID)
    own = np.flatnonzero(structure == 8)
    chances = np.zeros(37)
    for dangers in map(np.array, itertools.product(range(6), repeat=3)):
        chances[GRID.criticality(dangers + 1, gravity[own]).max()] += shares[dangers, 0, own].prod()
    assert found.structures.tolist() == [5, 8]
    assert GRID.criticality(found.danger, found.gravity)[0, 1] == (chances.cumsum() >= 0.5).argmax()
    assert found.chance_high[0, 1] == pytest.approx(chances[28:].sum())
