"""Generated NBI files."""

import json

import numpy as np

from inventory.importers.mapping import Instructions
from inventory.importers.nbi.headers import ITEMS
from inventory.importers.reading import read_file, require_storable
from inventory.importers.records import SourceFile
from inventory.importers.services import store_batches

BRIDGE = {
    "STATE_CODE_001": "24",
    "STRUCTURE_NUMBER_008": "B1",
    "RECORD_TYPE_005A": "1",
    "ROUTE_PREFIX_005B": "1",
    "ROUTE_NUMBER_005D": "00095",
    "HIGHWAY_DISTRICT_002": "03",
    "FEATURES_DESC_006A": "'MILL CREEK'",
    "FACILITY_CARRIED_007": "'IS 95'",
    "KILOPOINT_011": "12.345",
    "LAT_016": "39150000",
    "LONG_017": "076300000",
    "DETOUR_KILOS_019": "5",
    "YEAR_BUILT_027": "1970",
    "ADT_029": "20000",
    "APPR_WIDTH_MT_032": "8",
    "STRUCTURE_KIND_043A": "3",
    "STRUCTURE_TYPE_043B": "02",
    "STRUCTURE_LEN_MT_049": "30.5",
    "DECK_WIDTH_MT_052": "10",
    "LAT_UND_REF_055A": "N",
    "LAT_UND_MT_055B": "0",
    "LEFT_LAT_UND_MT_056": "0",
    "DECK_COND_058": "7",
    "SUPERSTRUCTURE_COND_059": "7",
    "SUBSTRUCTURE_COND_060": "7",
    "CULVERT_COND_062": "N",
    "DATE_OF_INSPECT_090": "721",
    "INSPECT_FREQ_MONTHS_091": "24",
    "TRAFFIC_DIRECTION_102": "2",
    "YEAR_RECONSTRUCTED_106": "0",
    "FED_AGENCY": "N",
}


def row(number, **items):
    """A bridge's row; `i058=4` sets item 58."""
    cells = BRIDGE | {"STRUCTURE_NUMBER_008": f"{number:>15}"}
    for item, value in items.items():
        (column,) = (name for name in BRIDGE if name.endswith("_" + item[1:].upper()))
        cells[column] = str(value)
    return ",".join(cells.values())


def file(*rows, name="bridges.txt"):
    return SourceFile(name, "\r\n".join([",".join(BRIDGE), *rows, ""]).encode())


def coded(**bridges):
    """A file with the items on hazards; `B1={"113": "3"}` sets item 113 of B1."""
    rare = ["041", "070", "092A", "092B", "093A", "093B", "113"]
    header = ",".join([*BRIDGE, *(ITEMS[item].header for item in rare)])
    rows = [
        ",".join(
            [
                row(
                    number,
                    **{f"i{item}": value for item, value in items.items() if item not in rare},
                ),
                *(items.get(item, "") for item in rare),
            ]
        )
        for number, items in bridges.items()
    ]
    return SourceFile("coded.txt", "\n".join([header, *rows, ""]).encode())


def snbi(**items):
    road = {"BF01": "H01", "BF02": "C", "BH09": 2000, "BH10": 200, "BH17": 10, "BH03": "Y"}
    bridge = {
        **{"BID01": "B1", "BL01": 24, "BL05": 39.25, "BL06": -76.5, "BW01": 1970},
        **{"BG02": 100, "BG05": 30, "BC01": "6", "BC02": "7", "BC03": "5", "BC04": "N"},
        "Features": [road],
        "Inspections": [{"BIE01": "2", "BIE02": "20250514"}],
    }
    return SourceFile("snbi.json", json.dumps([bridge | items]).encode())


def read_files(files, network=None, skip_bad_rows=False, instructions=None, **answers):
    instructions = instructions or Instructions(answers=answers)
    batches = [read_file(source, network, instructions) for source in files]
    require_storable(batches, skip_bad_rows)
    return batches


def load(network, *files, **options):
    return store_batches(network, read_files(files, network, **options))


def state_files(bridges=60, years=(2009, 2015, 2021), seed=1):
    """Yearly files of a small state whose ratings fall at random."""
    random = np.random.default_rng(seed)
    ratings = random.integers(5, 10, (bridges, 3))
    fixed = [
        {
            "i016": f"39{random.integers(60):02}0000",
            "i017": f"076{random.integers(60):02}0000",
            "i029": random.integers(500, 90_000),
            "i049": random.integers(10, 90),
        }
        for _ in range(bridges)
    ]
    files = []
    for year in years:
        rows = [
            row(f"B{n}", i090=f"{n % 12 + 1}{year % 100:02}", i058=a, i059=b, i060=c, **fixed[n])
            for n, (a, b, c) in enumerate(ratings)
        ]
        files.append(file(*rows, name=f"state-{year}.txt"))
        ratings = np.maximum(ratings - random.poisson(0.4, ratings.shape), 2)
    return files


def saved(files, folder):
    for source in files:
        (folder / source.name).write_bytes(source.content)
    return [folder / source.name for source in files]
