"""This command runs one queued job, given by its number."""

from typing import Any

from django.core.management import BaseCommand, CommandParser

from bridgeapp.jobs.tasks import run_job


class Command(BaseCommand):
    help = "Internal: run one queued job in this process."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("job", type=int)

    def handle(self, *args: Any, **options: Any) -> None:
        run_job.apply(args=(options["job"],), throw=True)
