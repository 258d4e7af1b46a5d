"""The `load` command."""

import sys
from collections import Counter
from contextlib import nullcontext
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bridgeapp.commands import NetworkCommand
from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import create_network, network_named
from bridgeapp.ui.formats import number
from inventory.importers import services
from inventory.importers.archives import unpacked
from inventory.importers.dates import ORDERS
from inventory.importers.mapping import ANSWERS, METRIC, US, Instructions, read_mapping_document
from inventory.importers.positions import X_AXES
from inventory.importers.reading import read_file, require_storable
from inventory.importers.records import SourceFile
from inventory.importers.renumbering import join_renumbered
from inventory.importers.sheets import check_size
from inventory.importers.warnings import TOPICS
from inventory.models import Campaign, CoreSlice
from inventory.summary import summarise

ROW_COUNTS = ("new", "changed", "unchanged", "rejected")


def read_path(path: Path) -> SourceFile:
    try:
        check_size(path.name, path.stat().st_size)
        return SourceFile(path.name, path.read_bytes())
    except OSError as error:
        message = _("%(path)s cannot be read: %(cause)s.")
        raise UserError(message % {"path": path, "cause": error.strerror}) from error


def _instructions(options: dict[str, Any]) -> Instructions:
    path = options["mapping"]
    instructions = read_mapping_document(read_path(path)) if path else Instructions()
    options["inspected_on"] = options["inspected_on"] and options["inspected_on"].isoformat()
    instructions.answers = {name: options[name] for name in ANSWERS if options[name]}
    pairs = (choice.rpartition("=") for choice in options["columns"] or ())
    instructions.columns = {
        header if sign else target: target if sign else "" for header, sign, target in pairs
    }
    return instructions


class Command(NetworkCommand):
    help = "Import inspection files into a network, which is created if new."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument(
            "--mapping", type=Path, metavar="FILE", help="as saved from a campaign's page"
        )
        parser.add_argument(
            "--column",
            dest="columns",
            action="append",
            metavar="HEADER=TARGET",
            help="what a column means, such as DK=grade:deck; with no target, it is not read",
        )
        parser.add_argument(
            "--units", choices=[METRIC, US], help="of sizes whose header names none"
        )
        parser.add_argument("--x-axis", choices=X_AXES, help="where X could be either")
        parser.add_argument(
            "--join-renumbered",
            action="store_true",
            help="merge the structures that a yearly inventory seems to have renumbered",
        )
        parser.add_argument("--scale", metavar="CODE", help="of grades whose header names none")
        parser.add_argument(
            "--date",
            dest="inspected_on",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="of grades that have none",
        )
        parser.add_argument("--chloride-unit", choices=CoreSlice.Unit.values)
        parser.add_argument("--date-order", choices=ORDERS)
        parser.add_argument("--decimal-mark", choices=[".", ","])
        parser.add_argument(
            "--epsg", type=int, metavar="CODE", help="of X and Y; Lambert-93 is 2154"
        )
        parser.add_argument(
            "--zero-is-missing", action="store_true", help="a grade of 0 means none"
        )
        parser.add_argument(
            "--skip-bad-rows", action="store_true", help="store the good rows of a file with faults"
        )
        parser.add_argument(
            "--retire-missing",
            action="store_true",
            help="retire what a yearly inventory leaves out, even beyond 10 %% of the structures",
        )

    def run(self, **options: Any) -> None:
        network = network_named(options["network"])
        instructions = _instructions(options)
        batches, left_out = [], list[str]()
        files = [file for path in options["files"] for file in unpacked(read_path(path), left_out)]
        self.note(*left_out)
        for file in files:
            self.progress(0, _("Reading %s") % file.name)
            batches.append(read_file(file, network, instructions, len(files) > 1))
        require_storable(batches, options["skip_bad_rows"])
        # A new network is stored with its first files, or not at all.
        with nullcontext() if network else transaction.atomic():
            network = network or create_network(options["network"])
            imported = services.store_batches(network, batches, report=self.progress)
        for batch, report in zip(batches, imported.reports, strict=True):
            topics = Counter(warning["topic"] for warning in report.warnings if warning["number"])
            warnings = [f"{TOPICS[topic]}: {number(count)}." for topic, count in topics.items()]
            warnings += [
                f"{TOPICS[warning['topic']]}: {warning['text']}"
                for warning in report.warnings
                if not warning["number"]
            ]
            self.note(*(f"{batch.file.name}: {line}" for line in [*report.notices, *warnings]))
            self.note(*(fault.describe(batch.file.name) for fault in batch.faults))
        self._settle_renumbered(network, imported.reports, options["join_renumbered"])
        retired = imported.retired + self._settle_missing(network, options["retire_missing"])

        summary = summarise(network)
        figures = {
            "structures": summary.structures,
            "in_service": summary.in_service,
            "inspections": summary.inspections,
            **{
                name: sum(report.counts[name] for report in imported.reports) for name in ROW_COUNTS
            },
            "retired": retired,
            "unlocated": summary.unlocated,
            "ungraded": summary.ungraded,
        }
        sentence = _(
            "%(network)s: %(structures)s, %(in_service)s in service, %(inspections)s. "
            "Rows: %(new)s new, %(changed)s changed, %(unchanged)s unchanged, "
            "%(rejected)s rejected."
        )
        written = {name: number(count) for name, count in figures.items()}
        structures = ngettext("%s structure", "%s structures", summary.structures)
        inspections = ngettext("%s inspection", "%s inspections", summary.inspections)
        written |= {
            "network": str(network),
            "structures": structures % written["structures"],
            "inspections": inspections % written["inspections"],
        }
        grades = ", ".join(f"{name}: {number(count)}" for name, count in summary.by_grade.items())
        self.answer(
            options,
            {"network": network.slug, **figures, "by_grade": summary.by_grade},
            sentence % written,
            _("In service, by grade: %s.") % (grades or _("none")),
        )

    def _settle_renumbered(self, network: Network, reports: list[Campaign], join: bool) -> None:
        pairs = [
            f"{warning['number']}: {warning['text']}"
            for report in reports
            for warning in report.warnings
            if warning["topic"] == "renumbered"
        ]
        self.note(*pairs)
        if join or (
            pairs and sys.stdin.isatty() and self._confirm(_("Merge each of these pairs?"))
        ):
            self.note(
                _("Structures merged with their former record: %s.") % join_renumbered(network)
            )
        elif pairs:
            self.note(_("None was merged. To merge them, load again with --join-renumbered."))

    def _settle_missing(self, network: Network, retire: bool) -> int:
        retired = 0
        for campaign in network.campaigns.filter(missing__gt=0):
            warning = ngettext(
                "%(file)s leaves out %(count)s structure in service, more than 10 %%.",
                "%(file)s leaves out %(count)s structures in service, more than 10 %%.",
                campaign.missing,
            )
            self.note(warning % {"file": campaign, "count": number(campaign.missing)})
            if retire or sys.stdin.isatty():
                whole = retire or self._confirm(_("Is it the whole inventory, and are they gone?"))
                coverage = Campaign.Coverage.WHOLE if whole else Campaign.Coverage.EXTRACT
                retired += services.state_coverage(campaign, coverage)
            else:
                self.note(
                    _("None was retired. If they are gone, load again with --retire-missing.")
                )
        return retired

    def _confirm(self, question: str) -> bool:
        self.stderr.write(f"{question} [y/N] ", ending="")
        self.stderr.flush()
        return sys.stdin.readline().strip().lower() in ("y", "yes")
