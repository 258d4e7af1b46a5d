"""The embedded runner and Celery's workers keep a process ready through this command."""

import signal
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.module_loading import import_string

from bridgeapp.jobs.tasks import run_job


class Command(BaseCommand):
    help = "Internal: load the product, then run the job whose number comes on standard input."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        # Ctrl+C is for the runner, whose end closes the pipe.
        interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
        for handler in settings.JOB_HANDLERS.values():
            import_string(handler)
        if line := sys.stdin.readline():
            signal.signal(signal.SIGINT, interrupt)
            run_job.apply(args=(int(line),), throw=True)
