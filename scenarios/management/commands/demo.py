"""The `demo` command."""

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeapp.commands import ProductCommand
from bridgeapp.server import add_server_arguments, serve
from inventory.example.services import example_network
from scenarios.pages.chloride.services import current_study
from scenarios.pages.example import example_scenarios
from scenarios.risk.services.assessment import current_assessment


class Command(ProductCommand):
    help = "Build the generated example network, run its scenarios, and serve it."

    def add_arguments(self, parser: CommandParser) -> None:
        add_server_arguments(parser)

    def run(self, **options: Any) -> None:
        self.progress(0, _("Preparing the example network"))
        network = example_network()
        current_assessment(network, self.progress)
        current_study(network, self.progress)
        if not network.scenarios.exists():
            example_scenarios(network, self.progress)
        serve(options["host"], options["port"], self.stdout.write, always_link=True)
