"""The `fit` command."""

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeapp.commands import NetworkCommand
from bridgeapp.networks.services import find_network
from bridgeapp.ui.formats import number
from scenarios.ageing.figures import years_in_grade
from scenarios.ageing.services import fit_model

PRINTED = (
    "states",
    "moves",
    "rates",
    "intervals",
    "pairs",
    "minus_two_log_likelihood",
    "converged",
)


class Command(NetworkCommand):
    help = "Fit the deterioration of each component kind."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--backtest",
            type=int,
            metavar="YEAR",
            help="score forecasts of later inspections from those up to the end of this year",
        )

    def run(self, **options: Any) -> None:
        model = fit_model(find_network(options["network"]), options["backtest"], self.progress)
        lines = [_("Model %s. Mean years in each grade:") % model]
        for chain in model.chains.values():
            stays = zip(chain["states"], years_in_grade(chain), strict=False)
            listed = ", ".join(f"{state}: {number(years, 1)}" for state, years in stays)
            line = _("  %(kind)s (%(pairs)s pairs of inspections) – %(listed)s")
            lines.append(
                line % {"kind": _(chain["name"]), "pairs": number(chain["pairs"]), "listed": listed}
            )
        if model.backtest:
            line = _(
                "Back-test after %(year)s on %(scored_pairs)s pairs (ranked probability score, "
                "lower is better): likelihood %(likelihood).4f, counts %(counts).4f, "
                "no change %(no_change).4f."
            )
            lines.append(line % model.backtest)
        chains = {
            code: {name: chain[name] for name in PRINTED} for code, chain in model.chains.items()
        }
        self.answer(
            options, {"model": model.version, "chains": chains, "backtest": model.backtest}, *lines
        )
