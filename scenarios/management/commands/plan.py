"""The `plan` command."""

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeapp.commands import NetworkCommand
from bridgeapp.errors import UserError
from bridgeapp.networks.services import find_network
from bridgeapp.ui.formats import money, number, percent
from scenarios.models import Scenario
from scenarios.programmes.comparison import headline
from scenarios.programmes.forms import ProgrammeForm
from scenarios.programmes.models import Method
from scenarios.programmes.services import ProgrammeRequest, plan
from scenarios.risk.models import Basis, Stake


class Command(NetworkCommand):
    help = "Compute the ranked and optimised works programmes for a yearly budget, and save them."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--budget", required=True, metavar="AMOUNT", help="for each year")
        parser.add_argument("--from", dest="first_year", metavar="YEAR", help="default: next year")
        parser.add_argument(
            "--to", dest="last_year", metavar="YEAR", help="default: the handback year"
        )
        parser.add_argument("--stake", choices=Stake.values, help="default: safety")
        parser.add_argument(
            "--no-area-cap",
            dest="cap_high_risk_area",
            action="store_false",
            help="allow more deck area at high risk than the ranking leaves",
        )
        parser.add_argument("--basis", choices=Basis.values, help="default: components")
        parser.add_argument("--name", help="of the saved scenario")

    def run(self, **options: Any) -> None:
        network = find_network(options["network"])
        given = {
            name: options[name] for name in ProgrammeForm.base_fields if options[name] is not None
        }
        form = ProgrammeForm(network, ProgrammeForm.defaults(network) | given)
        if not form.is_valid():
            name, errors = next(iter(form.errors.items()))
            raise UserError(f"{form[name].label}: {errors[0]}")
        scenario = plan(network, ProgrammeRequest(**form.cleaned_data), report=self.progress)
        if not all(action["is_confirmed"] for action in scenario.assumptions["actions"]):
            self.note(_("The costs are placeholders until you confirm them under Settings."))
        figures = {"scenario": scenario.pk, "currency": scenario.currency, **scenario.outcome}
        self.answer(options, figures, *_in_words(scenario))


def _in_words(scenario: Scenario) -> list[str]:
    figures = headline(scenario.outcome)
    high_risks = _("High risks in %s") % figures["last_year"]
    lines = [
        _("Scenario “%(name)s”, %(first_year)s to %(last_year)s") % {"name": scenario, **figures},
        f"{'':12}{_('Exposure'):>14}{high_risks:>22}{_('Spend'):>20}",
    ]
    for method in Method:
        row = figures[method]
        spend = money(row["spend"], scenario.currency)
        exposure, high_risks = number(row["exposure"]), number(row["high_risks"], 1)
        lines.append(f"{method.label!s:12}{exposure:>14}{high_risks:>22}{spend:>20}")
    lines.append(
        _("The optimised exposure is proven within %s of the least possible.")
        % percent(figures["gap"], 3)
    )
    if unfunded := scenario.outcome[Method.OPTIMISED]["unfunded_urgent"]:
        lines.append(_("Urgent components left unfunded: %s.") % len(unfunded))
    return [*lines, _("`bridgeapp serve` shows its works, under Scenarios.")]
