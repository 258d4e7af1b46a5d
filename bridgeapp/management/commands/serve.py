"""The `serve` command."""

from typing import Any

from django.core.management import CommandParser

from bridgeapp.commands import ProductCommand
from bridgeapp.server import add_server_arguments, serve


class Command(ProductCommand):
    help = "Start the web server, and the job runner unless REDIS_URL is set."

    def add_arguments(self, parser: CommandParser) -> None:
        add_server_arguments(parser)

    def run(self, **options: Any) -> None:
        serve(options["host"], options["port"], self.stdout.write)
