"""Owner, NHS, county, class and the owner's own fields, and the perimeters made of them."""

import pytest
from django import forms
from django.http import QueryDict
from django.utils import translation

from bridgeapp.errors import UserError
from bridgeapp.networks.services import create_network
from inventory import own_fields
from inventory.importers.nbi import items as nbi_items
from inventory.importers.records import SourceFile
from inventory.importers.withdrawal import withdraw
from inventory.perimeters.forms import PerimeterField
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import describe, ids_within
from inventory.perimeters.text import parse_perimeter
from tests.inventory.test_editing import submit
from tests.support import nbi
from tests.support.api import Caller
from tests.support.nbi import load
from tests.support.tables import contents, text_file

ITEMS = "OWNER_022,HIGHWAY_SYSTEM_104,COUNTY_CODE_003,FUNCTIONAL_CLASS_026,TOLL_020"
CODES = {"A": "01,1,510,11,3", "B": "1,0,5,09,3", "C": "31,1,031,12,1", "D": ",,,,"}
YEARLY = text_file(
    f"{','.join(nbi.BRIDGE)},{ITEMS}",
    *(f"{nbi.row(number)},{codes}" for number, codes in CODES.items()),
)
LOTS = text_file("id;Lot", "A;12", "B;North, east", "C;north, East")
STATE_NHS = Perimeter({"nhs": ["yes"], "owner": ["01"]})


@pytest.fixture
def bridges(network):
    load(network, YEARLY)
    return network


@pytest.fixture
def lot(bridges):
    field = own_fields.add_field(bridges, "Lot")
    load(bridges, LOTS)
    return field


@pytest.fixture
def engineer(network, member):
    return member(network, "engineer")


def numbers(network, text):
    within = ids_within(network, parse_perimeter(network, text))
    return "".join(
        sorted(network.structures.filter(pk__in=within).values_list("number", flat=True))
    )


def test_values_of_one_field_add_up_and_fields_narrow_one_another(bridges, lot):
    family = bridges.structures.first().family
    expected = {
        "": "ABCD",
        "owner=01": "AB",
        "owner=state highway agency,31; NHS=yes": "AC",
        "county=Baltimore City": "A",
        "county=baltimore": "B",
        f"functional class=Rural local road;type=bridge;family={family}": "B",
        "lot=12": "A",
        'field_lot="North, east"': "BC",
    }
    assert {text: numbers(bridges, text) for text in expected} == expected


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("colour=red", "no field “colour”"),
        ("owner=02", "which has: State highway agency, State toll authority"),
        ("owner=", "is not a perimeter"),
        ('road="I-95', "never closed"),
    ],
)
def test_a_faulty_perimeter_is_refused_with_its_cause(bridges, text, error):
    with pytest.raises(UserError, match=error):
        parse_perimeter(bridges, text)


def test_a_perimeter_is_stored_written_and_described(bridges, lot):
    assert STATE_NHS.model_dump(mode="json") == {"nhs": ["yes"], "owner": ["01"]}
    assert describe(bridges, STATE_NHS) == "Owner: State highway agency · NHS: yes"
    assert describe(bridges, Perimeter({"road": []})) == "Whole network"
    lots = Perimeter({lot.key: ["North, east", "12"]})
    assert parse_perimeter(bridges, f'{lot.key}="North, east",12') == lots


@pytest.mark.parametrize(
    ("options", "data"),
    [
        ({"in_query": True}, QueryDict(STATE_NHS.as_query() + "&road=")),
        ({}, QueryDict("scope=owner%3D01&scope=nhs%3Dyes")),
        ({"in_one_cell": True}, QueryDict("scope=owner%3D01&scope=nhs%3Dyes")),
        ({}, {"scope": {"owner": ["01"], "nhs": "yes"}}),
        ({}, {"scope": "owner=01;nhs=yes"}),
    ],
)
def test_the_form_field_reads_ticks_an_address_json_and_text(bridges, options, data):
    form = forms.Form(data)
    form.fields["scope"] = PerimeterField(bridges, **options)
    assert form.is_valid()
    assert form.cleaned_data["scope"] == STATE_NHS
    assert str(form["scope"]).count(" checked") == 2


def test_the_list_takes_several_values_and_still_takes_empty_ones(bridges, lot, engineer):
    query = "?owner=01&owner=31&field_lot=North, east&centre=&county="
    table = engineer.get(bridges.url("structures") + query).context["table"]
    assert [row.record.number for row in table.rows] == ["B", "C"]


