"""The `fit` command fits a version of the ageing model, and prints its rates."""

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeapp.commands import NetworkCommand
from bridgeapp.networks.services import find_network
from bridgeapp.ui.formats import number
from scenarios.ageing.schema import COVARIATES, Estimator, FitRequest, RepairHandling
from scenarios.ageing.services.summaries import mean_years_in_state
from scenarios.ageing.services.versions import fit_model, publish, published_model

PRINTED = {
    "states",
    "moves",
    "rates",
    "intervals",
    "pairs",
    "minus_two_log_likelihood",
    "converged",
}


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

        parser.add_argument("--estimator", choices=Estimator.values[:3])
        parser.add_argument("--treatment", choices=RepairHandling.values)
        parser.add_argument(
            "--covariates",
            nargs="*",
            choices=list(COVARIATES),
            help="default: all but centre; none for a plain fit",
        )
        parser.add_argument(
            "--publish", action="store_true", help="use it until another is published"
        )

    def run(self, **options: Any) -> None:
        network = find_network(options["network"])
        given = {
            name: options[name]
            for name in ("estimator", "treatment", "covariates")
            if options[name] is not None
        }
        model = fit_model(
            network, FitRequest(backtest_year=options["backtest"], **given), report=self.progress
        )
        current = published_model(network)
        if options["publish"] or (not given and (current is None or current.is_automatic)):
            publish(model, is_automatic=not options["publish"])
        else:
            self.note(_("Results do not use this model until it is published."))
        lines = [_("Model %s. Mean years in each grade:") % model]
        for chain in model.chain_by_kind.values():
            stays = zip(chain.states, mean_years_in_state(chain)[:-1], strict=False)
            listed = ", ".join(f"{state}: {number(min(years, 999), 1)}" for state, years in stays)
            line = _("  %(kind)s (%(pairs)s pairs of inspections) – %(listed)s")
            lines.append(
                line % {"kind": _(chain.name), "pairs": number(chain.pairs), "listed": listed}
            )
        backtest = model.backtest_scores.model_dump() if model.backtest_scores else None
        if backtest:
            line = _(
                "Back-test after %(year)s on %(scored_pairs)s pairs (ranked probability score, "
                "lower is better): this model %(likelihood).4f, plain fit %(plain).4f, "
                "counts %(counts).4f, "
                "no change %(no_change).4f."
            )
            lines.append(line % backtest)
        chains = {
            code: chain.model_dump(include=PRINTED) for code, chain in model.chain_by_kind.items()
        }
        self.answer(
            options, {"model": model.version, "chains": chains, "backtest": backtest}, *lines
        )
