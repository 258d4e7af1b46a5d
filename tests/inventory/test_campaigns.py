"""Previews, remembered mappings, warnings, withdrawal, and exports that load back."""

import functools
import itertools

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation
from python_calamine import CalamineWorkbook

from bridgeapp.errors import UserError
from bridgeapp.networks.services import create_network
from bridgeapp.ui.spreadsheets import csv_bytes
from inventory import editing, exports
from inventory.dossiers.keys import STRUCTURE, CoreKey, RatingKey, WorkKey
from inventory.dossiers.parts import Dossier
from inventory.dossiers.reading import read_dossiers
from inventory.dossiers.writing import write_dossiers
from inventory.example.services import example_dossiers
from inventory.importers.catalogue import Catalogue
from inventory.importers.mapping import Instructions, Mapping, read_mapping_document
from inventory.importers.records import SourceFile
from inventory.importers.services import preview_batches
from inventory.importers.withdrawal import withdraw
from inventory.presets import IQOA
from inventory.presets.seeding import seed
from tests.inventory.test_nbi_years import YEARS
from tests.support.nbi import load, read_files
from tests.support.tables import contents, delimited, on_bci, text_file, workbook

HEADER = "id,name,date,IQOA"
FILES = [
    text_file(HEADER, "A,Alder,2018-05-20,1", "B,Birch,2018-05-20,2"),
    text_file(HEADER, "A,Ash,2021-05-20,2", "B,,2018-05-20,3", "C,Cedar,2021-05-20,2E"),
    text_file(HEADER, "A,,2021-05-20,2", "C,,2024-05-20,3", "D,Dogwood,2024-05-20,1"),
]


def test_a_preview_counts_rows_and_stores_nothing(network):
    load(network, FILES[0])
    before = contents(network)
    file = text_file(
        HEADER, "A,Alder,2018-05-20,1", "b,Beech,2018-05-20,2", "C,,2021-05-20,2", "D,,2021-05-20,7"
    )
    (report,) = preview_batches(network, read_files([file], network, skip_bad_rows=True)).reports
    assert [report.counts[name] for name in ("unchanged", "changed", "new", "rejected")] == [
        1,
        1,
        1,
        1,
    ]
    assert (contents(network), network.campaigns.count()) == (before, 1)


def test_rejected_rows_are_mended_and_loaded_again_without_duplicates(network, tmp_path):
    file = text_file(HEADER, "007,Alder,25/05/2018,1", "008,Birch,02/05/2018,2X")
    with pytest.raises(UserError, match="row 3, column IQOA"):
        load(network, file)
    (campaign,) = load(network, file, skip_bad_rows=True).campaigns
    (tmp_path / "rejected.xlsx").write_bytes(campaign.rejected_rows)
    header, row = (
        CalamineWorkbook.from_path(tmp_path / "rejected.xlsx").get_sheet_by_index(0).to_python()
    )
    assert row[0].startswith("IQOA: not a grade")
    load(network, workbook([header, [*row[:-1], "2E"]]))
    assert [key for key in contents(network) if key[1] == "inspection"] == [
        ("007", "inspection", "2018-05-25"),
        ("008", "inspection", "2018-05-02"),
    ]


def test_a_mapping_and_its_answers_are_remembered_but_not_its_date(network, member):
    columns = {"Repère": "structure.number", "Cote": "grade"}
    mapping = Mapping(columns, scale="bci", inspected_on="2020-01-01")
    load(
        network,
        text_file("Repère,Cote", "A,72"),
        instructions=Instructions([mapping], scales=on_bci().scales),
    )
    with pytest.raises(UserError, match="no inspection date"):
        load(network, text_file("COTE;Repere", "61;A"))
    load(network, text_file("COTE;Repere", "61;A"), inspected_on="2022-01-01")
    assert network.structures.get().latest_inspection.grade.code == "Fair"

    saved = member(network, "viewer").get(network.campaigns.first().get_absolute_url() + "?mapping")
    instructions = read_mapping_document(SourceFile("mapping.json", saved.content))
    instructions.answers = {"inspected_on": "2022-01-01"}
    other = create_network("Other")
    load(other, text_file("Repère,Cote", "B,90"), instructions=instructions)
    assert other.structures.get().latest_inspection.grade.code == "Very good"


def test_warnings(network):
    header = "id,date,IQOA,lat,lon,works date"
    load(network, text_file(header, *(f"S{n},2018-05-20,2,45.{n},5," for n in range(14))))
    rows = [
        "S0,2021-05-20,3,,,",
        "S1,2021-05-20,1,,,",
        "S2,2021-05-20,1,,,2019",
        "S3,2099-05-20,2,5,45,",
    ]
    (campaign,) = load(network, text_file(header, *rows)).campaigns
    found = [(warning["topic"], warning["number"]) for warning in campaign.warnings]
    assert found == [("future", "S3"), ("far", "S3"), ("drop", "S0"), ("improvement", "S1")]
    (campaign,) = load(
        network, text_file(header, *(f"S{n},2022-05-20,2E,,," for n in range(4, 14)))
    ).campaigns
    assert [warning["topic"] for warning in campaign.warnings] == ["mass"]


