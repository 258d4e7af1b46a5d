"""The generated example's grades, indices, works and calendars tell one story."""

from collections import Counter
from datetime import date
from itertools import pairwise

import pytest

from inventory.dossiers.keys import InspectionKey, RatingKey, WorkKey
from inventory.example.services import example_dossiers

GRADES = ["1", "2", "2E", "3", "3U"]
EQUIPMENT = {"A", "DR", "JC", "AS"}


@pytest.fixture(scope="module")
def dossiers():
    return example_dossiers()


def ratings_by_day(dossier):
    days = {}
    for key in dossier.keys_of(RatingKey):
        days.setdefault(key.day, {})[key.kind] = dossier.parts[key]["grade"]
    return days


def test_the_worst_part_sets_the_grade_at_every_detailed_inspection(dossiers):
    seen = Counter()
    for dossier in dossiers:
        for ratings in ratings_by_day(dossier).values():
            grade = ratings.pop("overall")
            if not ratings:
                continue
            structural = max(int(ratings[kind]) for kind in ratings.keys() - EQUIPMENT)
            equipment = max((int(ratings[kind]) for kind in ratings.keys() & EQUIPMENT), default=1)
            seen[grade] += 1
            assert {
                "1": structural == equipment == 1,
                "2": structural <= 2 and equipment <= 3 and max(structural, equipment) > 1,
                "2E": structural == 3 or (structural < 3 and equipment == 4),
                "3": structural == 4,
                "3U": structural == 4,
            }[grade], (dossier.structure["number"], grade, ratings)
    assert all(seen[grade] for grade in GRADES[:4])


def test_nothing_improves_without_recorded_works(dossiers):
    for dossier in dossiers:
        works = [(key.day, key.kind) for key in dossier.keys_of(WorkKey)]
        last = {}
        for day, ratings in sorted(ratings_by_day(dossier).items()):
            for kind, grade in ratings.items():
                rank = GRADES.index(grade) if kind == "overall" else int(grade)
                since, before = last.get(kind, (day, rank))
                assert rank >= before or any(
                    since < done < day and on == kind for done, on in works
                )
                last[kind] = day, rank


def test_visits_come_every_three_years_and_every_second_is_detailed(dossiers):
    gaps = Counter()
    for dossier in dossiers:
        visits = sorted(dossier.keys_of(InspectionKey))
        assert date.fromisoformat(visits[0].day).year <= 2000
        for earlier, later in pairwise(visits):
            gaps[int(later.day[:4]) - int(earlier.day[:4])] += 1
            assert dossier.parts[earlier]["type"] != dossier.parts[later]["type"]
    assert set(gaps) == {3, 4}
    assert gaps[4] < 0.1 * gaps.total()
