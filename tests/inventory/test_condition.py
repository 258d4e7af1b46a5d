"""The condition that inspections and works leave, in date order."""

from datetime import date

import pytest

from inventory.condition import components_in_service, grades_after_works
from inventory.importers.withdrawal import withdraw
from inventory.models import Grade
from inventory.works import DateNeededError, record_works
from tests.inventory.test_editing import submit
from tests.support.nbi import load
from tests.support.tables import text_file

WORKS = "id,component,works date,works,grade after the works"


def inspected(network, *days_and_indices):
    rows = [f"A,1970,{day},3,{index},3" for day, index in days_and_indices]
    load(network, text_file("id,built,date,IQOA,pile,bearing", *rows))
    return network.structures.get()


def condition(network, kind="PP"):
    rows = components_in_service(network)
    return rows[rows["kind"] == network.component_kinds.get(code=kind).pk].iloc[0]


@pytest.mark.parametrize(
    ("inspections", "when", "indicator"),
    [
        ([("2024-09-10", 4)], "2024", 1),
        ([("2024-03-10", 4)], "2024", 1),
        ([("2024-09-10", 4)], "2024-10-01", 1),
        ([("2024-09-10", 4)], "2024-03-01", 4),
        ([("2024-09-10", 4)], "2024-09-10", 4),
        ([("2021-09-10", 4), ("2024-09-10", 2)], "2024", 2),
        ([("2024-09-10", 4), ("2025-01-10", 3)], "2024", 3),
    ],
)
def test_the_later_of_works_and_inspection_gives_the_condition(
    network, inspections, when, indicator
):
    inspected(network, *inspections)
    load(network, text_file(WORKS, f"A,pile,{when},Repair,1"))
    found = condition(network)
    assert (found["indicator"], found["is_from_works"]) == (indicator, indicator == 1)


def test_the_form_asks_for_the_day_only_in_the_year_of_an_inspection(network, member):
    bridge, manager = inspected(network, ("2024-09-10", 4)), member(network, "manager")
    url = network.url("work-create", bridge.pk)
    works = {"description": "Repair", "component": "PP|", "result_grade": "1"}
    assert "Give the day on which the works ended" in submit(manager, url, year=2024, **works).text
    assert not bridge.works.exists()
    submit(manager, url, year=2023, **works)
    submit(manager, url, done_on="2024-10-01", **works)
    assert (bridge.works.count(), condition(network)["indicator"]) == (2, 1)
    assert "after works" in manager.get(bridge.get_absolute_url()).text


def test_recording_a_programme_s_line_asks_for_the_day_too(network):
    pier = inspected(network, ("2024-09-10", 4)).components.get(kind__code="PP")
    works = {"description": "Repair", "year": 2024, "result_grade": pier.kind.scale.grades.first()}
    with pytest.raises(DateNeededError):
        record_works(pier, None, **works)
    record_works(pier, None, done_on=date(2024, 11, 5), **works)
    assert pier.works.get().done_on == date(2024, 11, 5)


def test_a_file_is_asked_for_the_day_and_giving_it_adds_no_second_works(network, member):
    bridge, viewer = inspected(network, ("2024-09-10", 4)), member(network, "viewer")
    (report,) = load(network, text_file(WORKS, "A,pile,2024,Repair,1")).reports
    assert [warning["topic"] for warning in report.warnings] == ["undated"]
    assert "has only its year" in viewer.get(bridge.get_absolute_url()).text
    work = bridge.works.get()
    (report,) = load(network, text_file(WORKS, "A,pile,2024-03-01,Repair,1")).reports
    assert (report.counts["changed"], report.warnings) == (1, [])
    assert list(bridge.works.values_list("pk", "done_on")) == [(work.pk, date(2024, 3, 1))]
    withdraw(network.campaigns.first())
    assert list(bridge.works.values_list("pk", "done_on")) == [(work.pk, None)]


@pytest.mark.parametrize(
    "works", [{"description": "New bridge", "is_replacement": "on"}, {"description": "Replacement"}]
)
def test_a_replacement_entered_by_hand_renews_every_part_and_the_age(network, member, works):
    bridge, manager = inspected(network, ("2021-09-10", 4)), member(network, "manager")
    submit(manager, network.url("work-create", bridge.pk), year=2024, **works)
    rows = components_in_service(network)
    found = rows[["state", "indicator", "renewed_year", "year_built"]]
    assert found.to_numpy().tolist() == [[0, 1, 2024.5, 2024]] * 3
    network.refresh_from_db()
    assert grades_after_works(network) == {
        bridge.pk: Grade.objects.get(scale__code="iqoa", code="1")
    }
    assert "After works" in manager.get(network.url("structures"), {"sort": "after_works"}).text


def test_other_works_on_no_component_renew_nothing(network, member):
    bridge = inspected(network, ("2021-09-10", 4))
    url = network.url("work-create", bridge.pk)
    submit(member(network, "manager"), url, year=2024, description="Cleaning")
    assert bridge.works.exists()
    assert condition(network)[["indicator", "renewed_year"]].tolist() == [4, 1970.5]


def test_a_structure_graded_by_its_parts_is_as_bad_as_the_worst_after_works(network):
    rows = "A,2021-05-20,3,6", "B,2021-05-20,3,6"
    load(network, text_file("id,date,deck,substructure", *rows), scale="nbi")
    load(network, text_file(WORKS, "A,deck,2023,New deck,9", "B,deck,2019,New deck,9"), scale="nbi")
    found = {pk: grade.code for pk, grade in grades_after_works(network).items()}
    assert found == {network.structures.get(number="A").pk: "6"}
