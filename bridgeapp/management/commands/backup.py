"""The `backup` command saves the whole database in one file."""

import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeapp.commands import ProductCommand
from bridgeapp.errors import UserError
from bridgeapp.storage import schema
from bridgeapp.storage.backups import Counts, save_backup, write_backup
from bridgeapp.storage.upgrades import refuse_later_database
from bridgeapp.ui.formats import number


def _to_standard_output() -> Counts:
    try:
        # A stream of its own leaves nothing in Python's buffer to fail again at exit.
        with open(sys.stdout.fileno(), "wb", closefd=False) as stream:
            return write_backup(stream)
    except OSError as error:
        text = _("%(path)s cannot be written: %(cause)s.")
        raise UserError(text % {"path": _("Standard output"), "cause": error.strerror}) from error


class Command(ProductCommand):
    help = (
        "Save everything, uploads and results included, in one file. The server may keep running."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="- for standard output")

    def prepare(self) -> None:
        """Leave the database as it stands, so that a backup can precede an upgrade."""
        refuse_later_database()
        if not schema.applied():
            raise UserError(_("This database is empty. Check BRIDGEAPP_HOME or DATABASE_URL."))

    def run(self, **options: Any) -> None:
        name = options["file"]
        counts = _to_standard_output() if name == "-" else save_backup(Path(name))
        figures = {"rows": number(sum(counts.values())), "networks": counts["networks_network"]}
        self.note(_("Saved %(rows)s rows. Networks: %(networks)s.") % figures)