@pytest.mark.parametrize("files", [FILES, YEARS], ids=["tables", "nbi"])
@pytest.mark.parametrize("order", list(itertools.permutations(range(3))), ids=str)
def test_withdrawing_leaves_what_the_other_files_alone_would_give(network, files, order):
    campaigns = [load(network, file).campaigns[0] for file in files]
    for done in range(1, 4):
        withdraw(campaigns[order[done - 1]])
        expected = create_network(f"Expected {done}")
        for position in sorted(order[done:]):
            load(expected, files[position])
        assert contents(network) == contents(expected)
    assert campaigns[0].content == files[0].content
    assert load(network, files[0]).campaigns, "a withdrawn file can be loaded again"


def test_withdrawing_keeps_what_was_edited_by_hand_since(network):
    load(network, FILES[0])
    (campaign,) = load(network, FILES[1]).campaigns
    with editing.editing(network, network.structures.get(number="A"), None) as dossier:
        editing.describe_structure(network, dossier, {"number": "A1", "road": "M1"})
    with editing.editing(network, network.structures.get(number="A1"), None) as dossier:
        dossier.update(RatingKey.of("2021-05-20", "overall"), {"grade": "3"})
    with editing.editing(network, network.structures.get(number="C"), None) as dossier:
        dossier.update(WorkKey.of("2022", "Repair", "overall"), {})
    withdraw(campaign)
    found = contents(network)
    assert found["A1", *STRUCTURE] == {
        "number": "A1",
        "former_numbers": "A",
        "name": "Alder",
        "road": "M1",
    }
    assert found["B", "rating", "2018-05-20", "overall", ""] == {"grade": "2"}
    assert found["A1", "rating", "2021-05-20", "overall", ""] == {"grade": "3"}
    assert {key[1] for key in found if key[0] == "C"} == {"structure", "component", "work"}
    with pytest.raises(UserError, match="already"):
        withdraw(campaign)


@functools.cache
def some_of_the_example():
    return [
        dossier.parts
        for position, dossier in enumerate(example_dossiers())
        if position % 60 == 0 or (position % 3 == 0 and dossier.keys_of(CoreKey))
    ]


@pytest.fixture
def varied(network):
    """Some of the example, NBI years with their works, a continuous index and awkward text."""
    seed(network, IQOA.kinds)
    write_dossiers(network, [Dossier(dict(parts)) for parts in some_of_the_example()])
    load(network, *YEARS)
    load(
        network,
        text_file("id;name;area;2010;2012", "=1+1;'=x;1,2340;70;61,125", "007;-;;NE;"),
        instructions=on_bci(),
    )
    load(
        network,
        delimited(
            [
                ["id", "component", "label", "date", "grade", "notes"],
                ["007", "PP", "P2", "2020", "3", "a\nb"],
            ]
        ),
        scale="iqoa",
    )
    return network


def export_of(network):
    return exports.Export(read_dossiers(network.structures.all()), Catalogue(network))


@pytest.mark.parametrize("form", ["workbook", "en", "fr"])
def test_an_export_loads_back_to_the_same_data(varied, form):
    export, copy = export_of(varied), create_network("Copy")
    if form == "workbook":
        with translation.override("fr"):
            files, options = [SourceFile("export.xlsx", export.workbook())], {}
    else:
        with translation.override(form):
            tables = [export.table(name, name == "structures") for name in exports.TABLES]
            files = [
                SourceFile("export.csv", csv_bytes(rows)) for rows in map(list, tables) if rows[1:]
            ]
        options = {"instructions": Instructions(scales=on_bci().scales)}
    with translation.override("en" if form == "workbook" else form):
        load(copy, *files, **options)
        assert contents(copy) == contents(varied)
        for report in load(varied, *files).reports:
            assert (report.counts["new"], report.counts["changed"], report.counts["rejected"]) == (
                0,
                0,
                0,
            )


def test_geojson_loads_back_the_structures_and_their_last_inspections(varied):
    copy, file = create_network("Copy"), SourceFile("export.geojson", export_of(varied).geojson())
    load(copy, file, instructions=Instructions(scales=on_bci().scales))
    original, found = contents(varied), contents(copy)
    assert all(found[key] == original[key] for key in found if key[1] != "component")
    assert sum(key[1] == "structure" for key in found) == varied.structures.count()
    assert sum(key[1] == "inspection" for key in found) >= varied.structures.count() - 1


@pytest.mark.parametrize("name", exports.TABLES)
def test_every_column_of_a_template_is_recognised(varied, name):
    (header,) = exports.template(name, Catalogue(varied))
    (batch,) = read_files([delimited([header, ["A"] + [""] * (len(header) - 1)])], varied)
    assert all(batch.mappings[0]["columns"].values())


def test_an_upload_is_stored_only_once_previewed_as_it_stands(run_jobs, network, member):
    client = member(network, "engineer")
    client.post(
        network.url("campaigns"), {"uploads": [SimpleUploadedFile("a.csv", FILES[0].content)]}
    )
    run_jobs()
    url = network.uploads.get().get_absolute_url()
    (form,) = next(iter(client.get(url).context["forms"].values()))
    data = {field.html_name: field.value() or "" for field in form} | {"store": "all"}
    data[f"{form.prefix}-column-1"] = "structure.road"
    for is_stored in (False, True):
        client.post(url, data)
        run_jobs()
        assert network.structures.exists() == is_stored
    assert network.structures.get(number="A").road == "Alder"
    assert (network.uploads.count(), network.assessments.count()) == (0, 1)
