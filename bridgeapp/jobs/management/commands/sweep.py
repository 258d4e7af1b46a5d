"""The `sweep` command mends what dead workers and lost messages leave behind."""

import logging
import signal
import sys
import time
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.db import Error, connection

from bridgeapp.commands import ProductCommand
from bridgeapp.jobs.sweeper import sweep

logger = logging.getLogger("bridgeapp.jobs.sweeper")


class Command(ProductCommand):
    help = "Keep sending waiting jobs again, ending silent ones, and clearing expired sessions."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--once", action="store_true", help="make one round, and stop")
        parser.add_argument(
            "--touch", type=Path, metavar="FILE", help="after each round, for a health check"
        )

    def run(self, **options: Any) -> None:
        signal.signal(signal.SIGTERM, lambda *_args: sys.exit(0))
        while True:
            try:
                sweep()
                if options["touch"]:
                    options["touch"].touch()
            except Error as error:
                if options["once"]:
                    raise
                logger.warning("The sweeper will try again: %s", error)
                connection.close()
            if options["once"]:
                return
            time.sleep(settings.SWEEP_SECONDS)
