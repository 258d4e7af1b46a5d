"""A network may show and take US units, and still stores metric ones."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bridgeapp.ui.forms import UnitCostField
from bridgeapp.ui.units import Units
from inventory.models import Action
from scenarios.risk.services.assessment import current_assessment
from tests.support import nbi
from tests.support.scenarios import exported
from tests.support.tables import text_file

SQUARE_FOOT_M2 = 0.09290304


@pytest.fixture
def bridge(network):
    nbi.load(network, nbi.coded(B1={"090": "726", "049": "30.48", "052": "12.19", "019": "16"}))
    network.unit_system = "us"
    network.save(update_fields=["unit_system"])
    return network.structures.get()


@pytest.fixture
def engineer(network, member):
    return member(network, "engineer")


def as_drawn(client, url):
    form = client.get(url).context["form"]
    values = {field.name: field.value() for field in form}
    return {name: value for name, value in values.items() if value not in (None, False)}


def test_pages_give_one_area_in_square_feet_and_the_inventory_exports_metres(bridge, engineer):
    network = bridge.network
    current_assessment(network)
    feet = f"{bridge.deck_area_m2 / SQUARE_FOOT_M2:,.0f}"
    assert feet == "3,999"
    pages = "overview", "structures"
    for url in (
        *map(network.url, pages),
        bridge.get_absolute_url(),
        network.url("risk") + "?measure=area",
    ):
        text = engineer.get(url).text
        assert feet in text, url
        assert "ft²" in text, url
    (row,) = exported(engineer, network.url("structures"), "structures")
    assert float(row["Deck area (m²)"]) == bridge.deck_area_m2


def test_a_form_takes_feet_and_changes_only_what_was_retyped(bridge, engineer):
    url = bridge.network.url("structure-edit", bridge.pk)
    typed = as_drawn(engineer, url)
    assert typed["length_m"] == "100"
    engineer.post(url, typed | {"length_m": "1,000"})
    [(_key, before, after)] = bridge.changes.get(cause="edit").parts
    assert (before, after) == ({"length_m": 30.48}, {"length_m": 304.8})
    assert "length (ft) 100 → 1,000" in engineer.get(bridge.get_absolute_url()).text


def test_a_form_left_open_is_read_in_the_units_that_it_showed(bridge, engineer):
    network, url = bridge.network, bridge.network.url("structure-edit", bridge.pk)
    assert 'name="drawn_units" value="us"' in engineer.get(url).text
    typed = as_drawn(engineer, url) | {"drawn_units": "us", "length_m": "50"}
    network.unit_system = "metric"
    network.save(update_fields=["unit_system"])
    engineer.post(url, typed)
    bridge.refresh_from_db()
    network.refresh_from_db()
    assert (bridge.length_m, network.unit_system) == (15.24, "metric")


def test_unit_costs_are_typed_for_a_square_foot(bridge, engineer):
    url, action = bridge.network.url("costs"), Action.objects.first()
    others = dict(Action.objects.exclude(pk=action.pk).values_list("pk", "unit_cost"))
    engineer.post(url, as_drawn(engineer, url) | {f"{action.pk}-unit_cost": "12.5"})
    action.refresh_from_db()
    assert action.unit_cost == pytest.approx(12.5 / SQUARE_FOOT_M2, abs=0.01)
    assert dict(Action.objects.exclude(pk=action.pk).values_list("pk", "unit_cost")) == others
    assert "12.50 USD/ft² of deck" in engineer.get(bridge.network.url("treatments")).text


@given(st.decimals("0.01", "9999.99", places=2).map(float))
def test_a_cost_survives_being_shown_and_saved_in_either_direction(cost):
    field = UnitCostField(Units.US, "m²")
    assert field.clean(field.typed_for(round(cost, 1))) == round(cost, 1)
    assert field.typed_for(field.clean(cost)) == cost


def test_changing_the_units_leaves_results_current(bridge, member):
    network = bridge.network
    current_assessment(network)
    client, url = member(network, "administrator"), network.url("settings")
    client.post(url, as_drawn(client, url) | {"unit_system": "metric"})
    network.refresh_from_db()
    assert network.unit_system == "metric"
    assert not network.assessments.get().is_stale


def test_the_flag_s_is_offered_only_where_a_scale_or_a_file_has_it(bridge, engineer):
    network = bridge.network
    current_assessment(network)
    urls = [
        *map(network.url, ("overview", "structures", "risk")),
        network.url("inspection-create", bridge.pk),
    ]

    def speak_of_it():
        texts = [engineer.get(url).text.lower() for url in urls]
        return ["flagged s" in text or "flag s" in text for text in texts]

    assert not any(speak_of_it())
    assert engineer.get(network.url("structures"), {"status": "flagged"}).status_code == 200
    nbi.load(network, text_file("id,date,IQOA", "PS 1,2024-05-01,2"))
    assert all(speak_of_it())
