"""Any table, as people really save it, reads like the clean one or is refused with its cause."""

import io
import json
import zipfile
from datetime import date

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from bridgeapp.errors import UserError
from inventory.importers import limits
from inventory.importers.mapping import read_mapping_document
from inventory.importers.reading import read_file
from inventory.importers.records import SourceFile
from tests.support import nbi
from tests.support.tables import delimited, on_bci, said, text_file, workbook

HEADER = [
    "Structure number",
    "Name",
    "Kilometre point",
    "Deck area (m²)",
    "Inspection date",
    "IQOA",
]
ROWS = [
    ["000123", "Pont de l'Isère; amont", "12.35", "1250.5", "2024-03-25", "2E"],
    ["12E4", "Viaduc, nord", "0.8", "310", "2024-04-02", "3U"],
    ["NA", "Buse", "104", "42.25", "2023-11-05", "2"],
]
CLEAN = [HEADER, *ROWS]


def with_column(position, *values, header=None):
    column = [header or HEADER[position], *values]
    return [
        [*row[:position], value, *row[position + 1 :]]
        for row, value in zip(CLEAN, column, strict=True)
    ]


def test_the_clean_table():
    found = said(delimited(CLEAN))
    assert found["000123", "structure"] == {
        "name": ROWS[0][1],
        "kilometre_point": 12.35,
        "deck_area_m2": 1250.5,
    }
    assert found["12E4", "rating", "2024-04-02", "overall", ""] == {"grade": "3U"}
    assert len(found) == 12


FRENCH = ["N° ouvrage", "Désignation", "PK", "Surface (m²)", "Date de visite", "Note IQOA"]
TABLES = {
    "title rows": [["Campaign 2024, lot 3"], ["Date:", "May"], [], *CLEAN],
    "two languages": [FRENCH, *CLEAN],
    "grouped header": [["Identity", "", "", "", "Visit", ""], *CLEAN],
    "units row": [HEADER, ["", "", "km", "m²", "", ""], *ROWS],
    "repeated header": [*CLEAN[:2], HEADER, *CLEAN[2:]],
    "empty rows": [HEADER, [], ROWS[0], [""] * 6, *ROWS[1:], []],
    "totals row": [*CLEAN, ["Total", "", "", "1602.75", "", ""]],
    "footnote": [*CLEAN, [], ["Source: the contractor"]],
    "offset": [["", *row] for row in CLEAN],
    "other order": [row[::-1] for row in CLEAN],
    "stray spaces": [[f" {cell}\xa0" for cell in row] for row in CLEAN],
    "upper-case header": [[cell.upper() for cell in HEADER], *ROWS],
    "snake-case header": [
        ["structure_id", "name", "pk", "deck_area_m2", "inspection_date", "iqoa"],
        *ROWS,
    ],
    "french header": [FRENCH, *ROWS],
    "line break in header": with_column(4, *(row[4] for row in ROWS), header="Inspection\ndate"),
    "grades as typed": with_column(5, "2e", "3 U", "2.0"),
    "decimal commas": with_column(3, "1 250,5", "310", "42,25"),
    "thousands": with_column(3, "1,250.50", "310", "42.25"),
    "units in cells": with_column(3, "1250.5 m²", "310 m2", "42.25m²"),
    "kilometre points": with_column(2, "12+350", "PK 0+800", "104+000"),
    "day first": with_column(4, "25/03/2024", "2/4/24", "05.11.2023"),
    "month first": with_column(4, "03/25/2024", "4/2/2024", "11-05-2023"),
    "named months": with_column(4, "25 mars 2024", "Apr 2, 2024", "5-Nov-23"),
    "times": with_column(4, "2024-03-25 00:00:00", "2024-04-02T09:30:00Z", "20231105"),
    "excel serials": with_column(4, "45376", "45384.0", "45235"),
    "protected ids": with_column(0, '="000123"', "12E4", "NA"),
}


@pytest.mark.parametrize("write", [delimited, workbook])
@pytest.mark.parametrize("name", TABLES)
def test_one_change_to_the_table(name, write):
    assert said(write(TABLES[name])) == said(delimited(CLEAN))


@pytest.mark.parametrize(
    "options",
    [
        *({"separator": separator} for separator in ";\t|"),
        *({"ending": ending} for ending in ("\r", "\r\n")),
        *({"encoding": encoding} for encoding in ("cp1252", "utf-8-sig", "utf-16")),
    ],
    ids=str,
)
def test_one_change_to_the_saving(options):
    assert said(delimited(CLEAN, **options)) == said(delimited(CLEAN))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("name", ["12 €", "N° 4", "é", "–", "Pont d’Été"])
