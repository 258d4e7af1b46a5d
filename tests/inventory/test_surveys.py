"""Hazards, special inspections and element quantities, from files and forms."""

from datetime import date

import pytest

from bridgeapp.errors import UserError
from bridgeapp.networks.services import create_network
from inventory import elements
from inventory.hazards import assessed_hazards
from inventory.importers.records import SourceFile
from inventory.importers.withdrawal import withdraw
from inventory.models import ElementRecord, Inspection
from inventory.schedule import next_inspections
from tests.support import nbi
from tests.support.nbi import load
from tests.support.tables import contents, said, text_file

HEADER = "STATE,STRUCNUM,EN,EPN,TOTALQTY,CS1,CS2,CS3,CS4"
ROWS = [
    "24,B1,107,,400,100,280,20,0",
    "24,B1,311,,8,0,2,6,0",
    "24,B1,515,107,30,0,25,3,2",
    "24,B1,515,311,16,0,0,16,0",
]


def xml(rows):
    records = (
        "".join(
            f"<{tag}>{cell}</{tag}>"
            for tag, cell in zip(HEADER.split(","), row.split(","), strict=True)
            if cell
        )
        for row in rows
    )
    return text_file(
        "<FHWAELEMENT>", *(f"<FHWAED>{record}</FHWAED>" for record in records), "</FHWAELEMENT>"
    )


def levels(network):
    return {own.hazard: own.level for own in assessed_hazards(network.structures.all())}


@pytest.mark.parametrize(
    ("code", "level"),
    [
        ("0", "critical"),
        ("3", "high"),
        ("4", "moderate"),
        ("6", "unevaluated"),
        ("U", "unevaluated"),
        ("8", "low"),
        ("N", None),
    ],
)
def test_item_113_is_not_read_in_order(network, code, level):
    load(network, nbi.coded(B1={"113": code}))
    assert levels(network).get("scour") == level


def test_a_later_assessment_outranks_a_code_and_an_earlier_one_does_not(network):
    load(network, nbi.coded(B1={"113": "3", "041": "P"}))
    header = "Ouvrage;Aléa;Niveau;Date;Source"
    load(
        network, text_file(header, "B1;affouillement;faible;2019;Étude", "B1;Glissement;Fort;2022;")
    )
    assert levels(network) == {"scour": "high", "restriction": "high", "Glissement": "high"}
    load(network, text_file(header, "B1;Scour;Non évalué;2024;", "B1;GLISSEMENT;faible;2024;"))
    assert levels(network) == {"scour": "unevaluated", "restriction": "high", "Glissement": "low"}
    assert Inspection.objects.count() == 1


def test_snbi_gives_hazards_postings_special_inspections_and_elements(network):
    items = {
        **{"BAP03": "D", "BAP05": "0", "BIR01": "Y", "BIR03": "N"},
        "PostingStatuses": [
            {"BPS01": "C", "BPS02": "20250601"},
            {"BPS01": "PP", "BPS02": "20200101"},
        ],
        "Inspections": [
            {"BIE01": "2", "BIE02": "20250514"},
            {"BIE01": "4", "BIE02": "20250820", "BIE05": 12},
        ],
        "Elements": [
            {"BE01": "12", "BE02": "0", "BE03": 10, "BCS01": 7, "BCS02": 0, "BCS03": 3, "BCS04": 0}
        ],
    }
    load(network, nbi.snbi(**items))
    expected = {
        "scour": "high",
        "earthquake": "unevaluated",
        "restriction": "critical",
        "redundancy": "moderate",
    }
    bridge = network.structures.get()
    assert levels(network) == expected
    assert (bridge.fracture_months, bridge.fracture_on) == (12, date(2025, 8, 20))
    assert elements.health_index(bridge.elements.all()) == pytest.approx(80)


def test_special_inspections_join_the_calendar_and_one_day_is_one_visit(network):
    items = {"090": "726", "091": "6", "092A": "Y12", "093A": "0726", "092B": "Y60", "093B": "0321"}
    load(network, nbi.coded(B1=items))
    visits = {
        str(row["due"]): row["type"]
        for row in next_inspections(network, network.structures.all(), 2027).to_dict("records")
    }
    assert visits == {
        "2026-03-15": "Underwater",
        "2027-01-15": "Any type",
        "2027-07-15": "Any type + Fracture-critical",
    }
    assert Inspection.objects.count() == 1


def test_the_calendar_explains_a_visit_with_no_grade_and_keeps_its_year(network, member):
    load(network, text_file("id;date;IQOA", "A;2020-05-04;2E", "A;2026-05-04;NE"))
    page = member(network, "viewer").get(network.url("calendar"), {"due": "overdue"}).text
    assert "Visited since, with no grade" in page
    assert 'name="due" value="overdue"' in page


def test_xml_and_csv_give_the_same_elements_and_a_coating_has_a_record_on_each_parent():
    found = said(xml(ROWS), inspected_on="2025-01-01")
    assert found == said(text_file(HEADER, *ROWS), inspected_on="2025-01-01")
    assert [key[3:] for key in found if key[1] == "element"][2:] == [("515", "107"), ("515", "311")]


@pytest.mark.parametrize(
    ("file", "options", "cause"),
    [
        (xml(ROWS), {}, "--date"),
        (
            xml(["24,B1,12,,10,5,4,0,0"]),
            {"inspected_on": "2025-01-01"},
            "row 2, column TOTALQTY: .* add up to 9",
        ),
        (SourceFile("a.xml", xml(ROWS).content[:-30]), {}, "cut off"),
    ],
)
def test_elements_need_a_date_and_states_that_add_up(file, options, cause):
    with pytest.raises(UserError, match=cause):
        said(file, **options)


def test_surveys_are_logged_exported_and_withdrawn_like_any_record(network, member):
    load(network, nbi.coded(B1={"113": "U", "041": "K", "070": "0", "092A": "Y24", "093A": "0521"}))
    client, bridge = member(network, "engineer"), network.structures.get()
    (campaign,) = load(network, xml(ROWS), inspected_on="2025-01-01").campaigns
    typed = {"date": "2026-01-01", "element": "012", "total": "10", "state_1": "4", "state_4": "5"}
    assert "add up to 9" in client.post(network.url("element-create", bridge.pk), typed).text
    client.post(network.url("element-create", bridge.pk), typed | {"state_4": "6"})
    hazard = {"own_name": "Rockfall", "date": "2026-01-01", "level": "high", "notes": "Cliff"}
    client.post(network.url("hazard-create", bridge.pk), hazard)
    page = client.get(bridge.get_absolute_url()).text
    assert "<strong>40.00</strong>" in page
    assert "Hazard 1 Jan 2026 Rockfall" in page

    copy, exported = (
        create_network("Copy"),
        client.get(network.url("structures"), {"export": "structures.xlsx"}),
    )
    load(copy, SourceFile("export.xlsx", exported.content))
    assert contents(copy) == contents(network)
    withdraw(campaign)
    assert list(
        ElementRecord.objects.filter(structure=bridge).values_list("element", flat=True)
    ) == ["12"]


def test_remarks_beside_elements_add_no_inspection(network):
    header = "id,date,element,total quantity,state 1,state 2,state 3,state 4,notes"
    load(network, text_file(header, "A,2024-05-14,12,10,7,3,0,0,checked"))
    structure = network.structures.get()
    assert (structure.elements.count(), structure.inspections.count()) == (1, 0)
