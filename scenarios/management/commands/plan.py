"""The `plan` command computes and saves a works programme."""

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeapp.commands import NetworkCommand
from bridgeapp.networks.services import find_network
from bridgeapp.ui.documents import as_text
from bridgeapp.ui.formats import money, number, percent
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.answers import answer, high_risks_label
from scenarios.programmes.services.compute import compute
from scenarios.risk.models import VIEWS, Basis

OPTIONS = (
    *("budget", "first_year", "last_year", "stake"),
    *("cap_high_risk_area", "basis", "futures", "name"),
)


class Command(NetworkCommand):
    help = "Compute the ranked and optimised works programmes for a yearly budget, and save them."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--budget", required=True, metavar="AMOUNT", help="for each year")
        parser.add_argument("--from", dest="first_year", metavar="YEAR", help="default: next year")
        parser.add_argument(
            "--to", dest="last_year", metavar="YEAR", help="default: the handback year"
        )
        parser.add_argument("--stake", choices=dict(VIEWS), help="default: safety")
        parser.add_argument(
            "--no-area-cap",
            dest="cap_high_risk_area",
            action="store_false",
            help="allow more deck area at high risk than the ranking leaves",
        )
        parser.add_argument("--basis", choices=Basis.values[1:], help="default: components")
        parser.add_argument("--futures", metavar="N", help="to simulate; default: none")
        parser.add_argument("--name", help="of the saved scenario")

    def run(self, **options: Any) -> None:
        network = find_network(options["network"])
        given = {name: options[name] for name in OPTIONS if options[name] is not None}
        scenario = compute(network, ProgrammeForm.checked(network, given), None, self.progress)
        saved = SavedProgramme(scenario)
        if saved.assumptions.has_placeholder_costs:
            self.note(_("The costs are placeholders until you confirm them under Settings."))
        figures = {
            "scenario": scenario.pk,
            "currency": scenario.currency,
            **saved.outcome.to_stored(),
        }
        self.answer(options, figures, *_in_words(saved))


def _in_words(saved: SavedProgramme) -> list[str]:
    outcome, currency = saved.outcome, saved.currency
    high_risks = f"{high_risks_label(saved)}, {outcome.years[-1]}"
    lines = [
        as_text(answer(saved)),
        f"{'':12}{_('Exposure'):>14}{high_risks:>22}{_('Spend'):>20}",
    ]
    for method, result in outcome.methods.items():
        spend = money(sum(result.spend), currency)
        exposure, high_risks = number(result.exposure), number(result.high_risks[-1], 1)
        lines.append(f"{method.label!s:12}{exposure:>14}{high_risks:>22}{spend:>20}")
    gap = percent(outcome.optimised.gap, 3)
    lines.append(_("The optimised programme is proven within %s of the best possible.") % gap)
    if unfunded := outcome.optimised.unfunded_urgent:
        lines.append(_("Urgent components left unfunded: %s.") % len(unfunded))
    return [
        *lines,
        _("`bridgeapp serve` shows “%s” and its works, under Scenarios.") % saved.scenario,
    ]