def test_a_lone_sign_or_accent_is_read_as_it_was_written(name, encoding):
    file = delimited([["id", "name"], ["A", name]], encoding=encoding)
    assert said(file)["A", "structure"] == {"name": name}


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_its_mark_is_refused_with_the_remedy(encoding):
    with pytest.raises(UserError, match="Save it as CSV in UTF-8"):
        said(delimited(CLEAN, encoding=encoding))


def test_typed_cells_and_a_cover_sheet():
    rows = [
        HEADER,
        *([a, b, float(c), float(d), date.fromisoformat(e), f] for a, b, c, d, e, f in ROWS),
    ]
    assert said(workbook(rows, Cover=[["About"], ["Made by the contractor"]])) == said(
        delimited(CLEAN)
    )
    assert said(workbook([["id", "area"], [7, 1.234]]))["7", "structure"] == {"deck_area_m2": 1.234}


def test_an_nbi_file_saved_as_a_workbook():
    clean = nbi.state_files(5)[0]
    rows = [line.split(",") for line in clean.content.decode().splitlines()]
    typed = [
        [float(cell) if cell.replace(".", "").isdigit() else cell for cell in row] for row in rows
    ]
    assert said(workbook(typed)) == said(clean)


@pytest.mark.parametrize(
    ("written", "grade", "flag"),
    [
        ("2S", "2", True),
        ("2ES", "2E", True),
        ("3 u s", "3U", True),
        ("NE", None, False),
        ("S", None, True),
    ],
)
def test_s_is_a_flag_and_ne_is_missing(written, grade, flag):
    found = said(text_file("id,date,IQOA", f"A,2024,{written}"))
    assert found.get(("A", "rating", "2024-07-01", "overall", ""), {}).get("grade") == grade
    assert found["A", "inspection", "2024-07-01"] == {"year_only": True} | (
        {"safety_flag": True} if flag else {}
    )


def test_the_three_layouts_say_the_same():
    by_row = text_file(
        "id;année;composant;note", "A;2019;PP;1", "A;2019;joint;2", "A;2022;PP;2", "A;2022;JC;4"
    )
    by_year = text_file("id;composant;2019;2022", "A;pile;1;2", "A;JC;2;4")
    by_component = text_file("id;année;PP;JC;AA", "A;2019;1;2;", "A;2022;2;4;")
    assert said(by_row) == said(by_year) == said(by_component)
    assert said(by_row)["A", "rating", "2022-07-01", "JC", ""] == {"grade": "4"}


def test_a_continuous_index_is_kept_beside_its_class():
    found = said(text_file("id;2010;2012", "A;70;69,9"), instructions=on_bci())
    assert [
        found["A", "rating", f"{year}-07-01", "overall_on_bci", ""] for year in (2010, 2012)
    ] == [
        {"grade": "Good", "value": 70},
        {"grade": "Fair", "value": 69.9},
    ]


def test_units_in_headers_are_converted():
    found = said(text_file("id,Length (ft.),Width (ft.),AADT", 'A,100,10,"12,000"'))
    assert found["A", "structure"] == {
        "length_m": 30.48,
        "deck_area_m2": 92.9,
        "carried_traffic": 6000,
    }


def test_lambert_93_and_swapped_axes():
    # The projection's origin, by its definition.
    origin = {"latitude": 46.5, "longitude": 3}
    assert said(text_file("id;X;Y", "A;700000;6600000"), epsg=2154)["A", "structure"] == origin
    assert (
        said(text_file("id;X Lambert-93;Y Lambert-93", "A;700000;6600000"))["A", "structure"]
        == origin
    )
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2154"}}
    line = {"type": "LineString", "coordinates": [[699_990, 6_600_000], [700_010, 6_600_000]]}
    document = {
        "type": "FeatureCollection",
        "crs": crs,
        "features": [{"properties": {"id": "A"}, "geometry": line}],
    }
    assert said(text_file(json.dumps(document)))["A", "structure"] == origin
    with pytest.raises(UserError, match="swapped"):
        said(text_file("id;X;Y", "A;6600000;700000"), epsg=2154)


@pytest.mark.parametrize(
    ("lines", "question", "answer", "key"),
    [
        (
            ["id,date,IQOA", "A,01/02/2024,2"],
            "day or the month",
            {"date_order": "mdy"},
            ("inspection", "2024-01-02"),
        ),
        (
            ["id,IQOA", "A,2"],
            "no inspection date",
            {"inspected_on": "2024-05-01"},
            ("inspection", "2024-05-01"),
        ),
        (
            ["id,date,grade", "A,2024,3"],
            "which scale",
            {"scale": "nbi"},
            ("component", "overall_on_nbi", ""),
        ),
        (["id,date,deck", "A,2024,7"], "which scale", {"scale": "nbi"}, ("component", "deck", "")),
        (
            ["id;area", "A;1,234"],
            "decimals, or with thousands",
            {"decimal_mark": ","},
            ("structure",),
        ),
        (["id,x,y", "A,700000,6600000"], "coordinate system", {"epsg": 2154}, ("structure",)),
    ],
)
def test_what_is_ambiguous_is_asked(lines, question, answer, key):
    with pytest.raises(UserError, match=question):
        said(text_file(*lines))
    assert ("A", *key) in said(text_file(*lines), **answer)


