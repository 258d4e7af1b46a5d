"""Renames and merges keep rows, so that what points at them still does."""

import pytest

from inventory.dossiers.keys import ComponentKey, RatingKey, WorkKey, key_from
from inventory.editing import merge_structures
from inventory.importers.withdrawal import withdraw
from inventory.models import Change, Component, Inspection, Rating, Work
from scenarios.risk.models import Override
from tests.inventory.test_editing import submit
from tests.support.nbi import load
from tests.support.scenarios import planned
from tests.support.tables import contents, text_file


@pytest.fixture
def engineer(network, member):
    return member(network, "engineer")


@pytest.fixture
def bridge(network):
    load(network, text_file("id,area,date,IQOA,pile", "A,90,2018-05-20,1,2", "B,90,2015-05-20,3,4"))
    load(network, text_file("id,date,IQOA,pile", "A,2021-05-20,2,3", "B,2021-05-20,2,"))
    load(
        network, text_file("id,component,works date,works", "A,pile,2019,Patch", "B,pile,2016,Seal")
    )
    return network.structures.get(number="A")


def row_ids():
    models = (Component, Inspection, Rating, Work)
    return {(model, pk) for model in models for pk in model.objects.values_list("pk", flat=True)}


def relabel(client, structure, label):
    pier = structure.components.get(kind__code="PP")
    submit(client, structure.network.url("component-edit", structure.pk, pier.pk), label=label)
    return pier


def test_keys_have_names_and_the_released_json(network, bridge):
    rating = key_from(["rating", "2021-05-20", "PP", "P1"])
    assert (rating.day, rating.component) == ("2021-05-20", ComponentKey.of("PP", "P1"))
    assert list(WorkKey.of("2019", "Patch", "PP")) == ["work", "2019", "PP", "", "Patch"]
    assert bridge.changes.first().parts == [[["work", "2019", "PP", "", "Patch"], None, {}]]


def test_relabelling_redating_and_rewording_keep_every_row(network, bridge, engineer):
    before, work = row_ids(), bridge.works.get()
    relabel(engineer, bridge, "P1")
    inspection = network.url("inspection-edit", bridge.pk, bridge.latest_inspection_id)
    submit(engineer, inspection, date="2021-06-01")
    submit(engineer, network.url("work-edit", bridge.pk, work.pk), description="Patching")
    assert ("A", *RatingKey.of("2021-06-01", "PP", "P1")) in contents(network)
    assert (row_ids(), bridge.works.get().description) == (before, "Patching")
    assert "Patch → Works 2019" in engineer.get(network.url("changes")).text


def test_a_plan_s_lines_follow_a_relabelling_and_a_merge(network, engineer):
    header = "id,area,traffic,date,component,quantity,grade"
    rows = "A,90,9000,2024-05-20,PP,50,4", "B,90,9000,2023-05-20,PP,50,4"
    load(network, text_file(header, *rows))
    lines = planned(network, 1e7, 2027, 2028).lines
    assert set(lines.values_list("number", flat=True)) == {"A", "B"}
    kept, absorbed = network.structures.order_by("number")
    for structure in (kept, absorbed):
        relabel(engineer, structure, "P1")
    assert not lines.filter(component=None).exists()
    merge_structures(kept, absorbed, None)
    assert set(lines.values_list("structure", "component")) == {(kept.pk, kept.components.get().pk)}


def test_a_merge_keeps_the_rows_that_only_one_record_has(network, bridge):
    other = network.structures.get(number="B")
    early, works = other.inspections.first(), other.works.get()
    ratings = set(early.ratings.values_list("pk", flat=True))
    merge_structures(bridge, other, None)
    assert set(bridge.inspections.get(pk=early.pk).ratings.values_list("pk", flat=True)) == ratings
    assert bridge.works.get(pk=works.pk).component == bridge.components.get(kind__code="PP")
    assert (bridge.inspections.count(), Rating.objects.count()) == (3, 6)


def test_a_merge_keeps_overrides_and_logs_the_one_that_loses(network, bridge, engineer):
    other = network.structures.get(number="B")
    bridge.overrides.create(stake="safety", value=2, reason="Quiet road")
    other.overrides.create(stake="safety", value=4, reason="School beneath")
    other.overrides.create(stake="availability", value=3, reason="No detour")
    submit(engineer, network.url("structure-edit", other.pk), deck_area_m2=95)
    merge_structures(bridge, other, None)
    assert set(Override.objects.values_list("structure", "stake", "value")) == {
        (bridge.pk, "safety", 2),
        (bridge.pk, "availability", 3),
    }
    log = engineer.get(network.url("changes"), {"export": "changes.csv"}).text
    assert "Not kept from B: Override (stake Safety, value 4, reason School beneath)" in log
    assert "Not kept from B: Structure (deck area (m²) 95)" in log


@pytest.mark.parametrize(("position", "days_left"), [(0, ["2021-05-20"]), (1, ["2018-05-20"])])
def test_withdrawing_after_a_relabelling_keeps_the_component_but_not_the_file_s_grades(
    network, bridge, engineer, position, days_left
):
    pier = relabel(engineer, bridge, "P1")
    withdraw(network.campaigns.order_by("pk")[position])
    pier.refresh_from_db()
    assert (pier.label, bridge.components.filter(kind__code="PP").count()) == ("P1", 1)
    assert [str(rating.inspection) for rating in pier.ratings.all()] == days_left
    assert [str(inspection) for inspection in bridge.inspections.all()] == days_left
    assert pier.works.count() == 1


def test_withdrawing_a_file_loaded_after_a_merge_keeps_the_merged_rows(network, bridge):
    merge_structures(bridge, network.structures.get(number="B"), None)
    before = row_ids()
    load(network, text_file("id,date,IQOA,pile", "B,2024-05-20,3,3"))
    withdraw(network.campaigns.first())
    assert row_ids() == before
    assert bridge.changes.first().cause == Change.Cause.WITHDRAWAL
