"""Tables as owners and portals publish them: their headers, and their values as shown."""

import io
import json

import pytest
import xlsxwriter
import xlwt

from bridgeapp.errors import UserError
from inventory.importers.records import SourceFile
from inventory.summary import summarise
from tests.support.nbi import load, read_files
from tests.support.tables import features, said, text_file, workbook


def grades(file, **options):
    return {
        (key[0], *key[2:4]): values["grade"]
        for key, values in said(file, **options).items()
        if key[1] == "rating"
    }


def structure(file, **options):
    (values,) = (values for key, values in said(file, **options).items() if key[1] == "structure")
    return values


def notices(file, **options):
    return " ".join(read_files([file], **options)[0].notices)


@pytest.mark.parametrize(
    "header",
    [
        "NUM_OA;DERN_INSP;NOTE_IQOA",
        "OA.IDENT;OA.DT_VISITE;OA.IQOA",
        "oa_code;DATE_INSPE;CLASSE_IQO",
        "Identifiant de l'ouvrage;Dernière visite;Note globale IQOA",
        "BridgeId;LastInspDate;IqoaGrade",
    ],
)
def test_headers_are_known_by_their_words(header):
    found = grades(text_file(header, "K7;14/03/2021;3U", "K8;15/03/2021;2E"))
    assert found == {("K7", "2021-03-14", "overall"): "3U", ("K8", "2021-03-15", "overall"): "2E"}


@pytest.mark.parametrize("deck", ["ITEM58", "NBI_058", "DKRATING", "deck_cond_58", "Deck.Rating"])
def test_a_deck_rating_stays_on_the_stated_scale(deck):
    file = text_file(f"BRIDGE_ID,INSP_DATE,{deck}", "K,2021-03-14,3")
    assert grades(file, scale="nbi") == {("K", "2021-03-14", "deck"): "3"}


def test_the_number_is_the_column_whose_values_are_unique():
    file = text_file("CODE;NUM_OUV;NOM_USAGE", "A6;11;Nord", "A6;12;Sud", "A6;15;Est")
    assert {key[0]: values["name"] for key, values in said(file).items()} == {
        "11": "Nord",
        "12": "Sud",
        "15": "Est",
    }


def test_a_column_that_may_be_the_only_grade_is_asked_about_and_a_second_one_noticed():
    with pytest.raises(UserError, match="look like grades: “ETAT_XYZ”"):
        said(text_file("id;date;ETAT_XYZ", "A;2021;2E", "B;2021;3U"))
    file = text_file("id;date;IQOA;ETAT_XYZ", "A;2021;2;2E", "B;2021;1;3U")
    assert "look like grades, and are not read: ETAT_XYZ" in notices(file)


def test_labelled_grades_epoch_dates_and_us_units():
    file = features(
        {"BRIDGE_ID": "K", "INSP_DATE": 1615723200000, "DECK": "7 Good", "Length (ft)": 100}
    )
    assert grades(file, scale="nbi") == {("K", "2021-03-14", "deck"): "7"}
    assert structure(file, scale="nbi")["length_m"] == 30.48


def test_a_class_is_kept_and_no_rating_is_invented(network):
    file = text_file("Bridge number,Inspection date,Condition", "A,2023-01-20,Good", "B,2023,Poor")
    load(network, file, scale="nbi")
    assert summarise(network).by_grade == {"good": 1, "fair": 0, "poor": 1}
    assert set(grades(file, scale="nbi").values()) == {"G", "P"}


@pytest.mark.parametrize("cell", ["45.5, 5.25", "POINT (5.25 45.5)", "45°30'N 5°15'E"])
def test_both_coordinates_in_one_cell(cell):
    found = structure(text_file("id;geo_point_2d", f"A;{cell}"))
    assert (found["latitude"], found["longitude"]) == (45.5, 5.25)


def test_geometry_wins_over_position_text_that_cannot_be_read():
    found = structure(features({"id": "A", "LATITUDE": "by the mill"}))
    assert (found["latitude"], found["longitude"]) == (45.5, 5.25)


def test_a_line_across_the_antimeridian_stays_there():
    line = {"type": "LineString", "coordinates": [[179.998, -17], [-179.996, -17]]}
    document = {"features": [{"geometry": line, "properties": {"id": "A"}}]}
    assert structure(text_file(json.dumps(document)))["longitude"] == pytest.approx(-179.999)


def test_a_percentage_is_read_as_it_is_shown():
    new, old = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(new) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "Trucks (%)"])
        sheet.write_row(1, 0, ["A", 0.07], book.add_format({"num_format": "0.0%"}))
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for column, (header, value) in enumerate({"id": "A", "Trucks (%)": 0.07}.items()):
        sheet.write(0, column, header)
        sheet.write(1, column, value, xlwt.easyxf(num_format_str="0%"))
    book.save(old)
    for saved in (new, old):
        assert structure(SourceFile("a", saved.getvalue()))["truck_pct"] == 7


def test_a_merged_amount_counts_once_and_a_hidden_sheet_is_named():
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "works date", "works", "cost"])
        sheet.write_row(1, 0, ["A", "2020", "Joints"])
        sheet.write_row(2, 0, ["B", "2020", "Joints"])
        sheet.merge_range(1, 3, 2, 3, 5000, None)
        book.add_worksheet("Drafts").hide()
    file = SourceFile("a.xlsx", saved.getvalue())
    assert sum(values.get("cost", 0) for values in said(file).values()) == 5000
    assert "hidden sheet “Drafts”" in notices(file)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("length;width", "42000;9500"),
        ("year built", "24"),
        ("works date;works;cost", "2020;x;5e12"),
    ],
)
def test_a_value_outside_its_range_is_a_fault(header, cells):
    with pytest.raises(UserError, match="row 2, column"):
        said(text_file(f"id;{header}", f"A;{cells}"))


def test_the_worst_iqoa_part_gives_the_grade(network):
    rows = [
        ["N° OA", "Date", "Tablier", "Appuis", "Équipements"],
        ["A", "2024-04-03", "2", "3U", "1"],
        ["B", "2024-04-03", "1", "1", "2S"],
    ]
    load(network, workbook(rows))
    latest = [bridge.latest_inspection for bridge in network.structures.order_by("number")]
    assert [(seen.grade.code, seen.safety_flag) for seen in latest] == [("3U", False), ("2", True)]


def test_one_zone_serves_a_whole_country_and_small_values_keep_their_system():
    far = structure(text_file("id;x;y", "A;800000;5830000"), epsg=25832)
    assert far["longitude"] == pytest.approx(13.42, abs=0.01)
    small = structure(text_file("id;x;y", "A;50;80"), epsg=3763)
    assert (small["latitude"], small["longitude"]) == pytest.approx((39.669, -8.1325), abs=0.001)


def test_a_system_whose_x_is_the_northing_is_asked_about():
    file = text_file("id;x;y", "A;486000;637000")
    with pytest.raises(UserError, match="--x-axis"):
        said(file, epsg=2180)
    warsaw = structure(file, epsg=2180, x_axis="northing")
    assert (warsaw["latitude"], warsaw["longitude"]) == pytest.approx((52.22, 21.0), abs=0.02)