def test_every_fault_is_reported_with_row_column_value_and_reason():
    batch = read_file(
        text_file(
            "id,date,IQOA,latitude,longitude",
            "A,2024-01-05,2E,45,5",
            "B,31/02/2024,5,95,5",
            ",2024-01-05,2,45,5",
            "3.27E+14,,2,45,5",
            "A,2024-01-05,3,45,5",
            "A,2024-01-05,2E,45,5",
            "C,2024-01-05,2,45,5,1",
        )
    )
    assert [
        (fault.row, fault.column, fault.value, fault.reason[:14], fault.blocks)
        for fault in batch.faults
    ] == [
        (3, "date", "31/02/2024", "not a date suc", True),
        (3, "latitude", "95", "Ensure this va", True),
        (3, "IQOA", "5", "not a grade of", True),
        (4, "id", "", "the structure ", True),
        (5, "id", "3.27E+14", "a spreadsheet ", True),
        (5, "date", "", "a grade needs ", True),
        (6, "id", "A", "row 2 says som", True),
        (7, "id", "A", "repeats row 2,", False),
        (8, "", "", "6 cells, where", True),
    ]
    assert [record.row for record in batch.records] == [2]


def far_cell(row, column):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "id")
        sheet.write(row, column, "x")
    return content.getvalue()


def zipped(name, content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as opened:
        opened.writestr(name, content)
    return archive.getvalue()


REPEATED_ODS_ROW = (
    '<table:table-row table:number-rows-repeated="900000"><table:table-cell '
    'office:value-type="float"/>'
)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"id,name\n", "no row of data"),
        (b"id,name,road\nA,x,y\nB,x", "cut off"),
        (b'id,name\nA,"open\nB,x\n', "in row 2, a quotation mark is never closed"),
        (b"id" + b",x" * 600 + b"\nA\n", "limit of 500 columns"),
        (b"id,name\nA," + b"x" * 10_001, "limit of 10,000 characters"),
        (b"id\n" + b"A\n" * 500_000, "limit of 500,000 rows"),
        (far_cell(1_000_000, 1), "limit of 500,000 rows"),
        (far_cell(400_000, 400), "limit of 25,000,000 cells"),
        (zipped("content.xml", REPEATED_ODS_ROW), "limit of 500,000 rows"),
        (workbook(CLEAN).content[:-200], "damaged"),
        (zipped("a.txt", "x"), "workbook or archive is damaged"),
        (b"<html><table>", "web page"),
        (b'{"type": "FeatureCollection", "features": [', "damaged or cut off"),
        (b'{"a": 1}', "not a GeoJSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_cannot_be_read_are_refused_by_name(content, cause):
    with pytest.raises(UserError, match=f"^upload: .*{cause}"):
        read_file(SourceFile("upload", content))


def test_the_unzipped_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "UNZIPPED_BYTES", 2**20)
    with pytest.raises(UserError, match="unzipped"):
        read_file(SourceFile("upload", zipped("big.xml", b" " * 2**21)))


def test_a_failed_formula_is_not_silently_blank():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "area"])
        sheet.write(1, 0, "A")
        sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!")
    assert "(B2)" in read_file(SourceFile("upload", content.getvalue())).notices[0]


@pytest.mark.parametrize(
    "text", ["[]", "{", '{"format": 2}', '{"format": 1, "sheets": [{"epsg": "x"}]}']
)
def test_a_faulty_mapping_is_refused_by_name(text):
    with pytest.raises(UserError, match=r"^mapping\.json: "):
        read_mapping_document(text_file(text, name="mapping.json"))


NAMES = [
    *HEADER,
    "component",
    "x",
    "y",
    "year built",
    "cost",
    "works date",
    "2019",
    "type",
    "width",
    "scale",
]


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from(NAMES), max_size=7),
    st.lists(st.lists(st.text('0123459.,-+/ ESUPé²"°', max_size=9), max_size=9), max_size=4),
)
def test_no_table_crashes_the_reader(header, rows):
    try:
        batch = read_file(delimited([["id", *header], *rows]))
    except UserError as error:
        assert str(error).startswith("campaign.csv: ")  # noqa: PT017
    else:
        assert all(record.number for record in batch.records)
