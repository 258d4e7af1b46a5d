"""The `hindcast` command tests the ageing model's forecasts against the network's own past."""

from typing import Any

from bridgeapp.commands import NetworkCommand
from bridgeapp.networks.services import find_network
from bridgeapp.ui.documents import as_text
from scenarios.ageing.hindcast.report import answer
from scenarios.ageing.hindcast.services import current_hindcast
from scenarios.ageing.services.versions import current_model


class Command(NetworkCommand):
    help = "Forecast from past years, and print how often the bands held what was later seen."

    def run(self, **options: Any) -> None:
        network = find_network(options["network"])
        model = current_model(network, self.progress)
        findings = current_hindcast(model, self.progress).findings
        printed = {"origin", "years_ahead", "low", "median", "high", "observed", "drift"}
        figures = {
            "network": network.slug,
            "model": model.version,
            "drift": findings.drift,
            "coverage": findings.coverage,
            "width": findings.width,
            "bias": findings.bias,
            "cases": [
                {"measure": case.measure, **case.model_dump(include=printed)}
                for case in findings.cases
            ],
        }
        self.answer(options, figures, as_text(answer(findings)))
