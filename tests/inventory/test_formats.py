"""GIS layers, archives, fixed-width NBI and SNBI; and files that would take too much memory."""

import io
import json
import struct
import tracemalloc

import numpy as np
import pyogrio.raw
import pytest
import xlsxwriter

from bridgeapp.errors import UserError
from inventory.importers import limits
from inventory.importers.archives import unpacked
from inventory.importers.nbi.headers import ITEMS
from inventory.importers.records import SourceFile
from tests.support import nbi
from tests.support.tables import contents, said, text_file, zipped

IN_LAMBERT_93 = (875_647.1, 6_491_537.6)
FIELDS = {"NUM_OA": "K1", "NOM_USAGE": "Pont de l'Écluse", "DERN_INSP": "2021-03-14", "IQOA": "2E"}


def layer(folder, name, driver, point, crs):
    pyogrio.raw.write(
        folder / name,
        np.array([struct.pack("<BIdd", 1, 1, *point)], dtype=object),
        [np.array([value], dtype=object) for value in FIELDS.values()],
        list(FIELDS),
        driver=driver,
        geometry_type="Point",
        crs=crs,
    )
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(params=["gpkg", "shp", "kml", "kmz"])
def gis_file(request, tmp_path):
    if request.param == "shp":
        return zipped(layer(tmp_path, "a.shp", "ESRI Shapefile", IN_LAMBERT_93, "EPSG:2154"))
    if request.param == "gpkg":
        saved = layer(tmp_path, "a.gpkg", "GPKG", IN_LAMBERT_93, "EPSG:2154")
        return SourceFile("a.gpkg", saved["a.gpkg"])
    saved = layer(tmp_path, "a.kml", "LIBKML", (5.25, 45.5), "EPSG:4326")
    if request.param == "kmz":
        return unpacked(zipped(saved), [])[0]
    return SourceFile("a.kml", saved["a.kml"])


def test_a_layer_gives_its_fields_and_its_place(gis_file):
    found = said(gis_file)
    bridge = found["K1", "structure"]
    assert bridge["name"] == "Pont de l'Écluse"
    assert (bridge["latitude"], bridge["longitude"]) == pytest.approx((45.5, 5.25), abs=0.01)
    assert found["K1", "rating", "2021-03-14", "overall", ""] == {"grade": "2E"}


def test_a_cut_off_layer_is_refused_by_name(gis_file):
    with pytest.raises(UserError, match=r"^cut: "):
        said(SourceFile("cut", gis_file.content[: len(gis_file.content) // 2]))


def test_an_archive_gives_each_of_its_tables_and_names_the_rest():
    members = {"a/one.csv": "id\nA\n", "two.csv": "id\nB\n", "plan.pdf": "", "__MACOSX/._a": ""}
    notices = []
    files = unpacked(zipped(members), notices)
    assert [file.name for file in files] == ["export.zip/a/one.csv", "export.zip/two.csv"]
    assert notices == ["Files of the archive that are not read: plan.pdf."]


def test_fixed_width_records_say_what_delimited_ones_do():
    line = [" "] * 445
    for header, text in nbi.BRIDGE.items():
        if item := ITEMS.get(header.rpartition("_")[2]):
            text = f"{round(float(text) * 10**item.decimals)}" if item.decimals else text
            text = "243" if header.endswith("001") else text.strip("'")
            cell = text.zfill(item.width) if text.isdigit() else text.ljust(item.width)
            line[item.start - 1 : item.start - 1 + item.width] = cell
    fixed, delimited = said(text_file("".join(line))), said(nbi.file(nbi.row("B1")))
    assert fixed.keys() == delimited.keys()
    assert all(fixed[key].items() >= values.items() for key, values in delimited.items())


def test_snbi_continues_the_history_of_a_renumbered_bridge(network):
    nbi.load(network, nbi.file(nbi.row("B1", i090="721")))
    nbi.load(network, nbi.snbi(BID01="N1", BID03="B1"))
    stored = contents(network)
    bridge = stored["N1", "structure"]
    assert (network.structures.count(), bridge["former_numbers"]) == (1, "B1")
    assert (bridge["length_m"], bridge["detour_km"], bridge["truck_pct"]) == (30.48, 16.1, 10)
    decks = {key[2]: values["grade"] for key, values in stored.items() if key[3:4] == ("deck",)}
    assert decks == {"2021-07-15": "7", "2025-05-14": "6"}


def test_an_inspection_that_nbi_and_snbi_both_give_is_one(network):
    nbi.load(network, nbi.file(nbi.row("B1", i090="525")), nbi.snbi())
    assert [str(seen.inspected_on) for seen in network.structures.get().inspections.all()] == [
        "2025-05-14"
    ]


def test_a_bad_snbi_item_is_named():
    with pytest.raises(UserError) as refusal:
        said(nbi.snbi(BC01="12"))
    assert "row 1, column BC01: “12”" in refusal.value.details[0]


def test_nbi_keeps_a_bypass_and_the_letters_of_a_route():
    bridge = said(nbi.file(nbi.row("B1", i019=0, i005d="0095A", i002="0B")))["B1", "structure"]
    assert (bridge["detour_km"], bridge["road"], bridge["centre"]) == (0, "I-95A", "District B")


def written(fill):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved) as book:
        fill(book.add_worksheet())
    return SourceFile("a.xlsx", saved.getvalue())


def one_long_text_everywhere(sheet):
    for row in range(2000):
        sheet.write_row(row, 0, ["x" * 9000] * 10)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: written(one_long_text_everywhere), "limit of 150,000,000 characters"),
        (lambda: written(lambda sheet: sheet.write("SF49999", "x")), "cell SF49999, far beyond"),
        (lambda: text_file("id," * 400_000), "line 1 is longer"),
    ],
)
def test_a_small_file_cannot_take_much_memory(make, cause):
    file = make()
    tracemalloc.start()
    try:
        with pytest.raises(UserError, match=cause):
            said(file)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_a_lone_surrogate_is_dropped(network):
    document = {"features": [{"properties": {"id": "A", "name": "Mill\ud83d"}}]}
    nbi.load(network, text_file(json.dumps(document)))
    assert network.structures.get().name == "Mill"


def test_the_stored_list_of_faults_is_capped(network):
    rows = [f"A{number};soon" for number in range(limits.LISTED + 5)]
    file = text_file("id;year built", "B;1990", *rows)
    (campaign,) = nbi.load(network, file, skip_bad_rows=True).campaigns
    assert (len(campaign.faults), campaign.counts["rejected"]) == (limits.LISTED, len(rows))
