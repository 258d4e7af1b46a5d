"""The embedded runner and Celery's workers run each job through this command."""

import signal
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser
from django.utils.module_loading import import_string

from bridgeapp.jobs.tasks import run_job


class Command(BaseCommand):
    help = "Internal: run one queued job in this process."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("job", type=int, nargs="?", help="default: read from standard input")

    def handle(self, *args: Any, **options: Any) -> None:
        if job := options["job"] or _awaited_job():
            run_job.apply(args=(job,), throw=True)


def _awaited_job() -> int | None:
    """Load every handler, then wait for a job's number, or for the runner to end."""
    interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    for handler in settings.JOB_HANDLERS.values():
        import_string(handler)
    line = sys.stdin.readline()
    signal.signal(signal.SIGINT, interrupt)
    return int(line) if line else None
