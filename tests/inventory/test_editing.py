from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from bridgeapp.errors import UserError
from inventory.importers.withdrawal import withdraw
from inventory.schedule import months_after, next_inspections
from tests.support.nbi import load
from tests.support.tables import contents, text_file


@pytest.fixture
def bridge(network):
    rows = "A,Alder,2018-05-20,1,2", "A,Alder,2021-05-20,2,2", "B,Birch,2015-05-20,2,"
    load(network, text_file("id,name,date,IQOA,pile", *rows))
    return network.structures.get(number="A")


@pytest.fixture
def engineer(network, member):
    return member(network, "engineer")


def values_of(response, **changes):
    """What a browser would post from this page."""
    values = {field.name: field.value() for field in response.context["form"]}
    return {
        name: value
        for name, value in (values | changes).items()
        if value is not None and value is not False
    }


def submit(client, url, **changes):
    return client.post(url, values_of(client.get(url), **changes))


def merge(client, kept, number):
    """Merges two records, and returns the page that was shown first."""
    url = kept.network.url("structure-merge", kept.pk)
    page = client.post(url, {"number": number})
    client.post(url, {"number": number, "shown": page.context["shown"]})
    return page


def test_an_edit_is_logged_with_who_before_and_after(network, bridge, engineer):
    version = network.data_version
    submit(engineer, network.url("structure-edit", bridge.pk), name="Ash", deck_area_m2="120.5")
    change = bridge.changes.first()
    assert change.user == engineer.user
    assert change.parts == [
        [
            ["structure"],
            {"name": "Alder", "deck_area_m2": None},
            {"name": "Ash", "deck_area_m2": 120.5},
        ]
    ]
    assert "name Alder → Ash" in engineer.get(network.url("changes")).text
    submit(engineer, network.url("structure-edit", bridge.pk))
    network.refresh_from_db()
    assert network.data_version == version + 1, "saving no change changes nothing"


def test_a_form_opened_before_another_s_edit_is_refused_and_not_lost(network, bridge, engineer):
    url = network.url("structure-edit", bridge.pk)
    mine = values_of(engineer.get(url), road="M1")
    submit(engineer, url, name="Ash")
    refused = engineer.post(url, mine)
    assert "someone changed this record after you opened it (Name: Alder → Ash)" in refused.text
    assert network.structures.get(pk=bridge.pk).road == ""
    engineer.post(url, values_of(refused))
    assert network.structures.values_list("name", "road").get(pk=bridge.pk) == ("Ash", "M1")


def test_a_form_whose_record_has_gone_keeps_what_was_typed(network, bridge, engineer):
    url = network.url("inspection-edit", bridge.pk, bridge.latest_inspection_id)
    mine = values_of(engineer.get(url), inspector="Team B")
    submit(engineer, url, delete="")
    refused = engineer.post(url, mine)
    assert "moved or deleted" in refused.text
    assert "Team B" in refused.text
    assert network.structures.get(pk=bridge.pk).latest_inspection.grade.code == "1"


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"number": "b"}, "The structure B has or had this number"),
        ({"latitude": 45}, "both coordinates"),
        ({"latitude": 91, "longitude": 5}, "less than or equal to 90"),
        ({"deck_area_m2": -1}, "greater than or equal to 0"),
    ],
)
def test_a_faulty_structure_is_refused(network, bridge, engineer, changes, error):
    assert error in submit(engineer, network.url("structure-edit", bridge.pk), **changes).text


def test_a_renumbered_structure_keeps_its_history_and_its_old_number_still_loads(
    network, bridge, engineer
):
    submit(engineer, network.url("structure-edit", bridge.pk), number="A-1")
    load(network, text_file("id,date,IQOA", "A,2024-05-20,2E"))
    assert network.structures.get(number="A-1").inspections.count() == 3


def test_merging_brings_history_files_and_numbers_together(network, bridge, engineer):
    other = network.structures.get(number="B")
    engineer.post(network.url("attach", other.pk), {"uploads": [SimpleUploadedFile("a.pdf", b"x")]})
    merge(engineer, bridge, "B")
    load(network, text_file("id,date,IQOA", "B,2024-05-20,2E"))
    merged = network.structures.get()
    assert (merged.name, merged.inspections.count(), merged.attachments.count()) == ("Alder", 4, 1)
    with pytest.raises(UserError, match="merged"):
        withdraw(network.campaigns.last())
    withdraw(network.campaigns.first())
    assert merged.inspections.count() == 3


