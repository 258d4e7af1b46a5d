"""The `restore` command replaces the database's contents with a backup's."""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import IO, Any

from django.core.management import CommandParser
from django.db import connection
from django.utils.translation import gettext as _

from bridgeapp.commands import ProductCommand
from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.storage.backups import restore_backup
from bridgeapp.ui.formats import number


class Command(ProductCommand):
    help = "Fill the database from a backup of this or any earlier release. Stop the server first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="- for standard input")
        parser.add_argument("--replace", action="store_true", help="erase the networks now held")

    def prepare(self) -> None:
        """Prepare nothing, since restoring builds its own tables."""

    def run(self, **options: Any) -> None:
        has_tables = Network._meta.db_table in connection.introspection.table_names()
        if has_tables and Network.objects.exists() and not options["replace"]:
            raise UserError(_("This database holds networks. To erase them, add --replace."))
        with _opened(options["file"]) as file:
            counts = restore_backup(file, options["file"])
        figures = {"rows": number(sum(counts.values())), "networks": counts["networks_network"]}
        self.note(_("Restored %(rows)s rows. Networks: %(networks)s.") % figures)


def _opened(name: str) -> IO[bytes]:
    try:
        if name != "-":
            return Path(name).open("rb")
        copy = tempfile.TemporaryFile()  # noqa: SIM115 - the caller closes it
        shutil.copyfileobj(sys.stdin.buffer, copy)
        return copy
    except OSError as error:
        text = _("%(name)s cannot be read: %(cause)s.")
        raise UserError(text % {"name": name, "cause": error.strerror}) from error
