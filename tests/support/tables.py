"""Small tables written as people save them."""

import csv
import io
import json
import zipfile

from bridgeapp.ui.spreadsheets import xlsx_bytes
from inventory.dossiers.parts import filled
from inventory.dossiers.reading import read_dossiers
from inventory.importers.mapping import Instructions
from inventory.importers.records import SourceFile
from inventory.presets.own import own_scale
from inventory.presets.specs import GradeSpec
from tests.support.nbi import read_files


def text_file(*lines, name="campaign.csv"):
    return SourceFile(name, "\n".join([*lines, ""]).encode())


def delimited(rows, separator=",", ending="\n", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending).writerows(rows)
    return SourceFile("campaign.csv", text.getvalue().encode(encoding))


def workbook(rows, **other_sheets):
    return SourceFile("campaign.xlsx", xlsx_bytes({**other_sheets, "Data": rows}))


def said(file, network=None, **options):
    """What a file says, by number and part."""
    (batch,) = read_files([file], network, **options)
    return {
        (record.number, *key): filled(values)
        for record in batch.records
        for key, values in record.parts.items()
    }


def contents(network):
    """The inventory, without the bookkeeping of yearly files."""
    return {
        (dossier.structure["number"], *key): {
            name: value for name, value in values.items() if name != "listing"
        }
        for dossier in read_dossiers(network.structures.all())
        for key, values in dossier.parts.items()
    }


def on_bci(**answers):
    classes = {"Very good": 85, "Good": 70, "Fair": 60, "Poor": 0}
    scale = own_scale(
        "BCI", [GradeSpec(code, 0, lowest_value=low) for code, low in classes.items()], 100
    )
    return Instructions(answers={"scale": "bci", **answers}, scales=[scale])


def features(*properties):
    point = {"type": "Point", "coordinates": [5.25, 45.5]}
    listed = [{"type": "Feature", "geometry": point, "properties": own} for own in properties]
    return text_file(json.dumps({"type": "FeatureCollection", "features": listed}))


def zipped(members, name="export.zip"):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in members.items():
            archive.writestr(path, content)
    return SourceFile(name, saved.getvalue())
