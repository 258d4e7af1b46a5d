"""What reading files found, as both a preview and a stored campaign show it."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext

from bridgeapp.networks.models import Network
from bridgeapp.ui.spreadsheets import XLSX, download
from inventory.importers.warnings import TOPICS
from inventory.models.campaigns import ReadFile
from inventory.tables.campaigns import FaultTable, ReplacedTable, WarningTable
from inventory.tables.changes import ChangeWording


def findings(files: Sequence[ReadFile], network: Network) -> dict[str, Any]:
    counts: Counter[str] = Counter()
    for file in files:
        counts.update(file.counts)
    faults = [
        fault | {"file": f"{file} ({fault['sheet']})" if fault["sheet"] else str(file)}
        for file in files
        for fault in file.faults
    ]
    warnings = [warning for file in files for warning in file.warnings]
    wording = ChangeWording(network)
    replaced = [
        value | {"text": wording.line(value["entry"])} for file in files for value in file.replaced
    ]
    one_source = (
        len({fault["file"] for fault in faults}) == 1 == len(files) >= len(files[0].mappings)
    )
    return {
        "files": files,
        "counts": dict(counts),
        "has_faults": any(fault["blocks"] for fault in faults),
        "faults": FaultTable(faults, network, exclude=["file"] if one_source else []),
        "replaced": ReplacedTable(replaced, network),
        "warnings": WarningTable(warnings, network),
        "topics": [
            (TOPICS[topic], count)
            for topic, count in Counter(warning["topic"] for warning in warnings).items()
        ],
        "has_notices": any(file.notices for file in files),
    }


def rejected_rows_download(file: ReadFile) -> HttpResponse:
    name = gettext("%s-rejected") % file.file_name.rpartition(".")[0]
    return download(bytes(file.rejected_rows), f"{name}.xlsx", XLSX)
