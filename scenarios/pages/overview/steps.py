"""Until a plan is approved, the Overview lists what that plan would still rest on."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import RIGHTS, Right, Role
from bridgeapp.ui.formats import number
from scenarios.models import leading_scenario
from scenarios.results.freshness import has_inspections
from scenarios.risk.rules import tables_were_saved
from scenarios.risk.services.assessment import latest_assessment


@dataclass(frozen=True)
class Step:
    title: str
    reason: str
    url: str
    is_done: bool


@dataclass(frozen=True)
class FirstSteps:
    steps: list[Step]
    is_open: bool

    @property
    def left(self) -> int:
        return sum(not step.is_done for step in self.steps)


def first_steps(network: Network, role: Role) -> FirstSteps | None:
    """Return the steps, folded once there is a draft; or none if they are all behind."""
    draft = leading_scenario(network)
    if Right.COMPUTE not in RIGHTS[role] or (draft and draft.approved_at):
        return None
    planning = Step(
        _("Enter a budget and a target"),
        _("The data or the settings have changed since the last programme.")
        if draft
        else _("You get the projects, and their chance of meeting the target."),
        network.url("scenario-create"),
        draft is not None and not draft.is_stale,
    )
    found = FirstSteps([*_data_steps(network), *_settings_steps(network), planning], not draft)
    return found if found.left else None


def _data_steps(network: Network) -> list[Step]:
    serving = network.structures.filter(is_retired=False)
    is_graded = has_inspections(network)
    unsized, assessment = serving.filter(deck_area_m2=None).count(), latest_assessment(network)
    return [
        Step(
            _("Upload the latest inspections"),
            _("A spreadsheet with a number, a date and a grade is enough to start."),
            network.url("campaigns"),
            is_graded,
        ),
        Step(
            _("Give every structure its deck area"),
            _("Prices and shares depend on it. Structures with none: %s.") % number(unsized)
            if unsized
            else _("Prices and shares depend on it."),
            network.url("campaigns"),
            is_graded and not unsized,
        ),
        Step(
            _("Upload earlier inspections"),
            _("Until they show enough changes of grade, published rates of ageing stand in."),
            network.url("campaigns"),
            assessment is not None and not assessment.rests_on.borrowed_kinds,
        ),
    ]


def _settings_steps(network: Network) -> list[Step]:
    confirmed = set(network.treatments.values_list("is_confirmed", flat=True))
    return [
        Step(
            _("Confirm the prices of the treatments"),
            _("Until then, every amount rests on placeholders."),
            network.url("treatments"),
            confirmed == {True},
        ),
        Step(
            _("Review and save the risk tables"),
            _("They say which traffic makes a bridge's failure grave."),
            network.url("criticality"),
            tables_were_saved(network),
        ),
    ]
