"""The Overview follows the approved programme within the perimeter shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import urlencode

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.perimeters.schema import Perimeter
from inventory.perimeters.selection import ids_within
from scenarios.programmes.models import Method, SavedProgramme
from scenarios.programmes.schema.inputs import CLASS_PREFIX, TargetUnit
from scenarios.programmes.schema.outcome import StatedTarget
from scenarios.programmes.schema.targets import describe_target, in_language
from scenarios.risk.models import Assessment, Stake
from scenarios.risk.schema import StructureTotals
from scenarios.risk.services.totals import structure_totals
from scenarios.risk.shares import ShareGoal, range_of
from scenarios.stock.schema import ConditionClass


class OtherTarget(NamedTuple):
    """This target counts something other than the shares shown; `url` leads to its figures."""

    phrase: str
    url: str


@dataclass(frozen=True)
class ApprovedForecast:
    saved: SavedProgramme
    assessment: Assessment
    totals: StructureTotals
    goals: list[ShareGoal]
    other_targets: list[OtherTarget]

    @property
    def perimeter_name(self) -> str:
        """Return the programme's own perimeter in words, which is empty for the whole network."""
        return in_language(self.saved.outcome.perimeter_name)


def approved_forecast(
    saved: SavedProgramme, ids: set[int], classes: Sequence[ConditionClass]
) -> ApprovedForecast | None:
    """Return these structures' forecast, unless the programme counted them in another way."""
    scenario, network = saved.scenario, saved.network
    assessment = scenario.assessments.filter(method=Method.OPTIMISED).defer("packed_arrays").first()
    if not (scenario.approved_at and assessment and assessment.is_of_whole_structures):
        return None
    goals, others = [], []
    for target in saved.outcome.targets:
        goal = _goal_of(target, classes, saved.inputs.last_year)
        scope = _narrowed(saved.inputs.perimeter, target.scope)
        counted = _ids_if_known(network, scope)
        if goal and counted == ids:
            goals.append(goal)
            continue
        url = scenario.get_absolute_url()
        if goal and counted:
            measure = "area" if goal.by_area else "count"
            chosen = urlencode({"classes": goal.classes.code, "measure": measure})
            url = "&".join(filter(None, [f"{network.url('overview')}?{chosen}", scope.as_query()]))
        others.append(OtherTarget(describe_target(target, saved.inputs.last_year), url))
    totals = structure_totals(assessment, Stake.SAFETY, ids)
    return ApprovedForecast(saved, assessment, totals, goals, others)


def _goal_of(
    target: StatedTarget, classes: Sequence[ConditionClass], last_year: int
) -> ShareGoal | None:
    is_share_of_classes = target.state.startswith(CLASS_PREFIX) and target.unit != TargetUnit.COUNT
    if not is_share_of_classes or target.grade not in {condition.key for condition in classes}:
        return None
    return ShareGoal(
        range_of(classes, target.grade, or_better=target.is_floor),
        target.limit,
        target.years(last_year),
        at_least=target.is_floor,
        by_area=target.unit == TargetUnit.AREA,
    )


def _narrowed(perimeter: Perimeter, scope: Perimeter) -> Perimeter:
    """Return the part of a programme's perimeter that a target's scope covers."""
    within = {
        key: tuple(set(values) & set(perimeter.root.get(key, values)))
        for key, values in scope.root.items()
    }
    return Perimeter(perimeter.root | within)


def _ids_if_known(network: Network, perimeter: Perimeter) -> set[int] | None:
    """Return a perimeter's structures, or None if one of its fields has been removed."""
    try:
        return ids_within(network, perimeter)
    except UserError:
        return None
