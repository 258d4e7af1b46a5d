"""The `plan` command computes and saves a works programme."""

from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from bridgeapp.commands import NetworkCommand
from bridgeapp.errors import UserError
from bridgeapp.networks.services import find_network
from bridgeapp.ui.documents import as_text
from bridgeapp.ui.formats import money, number, percent
from scenarios.programmes.forms.question import ProgrammeForm
from scenarios.programmes.forms.target_text import read_target
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.report.answers import answer
from scenarios.programmes.schema.inputs import Objective, is_poor
from scenarios.programmes.schema.projects import Standing
from scenarios.programmes.services.compute import compute
from scenarios.results.schema import Json
from scenarios.risk.models import VIEWS, Basis

OPTIONS = (
    *("budget", "first_year", "last_year", "stake", "cap_high_risk_area"),
    *("basis", "objective", "perimeter", "futures", "name"),
)


class Command(NetworkCommand):
    help = "Compute the optimised works programme and its baselines for a budget, and save them."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--budget", required=True, metavar="AMOUNT", help="for each year")
        parser.add_argument("--from", dest="first_year", metavar="YEAR", help="default: next year")
        parser.add_argument(
            "--to", dest="last_year", metavar="YEAR", help="default: the handback year"
        )
        parser.add_argument(
            "--target",
            action="append",
            help="such as 'poor<=2%%', '2E<=15%%' or 'good>=30%%@2030'; may be repeated",
        )
        parser.add_argument("--objective", choices=Objective.values, help="default: risk")
        parser.add_argument("--perimeter", help="such as 'owner=01;nhs=yes'")
        parser.add_argument("--stake", choices=dict(VIEWS), help="default: safety")
        parser.add_argument(
            "--no-area-cap",
            dest="cap_high_risk_area",
            action="store_false",
            help="by components: allow more deck area at high risk than the ranking leaves",
        )
        parser.add_argument(
            "--basis",
            choices=Basis.values,
            help="default: projects with --target or --objective, else components",
        )
        parser.add_argument("--futures", metavar="N", help="to simulate; default: none")
        parser.add_argument("--name", help="of the saved scenario")

    def run(self, **options: Any) -> None:
        network = find_network(options["network"])
        given = {name: options[name] for name in OPTIONS if options[name] is not None}
        if options["target"]:
            if options["basis"] not in (None, Basis.PROJECTS):
                raise UserError(_("--target needs the basis projects."))
            given["targets"] = [read_target(network, text) for text in options["target"]]
        inputs = ProgrammeForm.checked(network, given)
        if inputs.basis != Basis.PROJECTS:
            self.note(_("This plans each part apart. For projects to let, use --basis projects."))
        saved = SavedProgramme(compute(network, inputs, None, self.progress))
        if saved.assumptions.has_placeholder_costs:
            self.note(_("The costs are placeholders until you confirm them under Settings."))
        self.answer(options, _figures(saved), *_in_words(saved))


def _figures(saved: SavedProgramme) -> Json:
    figures: Json = {"scenario": saved.scenario.pk, "currency": saved.currency}
    figures |= saved.outcome.to_stored()
    if saved.is_of_projects:
        firm = saved.scenario.projects.filter(standing=Standing.FIRM)
        figures["optimised"]["projects"] = list(map(_project, firm))
    return figures


def _project(project: Project) -> Json:
    return {
        "structure": project.number,
        "year": project.year,
        "treatment": " + ".join(treatment.name for treatment in project.scope.treatments),
        "work_type": project.work_type,
        "cost": project.cost,
        "reason": project.reason,
        "parts": [
            part.model_dump(include={"kind", "label", "before", "after", "is_treated"})
            for part in project.scope.parts
        ],
        "hazards": [hazard.model_dump(exclude={"is_cause"}) for hazard in project.scope.hazards],
        "is_closed": project.scope.is_closed,
    }


def _in_words(saved: SavedProgramme) -> list[str]:
    outcome, last = saved.outcome, saved.outcome.years[-1]
    poor = [
        condition
        for condition in (outcome.observed.classes if outcome.observed else [])
        if is_poor(condition)
    ]
    high = _("Structures off target") if saved.is_for_contract else _("Structures at high risk")
    worst = _("% of deck area") + f": {'/'.join(condition.label for condition in poor)}"
    lines = [as_text(answer(saved)), f"{last:<16}{high:>30}{worst:>34}{_('Spend'):>18}"]
    for method, result in outcome.methods.items():
        share = number(sum(result.shares[condition.key][-1] for condition in poor), 2)
        count, spend = (
            number(result.high_risk_structures[-1], 1),
            money(sum(result.spend), saved.currency),
        )
        lines.append(f"{method.label!s:16}{count:>30}{share:>34}{spend:>18}")
    if not outcome.optimised.rule:
        gap = percent(outcome.optimised.gap, 3)
        lines.append(_("The optimised programme is proven within %s of the best possible.") % gap)
    if unfunded := outcome.optimised.unfunded_urgent:
        lines.append(_("Urgent components left unfunded: %s.") % len(unfunded))
    text = _("`bridgeapp serve` shows “%s” and its works, under Scenarios.")
    return [*lines, text % saved.scenario]