def test_a_file_loaded_before_these_fields_fills_them_as_a_campaign_of_its_own(
    network, engineer, monkeypatch
):
    with monkeypatch.context() as earlier_reader:
        earlier_reader.setattr(nbi_items, "perimeter_values", lambda *_arguments: {})
        load(network, YEARLY)
    load(network, text_file("id,name", "A,Alder"))
    bridge = network.structures.get(number="A")
    submit(engineer, network.url("structure-edit", bridge.pk), road="M1", county="Kent")
    own_fields.add_field(network, "Toll", header="TOLL_020")
    (report,) = load(network, YEARLY).reports
    assert (report.counts["changed"], report.counts["replaced"]) == (3, 1)
    assert load(network, YEARLY).campaigns == []
    bridge.refresh_from_db()
    assert (bridge.road, bridge.owner, bridge.own_values) == ("I-95", "01", {"field_toll": "3"})
    withdraw(network.campaigns.first())
    bridge.refresh_from_db()
    assert (bridge.road, bridge.county, bridge.owner) == ("M1", "Kent", "")


def test_a_column_left_unread_is_read_once_its_field_exists(bridges):
    load(bridges, LOTS)
    own_fields.add_field(bridges, "Lot")
    load(bridges, LOTS)
    assert (numbers(bridges, "lot=12"), bridges.campaigns.count()) == ("A", 3)
    withdraw(bridges.campaigns.first())
    assert not bridges.structures.exclude(own_values={}).exists()


def test_fields_are_typed_by_their_labels_and_logged(bridges, lot, engineer):
    bridge = bridges.structures.get(number="A")
    url = bridges.url("structure-edit", bridge.pk)
    submit(engineer, url, owner="railroad", field_lot="NORTH, EAST")
    assert bridge.changes.first().parts[0][2] == {"owner": "27", "field_lot": "North, east"}
    page = engineer.get(bridge.get_absolute_url()).text
    assert "owner State highway agency → Railroad" in page
    assert "Lot 12 → North, east" in page
    assert "<dd>Baltimore City (Maryland)</dd>" in page


def test_a_perimeter_outlasts_a_rename_and_is_refused_after_a_removal(bridges, lot, engineer):
    perimeter = parse_perimeter(bridges, "lot=12")
    submit(engineer, bridges.url("field-edit", lot.pk), name="Contract")
    assert (describe(bridges, perimeter), len(ids_within(bridges, perimeter))) == (
        "Contract: 12",
        1,
    )
    engineer.post(bridges.url("field-remove", lot.pk))
    with pytest.raises(UserError, match="“Contract”, which no longer exists"):
        ids_within(bridges, perimeter)
    assert "Contract 12 → –" in engineer.get(bridges.url("changes")).text
    withdraw(bridges.campaigns.last())
    assert list(bridges.structures.values_list("own_values", flat=True)) == [{}] * 3
    assert own_fields.add_field(bridges, "Lot").key == "field_lot_2"


@pytest.mark.parametrize("name", ["lot", "Road", "NHS", "Longueur (m)", "Deck", "2021", "()"])
def test_a_name_that_an_export_would_confuse_is_refused(bridges, lot, engineer, name):
    assert "This name is taken" in engineer.post(bridges.url("fields"), {"name": name}).text


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_workbook_carries_the_fields_to_another_network(bridges, lot, engineer, language):
    with translation.override(language):
        export = engineer.get(
            bridges.url("structures"), {"export": "structures.xlsx"}, HTTP_ACCEPT_LANGUAGE=language
        )
    other = create_network("Other")
    load(other, SourceFile("export.xlsx", export.content))
    assert contents(other) == contents(bridges)
    assert describe(other, parse_perimeter(other, "lot=12")) == "Lot: 12"


def test_the_api_gives_the_fields_and_filters_by_them(bridges, lot):
    api = Caller(bridges)
    (bridge,) = api.get("structures", perimeter="owner=01,31;lot=12")["items"]
    assert (bridge["owner"], bridge["nhs"], bridge["county"]) == ("01", "yes", "24510")
    assert bridge["own_values"] == {"field_lot": "12"}
    assert api.get("catalogue")["perimeter_fields"][-1]["label"] == "Lot"
    api.get("structures", 422, perimeter="owner=99")
