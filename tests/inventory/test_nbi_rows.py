import csv
import io

import pytest

from bridgeapp.errors import UserError
from inventory.dossiers.keys import STRUCTURE
from inventory.importers.records import SourceFile
from tests.support.nbi import file, read_files, row


def read(*rows, **options):
    return read_files([file(*rows)], **options)[0]


def parts(**items):
    return read(row("B1", **items), row("B2")).records[0].parts


def test_route_under_records_are_not_bridges_but_give_the_traffic_beneath():
    batch = read(
        row("B1", i005a=2, i029=9000), row("B1"), row("B1", i005a="A", i029=400), row("X", i005a=2)
    )
    (record,) = batch.records
    assert (record.row, record.parts[STRUCTURE]["crossed_traffic"], batch.rejected) == (3, 4500, 0)


def test_apostrophes_inside_text_shift_no_column():
    found = parts(i007="'RAMP ''", i006a="'O'NEIL RUN, 6\" PIPE'")
    assert found[STRUCTURE]["carries"] == "RAMP '"
    assert found[STRUCTURE]["crosses"] == "O'NEIL RUN, 6\" PIPE"
    assert found["rating", "2021-07-15", "deck", ""] == {"grade": "7"}


def test_numbers_stay_text():
    numbers = ["12E4", "000123", "123", "NA"]
    assert [record.number for record in read(*map(row, numbers)).records] == numbers


@pytest.mark.parametrize(
    ("written", "day"),
    [("721", "2021-07-15"), ("1105", "2005-11-15"), ("0898", "1998-08-15"), ("100", "2000-01-15")],
)
def test_inspection_dates_are_month_and_year(written, day):
    assert ("inspection", day) in parts(i090=written)


def test_a_bridge_with_no_date_is_kept_without_an_inspection():
    assert {key[0] for key in parts(i090="")} == {"structure", "component"}


@pytest.mark.parametrize(
    ("state", "latitude", "longitude", "position"),
    [
        (24, "39153600", "076300000", (39.26, -76.5)),
        (66, "13300000", "144450000", (13.5, 144.75)),
        (60, "14180000", "170420000", (-14.3, -170.7)),
        (24, "0", "0", (None, None)),
        (24, "00000039", "-00000007", (None, None)),
        (24, "31190966", "076363978", (None, None)),
        (24, "38850000", "076300000", (None, None)),
    ],
)
def test_positions_get_their_sign_and_must_lie_in_their_state(state, latitude, longitude, position):
    structure = parts(i001=state, i016=latitude, i017=longitude)[STRUCTURE]
    assert (structure["latitude"], structure["longitude"]) == position


def test_a_buried_culvert_takes_the_roadway_s_width_and_has_one_component():
    found = parts(i043b=19, i052=0, i058="n", i059="N", i060="N", i062=6)
    assert (found[STRUCTURE]["deck_area_m2"], found[STRUCTURE]["type"]) == (244, "culvert")
    assert [key[1] for key in found if key[0] == "component"] == ["culvert"]


@pytest.mark.parametrize(("direction", "traffic"), [(1, 20_000), (2, 10_000), (3, 10_000)])
def test_traffic_is_for_one_direction(direction, traffic):
    assert parts(i102=direction)[STRUCTURE]["carried_traffic"] == traffic


def test_the_detour_is_capped():
    assert parts(i019=999)[STRUCTURE]["detour_km"] == 199


@pytest.mark.parametrize(
    ("beneath", "right", "left", "distance"),
    [("H", 2.5, 1.2, 1.2), ("H", 2.5, 0, 2.5), ("H", 99.9, 0, 30), ("R", 2.5, 1, None)],
)
def test_side_clearances_count_only_over_a_highway(beneath, right, left, distance):
    found = parts(i055a=beneath, i055b=right, i056=left)
    assert found["component", "substructure", ""] == {"lane_distance_m": distance}
    assert found["component", "deck", ""] == {"lane_distance_m": None}


def test_of_a_number_that_comes_twice_the_worse_row_is_kept_and_the_other_reported():
    batch = read(row("B1", i059=8), row("B1", i059=5))
    assert [record.row for record in batch.records] == [3]
    assert "row 2, column STRUCTURE_NUMBER_008: “B1” – also on row 3" in batch.faults[0].describe(
        "f"
    )


def test_every_fault_is_named_with_its_file_row_column_and_cause():
    rows = (
        row("B1"),
        row("B2", i058="X", i090=1321),
        row("3.27E+14"),
        row("B4", i029="many"),
        row("B5", i090=159),
    )
    with pytest.raises(UserError, match="Nothing was stored, because of 5 faults") as refusal:
        read(*rows)
    expected = [
        "bridges.txt, row 3, column DATE_OF_INSPECT_090: “1321” – not a month and year",
        "bridges.txt, row 3, column DECK_COND_058: “X” – a rating runs from 0 to 9",
        "bridges.txt, row 4, column STRUCTURE_NUMBER_008: “3.27E+14” – a spreadsheet has rounded",
        "bridges.txt, row 5, column ADT_029: “many” – not a number",
        "bridges.txt, row 6, column DATE_OF_INSPECT_090: “159” – this date is in the future",
    ]
    assert [
        found[: len(start)] for found, start in zip(refusal.value.details, expected, strict=True)
    ] == expected
    assert read(*rows, skip_bad_rows=True).rejected == 4


GOOD = file(row("B1"), row("B2", i006a="'RÍO AÑASCO'")).content


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"\r\n ,,\r\n", "is empty"),
        (GOOD[:-40], "is cut off: its last row, 3,"),
        (GOOD[:150], "lacks the columns|cut off|no row of data"),
        (GOOD.splitlines()[0], "no row gives a bridge"),
        (b"%PDF-1.7\n", "not a table"),
        (bytes(range(256)) * 9, "not a table"),
    ],
)
def test_a_wrong_empty_or_cut_off_file_is_refused_by_name(content, cause):
    with pytest.raises(UserError, match=f"^upload.txt: .*({cause})"):
        read_files([SourceFile("upload.txt", content)])


def saved_by_excel(separator, mark):
    text = io.StringIO()
    rows = [line.split(",") for line in GOOD.decode().splitlines()]
    cells = [[cell.strip().replace(".", mark) for cell in cells_of_row] for cells_of_row in rows]
    csv.writer(text, delimiter=separator, quoting=csv.QUOTE_ALL).writerows(cells)
    return text.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        GOOD.decode().encode("cp1252"),
        GOOD.decode().encode("utf-8-sig"),
        GOOD.replace(b"\r\n", b"\r"),
        GOOD.rstrip(),
        GOOD.replace(b"DECK_COND_058", b" deck cond 058"),
        b"Maryland, 2022\r\n\r\n" + GOOD + b"\r\n,,,\r\n",
        saved_by_excel(",", ".").encode(),
        saved_by_excel(";", ",").encode("cp1252"),
        saved_by_excel("\t", ".").encode("utf-16"),
    ],
)
def test_a_file_saved_again_reads_the_same(content):
    clean, found = read_files([SourceFile("a", GOOD), SourceFile("b", content)])
    assert [record.parts for record in found.records] == [record.parts for record in clean.records]
