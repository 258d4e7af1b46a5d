"""All commands get a ready database, progress on standard error, and one-sentence errors."""

import json
from collections.abc import Mapping
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import OperationalError
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.storage.upgrades import prepare_database

MOST_DETAILS = 50


class ProductCommand(BaseCommand):
    """A command of the product subclasses this and defines `run`."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--force-color", "--no-color", "--pythonpath", "--settings"),
        *("--traceback", "--verbosity", "--version"),
    }
    _stage = ""

    def prepare(self) -> None:
        prepare_database(self.note)

    def run(self, **options: Any) -> None:
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        self.stderr.style_func = None
        try:
            self.prepare()
            self.run(**options)
        except UserError as error:
            self.note(*error.details)
            raise CommandError(str(error)) from error
        except OperationalError as error:
            cause = str(error).strip().splitlines()[0]
            message = _("The database cannot be used: %(cause)s") % {"cause": cause}
            raise CommandError(message) from error

    def note(self, *lines: str) -> None:
        for line in lines[:MOST_DETAILS]:
            self.stderr.write(line)
        if len(lines) > MOST_DETAILS:
            self.stderr.write(_("… and %(count)s more.") % {"count": len(lines) - MOST_DETAILS})

    def progress(self, share: float, stage: str) -> None:
        if stage != self._stage:
            self._stage = stage
            self.note(f"{stage}…")


class NetworkCommand(ProductCommand):
    """A command about one network answers in words or in JSON."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--network", required=True, metavar="NAME")
        parser.add_argument("--json", action="store_true", help="print the result as JSON")

    def answer(self, options: Mapping[str, Any], figures: Mapping[str, Any], *lines: str) -> None:
        self.stdout.write(json.dumps(figures, indent=2) if options["json"] else "\n".join(lines))
