"""The `serve` command starts the web server."""

import logging
from typing import Any

from django.core.management import CommandParser

from bridgeapp.commands import ProductCommand
from bridgeapp.server import add_server_arguments, serve


class Command(ProductCommand):
    help = "Start the web server, and the job runner unless REDIS_URL is set."

    def add_arguments(self, parser: CommandParser) -> None:
        add_server_arguments(parser)
        parser.add_argument(
            "--log-only", action="store_true", help="write only log lines, and no sign-in link"
        )

    def run(self, **options: Any) -> None:
        say = (
            logging.getLogger("bridgeapp.server").info if options["log_only"] else self.stdout.write
        )
        serve(options["host"], options["port"], say, never_link=options["log_only"])
