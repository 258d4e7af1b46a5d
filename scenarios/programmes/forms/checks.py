"""These checks find what is wrong with a programme's inputs, once each field is sound alone."""

from collections.abc import Iterable, Sequence

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from bridgeapp.networks.models import Network
from bridgeapp.ui.formats import number
from inventory.models import ComponentKind
from inventory.perimeters.selection import structures_within
from inventory.summary import serving_components
from scenarios.programmes.schema.inputs import (
    HIGH,
    LONGEST_PROGRAMME_YEARS,
    OFF_TARGET,
    STATES,
    Goal,
    Inputs,
    Objective,
    TargetUnit,
)
from scenarios.programmes.services.perimeters import perimeter_of
from scenarios.questions.forms import Faults
from scenarios.risk.models import CONTRACT, Basis

LEAST_FUTURES = 100
MOST_COMPONENT_YEARS = 6_000_000
MOST_SIMULATED = 20 * 10**9
"""The limit is on components × years × futures."""


def faults_in_years(network: Network, first: int, last: int) -> Faults:
    day = network.structures.aggregate(day=Max("latest_inspection__inspected_on"))["day"]
    if day and first < day.year <= timezone.localdate().year:
        message = _("The programme cannot start before %s, the year of the latest inspection.")
        yield "first_year", message % day.year
    elif first > last:
        message = _("The programme cannot start in %(first)s and end in %(last)s.")
        yield "first_year", message % {"first": first, "last": last}
    elif last - first >= LONGEST_PROGRAMME_YEARS:
        yield "last_year", _("A programme covers %s years at most.") % LONGEST_PROGRAMME_YEARS


def faults_in(network: Network, inputs: Inputs, kinds: Sequence[ComponentKind]) -> Faults:
    yield from _money(inputs)
    yield from _targets(inputs)
    if inputs.basis == Basis.PROJECTS:
        yield from _of_projects(inputs)
    else:
        yield from _of_components(network, inputs, kinds)
    yield from _size(network, inputs)


def _outside(name: str, given: Iterable[int | None], years: range) -> Faults:
    if any(year and year not in years for year in given):
        ends = {"first": years[0], "last": years[-1]}
        yield name, _("Give years from %(first)s to %(last)s.") % ends


def _money(inputs: Inputs) -> Faults:
    changes, shares = inputs.budget_changes, inputs.centre_shares
    is_flat = all(change.budget is None for change in changes)
    if inputs.question == Goal.LEAST_BUDGET and not is_flat:
        yield "budget_changes", _("The least budget is flat; remove its changes.")
    yield from _outside("budget_changes", [change.year for change in changes], inputs.years)
    if len({change.year for change in changes}) < len(changes):
        yield "budget_changes", _("A year is listed twice.")
    is_split_later = any(change.preventive_pct is not None for change in changes)
    if inputs.preventive_pct is None and is_split_later:
        yield "preventive_pct", _("Give the first year's share too.")
    if len({share.centre for share in shares}) < len(shares):
        yield "centre_shares", _("A centre is listed twice.")
    elif sum(share.share_pct for share in shares) > 100 + 1e-6:
        yield "centre_shares", _("The shares add up to more than the whole.")


def _targets(inputs: Inputs) -> Faults:
    targets = inputs.targets
    years = [year for target in targets for year in (target.year, target.until)]
    yield from _outside("targets", years, inputs.years)
    if inputs.aims_at_chance and not inputs.futures:
        yield "futures", _("A confidence needs futures to be simulated.")
    if inputs.question != Goal.BEST and not targets:
        yield "targets", _("This question needs a target.")
    if any(target.limit > 100 and target.unit != TargetUnit.COUNT for target in targets):
        yield "targets", _("A share is at most the whole: 100.")


def _of_projects(inputs: Inputs) -> Faults:
    for place, target in enumerate(inputs.targets, start=1):
        if (target.at_most is None) == (target.at_least is None):
            yield "targets", _("Target %s needs either “at most” or “at least”.") % place
        elif target.is_floor and target.state == HIGH:
            yield "targets", _("Target %s asks for more high risks; use “at most”.") % place
        elif target.until and (target.year or 0) > target.until:
            yield "targets", _("Target %s ends before it starts.") % place
    yield from _outside("yearly_inspections_from", [inputs.yearly_inspections_from], inputs.years)
    if inputs.kind:
        yield "kind", _("A project is on a whole structure. To plan one kind, plan by components.")
    if inputs.stake == CONTRACT:
        yield "stake", _("With projects, the contract is a target on a class. Choose a risk here.")


def _of_components(network: Network, inputs: Inputs, kinds: Sequence[ComponentKind]) -> Faults:
    states = {target.state.partition(":")[0] for target in inputs.targets}
    if inputs.stake == CONTRACT and HIGH in states:
        message = _("The contract has no high risks. Choose “%s”, or a grade.")
        yield "targets", message % STATES[OFF_TARGET]
    overall = {kind.scale.code for kind in kinds if kind.is_overall}
    overall -= {kind.scale.code for kind in kinds if not kind.is_overall}
    has_parts = serving_components(network).filter(kind__is_overall=False).exists()
    if states & overall and has_parts and inputs.basis != Basis.OVERALL:
        yield "basis", _("A target on overall grades needs a plan by overall grade.")
    if inputs.objective == Objective.CONDITION:
        yield "objective", _("Only a programme of projects can aim at the best condition.")
    if inputs.question == Goal.BEST_CHANCE:
        yield "question", _("Only a programme of projects can aim at the best chance.")


def _size(network: Network, inputs: Inputs) -> Faults:
    components = serving_components(network)
    if perimeter := perimeter_of(network, inputs):
        components = components.filter(structure__in=structures_within(network, perimeter))
    if inputs.kind:
        components = components.filter(kind__code=inputs.kind)
    cells = components.count() * len(inputs.years)
    if cells > MOST_COMPONENT_YEARS:
        message = _("Too large: at most %s components × years. Plan fewer years, or one centre.")
        yield "last_year", message % number(MOST_COMPONENT_YEARS)
    elif cells * inputs.futures > MOST_SIMULATED:
        message = _("At most %s futures for this many components and years.")
        yield "futures", message % number(MOST_SIMULATED // cells)
    elif 0 < inputs.futures < LEAST_FUTURES:
        yield "futures", _("Simulate at least %s futures, or none.") % LEAST_FUTURES
