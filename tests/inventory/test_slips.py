"""Slips and habits that would otherwise store something wrong without a word."""

import io
import json

import pytest
import xlsxwriter

from bridgeapp.errors import UserError
from inventory.importers.reading import read_file
from inventory.importers.records import SourceFile
from inventory.importers.withdrawal import withdraw
from scenarios.risk.services.assessment import current_assessment
from tests.support.nbi import load
from tests.support.tables import said, text_file, workbook

HEADER = "N° ouvrage;Date;IQOA"


def numbers(file):
    return sorted({key[0] for key in said(file)})


def test_a_district_called_somme_is_not_a_total():
    assert numbers(text_file(f"District;{HEADER}", "Somme;OA7;15/03/2024;3U")) == ["OA7"]


@pytest.mark.parametrize(
    "line",
    [
        "Total district Nord;300;;",
        "Nombre d'ouvrages;3;;",
        "District Sud;;;",
        "Page 1/2;;;",
        "Légende :;;;",
    ],
)
def test_totals_and_titles_are_not_structures(line):
    assert numbers(text_file("id;surface;date;IQOA", "OA1;300;2024;2", line, "PS 12;;;")) == [
        "OA1",
        "PS 12",
    ]


def test_a_legend_sheet_and_a_row_counter_are_not_structures():
    rows = [["N°", "Ouvrage", "PK"], ["1", "PS12", "4"], ["2", "PS40", "9"]]
    assert numbers(workbook(rows, Légende=[["Code", "Libellé"], ["2E", "Défauts"]])) == [
        "PS12",
        "PS40",
    ]


def test_one_mistyped_date_does_not_turn_the_remembered_order_round(network):
    load(network, text_file(HEADER, "A;25/04/2024;2"))
    with pytest.raises(UserError, match="row 3, column Date"):
        load(network, text_file(HEADER, "A;05/06/2025;2", "B;04/13/2025;2"))


@pytest.mark.parametrize(
    ("lines", "refusal"),
    [
        ([HEADER, "A;15 mars;2"], "not a date"),
        ([HEADER, "A;12 et 13 mars;2"], "not a date"),
        (["id;Length (ch)", "A;3"], "unit “ch”"),
        (["id;Date;IQOA;Date;IQOA", "A;2021;2;2024;3U"], "second column of grades"),
        (["id;Date;Composant;IQOA", "A;2024;Joints;3"], "not an IQOA grade"),
        ([f"{HEADER};Notes", 'A;2024;2;"RAS', 'B;2024;3U;fissure 2"'], "stray quotation mark"),
        (["id;composant;date;tranche;chlorures (% béton)", "A;pile;2024;0-2;0,1"], "cm or mm"),
        (["id;composant;date;tranche (cm);chlorures (%)", "A;pile;2024;0-2;0,1"], "of cement mass"),
    ],
)
def test_what_cannot_be_sure_is_refused(lines, refusal):
    with pytest.raises(UserError, match=refusal):
        said(text_file(*lines))


def test_rows_at_odds_across_sheets_or_through_a_former_number(network):
    rows = [HEADER.split(";"), ["A", "2024", "1"]]
    with pytest.raises(UserError, match=r"row 2 \(Lot1\) says something else"):
        said(workbook([rows[0], ["A", "2024", "3U"]], Lot1=rows))
    load(network, text_file("id;Former numbers", "A;B"))
    with pytest.raises(UserError, match="says something else"):
        load(network, text_file(HEADER, "A;2024;3U", "B;2024;1"))


def test_units_and_words_among_others():
    found = said(
        text_file(
            "id;Type;Long.;Larg.;Année de construction",
            "A;Buse métallique;10;2;inconnue",
            "B;pont;NC;;",
        )
    )
    assert found["A", "structure"] == {"type": "culvert", "length_m": 10, "deck_area_m2": 20}
    works = said(text_file("id;Date;Travaux;Montant (k€ HT)", "A;2020;Joints;120"))
    assert works["A", "work", "2020", "", "", "Joints"] == {"cost": 120_000}


def test_a_dated_grade_beside_an_earlier_year_s_is_kept():
    found = said(text_file("id;IQOA 2021;Date de visite;IQOA", "A;2;15/03/2024;3U"))
    assert [key[2] for key in found if key[1] == "rating"] == ["2021-07-01", "2024-03-15"]


def test_cells_merged_downwards_and_feature_ids():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "composant"])
        sheet.merge_range(1, 0, 2, 0, "A")
        sheet.write_column(1, 1, ["PP", "JC"])
    assert ("A", "component", "JC", "") in said(SourceFile("a.xlsx", content.getvalue()))
    assert numbers(
        text_file(json.dumps({"type": "Feature", "id": "OA1", "properties": {"nom": "x"}}))
    ) == ["OA1"]


def test_an_older_campaign_fills_gaps_and_replaces_nothing(network):
    load(network, text_file(f"{HEADER};Nom", "A;2024;2;Nouveau"))
    load(network, text_file(f"{HEADER};Nom;Route", "A;2015;2;Ancien;M1"))
    assert network.structures.values_list("name", "road").get() == ("Nouveau", "M1")


def test_odd_dates_and_numbers_are_warned_of_and_a_future_grade_is_not_current(network):
    (campaign,) = load(
        network, text_file(HEADER, "PS 12;1972;2E", "PS 12;2062;1", "PS-12;2024;2")
    ).campaigns
    assert [warning["topic"] for warning in campaign.warnings][:3] == ["future", "early", "alike"]
    assert network.structures.get(number="PS 12").latest_inspection.grade.code == "2E"


def test_a_blank_table_passes_among_other_files():
    assert not read_file(text_file("Structure number,Works date"), may_be_blank=True).records


def test_csv_follows_the_browser_s_language(network, member):
    load(network, text_file("id;surface", "A;100,5"))
    url = network.url("structures") + "?export=structures.csv"
    assert (
        b";100,5;"
        in member(network, "viewer").get(url, headers={"Accept-Language": "fr-FR,fr"}).content
    )


def test_no_risk_is_shown_once_everything_is_withdrawn(network, member):
    (campaign,) = load(network, text_file(HEADER, "A;2024;3U")).campaigns
    current_assessment(network)
    withdraw(campaign)
    for route in ("overview", "risk"):
        assert " assessed." not in member(network, "viewer").get(network.url(route)).text


def test_a_centre_or_a_road_is_one_however_it_is_spelt(network):
    load(network, text_file("id,centre,road", "A,Chambéry,A43", "B,CHAMBERY,a 43", "C,,D 1.5"))
    load(network, text_file("id,centre,road", "D,chambéry.,D15", "E,Annecy,A 43"))
    assert set(network.structures.values_list("centre", flat=True)) == {"Chambéry", "Annecy", ""}
    assert set(network.structures.values_list("road", flat=True)) == {"A43", "D 1.5", "D15"}


def test_a_campaign_on_piers_alone_is_read():
    found = said(text_file("id,date,PP,DR,A", "X,2024-03-15,3,Lyon,1", "Y,2024-03-15,NE,Nice,2"))
    assert [key for key in found if key[1] == "rating"] == [("X", "rating", "2024-03-15", "PP", "")]