def test_structures_graded_differently_on_one_day_are_not_merged(network, bridge, engineer):
    load(network, text_file("id,date,IQOA", "B,2021-05-20,3"))
    assert (
        "graded differently"
        in engineer.post(network.url("structure-merge", bridge.pk), {"number": "B"}).text
    )
    assert network.structures.count() == 2


def test_relabelling_a_component_and_redating_an_inspection_carry_their_ratings(
    network, bridge, engineer
):
    url = network.url("component-edit", bridge.pk, bridge.components.get(kind__code="PP").pk)
    assert "retire it instead" in submit(engineer, url, delete="").text
    submit(engineer, url, label="P1", cover_mm=25)
    submit(
        engineer,
        network.url("inspection-edit", bridge.pk, bridge.latest_inspection_id),
        date="2021-06-01",
    )
    assert contents(network)["A", "rating", "2021-06-01", "PP", "P1"] == {"grade": "2"}
    assert contents(network)["A", "component", "PP", "P1"] == {"cover_mm": 25}


def test_a_manager_records_works_with_their_cost(network, bridge, member):
    url, manager = network.url("work-create", bridge.pk), member(network, "manager")
    works = {"description": "Patching", "year": 2022, "cost": "12,500", "component": "PP|"}
    assert "a grade of its scale" in submit(manager, url, **works, result_grade="2E").text
    submit(manager, url, **works, result_grade="1")
    assert contents(network)["A", "work", "2022", "PP", "", "Patching"] == {
        "cost": 12500,
        "result_grade": "1",
    }


@pytest.mark.parametrize(
    ("name", "content", "content_type"),
    [
        ("page.html", b"<script>x</script>", "application/octet-stream"),
        ("photo.png", b"<svg onload=x>", "application/octet-stream"),
        ("photo.html", b"\x89PNG\r\n\x1a\n<script>", "image/png"),
    ],
)
def test_an_attachment_is_never_served_as_a_page(
    network, bridge, engineer, name, content, content_type
):
    engineer.post(
        network.url("attach", bridge.pk),
        {"uploads": [SimpleUploadedFile(name, content, "text/html")]},
    )
    response = engineer.get(network.url("attachment", bridge.attachments.get().pk))
    assert (response.content, response["Content-Type"]) == (content, content_type)
    assert response["Content-Disposition"].startswith("attachment")
    assert (response["X-Content-Type-Options"], response["Content-Security-Policy"][:7]) == (
        "nosniff",
        "sandbox",
    )


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"code-1": "good"}, "a name of its own"),
        ({"lowest_value-1": ""}, "lowest value of each class"),
        ({"highest_value": 50}, "below the highest value"),
        ({"indicator-0": 3, "indicator-1": 2}, "must rise"),
        ({"name": "IQOA"}, "is taken"),
        ({}, None),
    ],
)
def test_an_owner_s_scale_is_checked(network, engineer, changes, error):
    form = {
        "name": "Health",
        "highest_value": 100,
        "code-0": "Good",
        "lowest_value-0": 60,
        "code-1": "Poor",
        "lowest_value-1": 0,
    }
    response = engineer.post(network.url("scale-create"), form | changes)
    assert error in response.text if error else network.component_kinds.get().actions.exists()


def test_the_calendar_follows_the_network_s_and_the_structure_s_intervals(network, engineer):
    recent, old = (timezone.localdate() - timedelta(days=days) for days in (400, 2500))
    rows = f"A,{old},2,IDP,", f"A,{recent},2,visite,", f"B,{recent},2,,12", f"C,{recent},NE,,"
    load(network, text_file("id,date,IQOA,type de visite,Inspection interval (months)", *rows))
    found = next_inspections(network, network.structures.order_by("number")).to_dict("records")
    assert [(row["number"], row["due"], row["is_overdue"]) for row in found] == [
        ("A", months_after(recent, 36), False),
        ("A", months_after(old, 72), True),
        ("B", months_after(recent, 12), True),
        ("C", None, True),
    ]
    assert months_after(date(2023, 8, 31), 6) == date(2024, 2, 29)
    engineer.post(network.url("intervals"), {"routine_months": 6})
    assert len(engineer.get(network.url("calendar"), {"due": "overdue"}).context["table"].rows) == 3
