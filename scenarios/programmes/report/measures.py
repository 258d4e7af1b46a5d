"""Each method of a programme is judged by these figures, on its own page and in comparisons."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import stake_label, structures_label
from scenarios.programmes.report.shares import leading_shares, share_counted
from scenarios.programmes.schema.inputs import TargetUnit
from scenarios.programmes.schema.outcome import Method, MethodOutcome
from scenarios.programmes.schema.targets import describe_target
from scenarios.questions.summaries import Measure


def at_the_end(label: str) -> str:
    return _("%s at the end") % label


def structures_at_stake(saved: SavedProgramme) -> str:
    """Name the count of structures with its stake, so that only the same risk is compared."""
    if saved.is_for_contract:
        return structures_label(saved)
    return _("Structures at high %s risk") % stake_label(saved).lower()


def structure_measures(saved: SavedProgramme, result: MethodOutcome) -> Iterator[Measure]:
    """Yield the figures that count whole structures, which are alike on every basis."""
    for share in leading_shares(saved):
        yield Measure(at_the_end(share.label), share.of(result)[-1], "percent", 1)
    if result.high_risk_structures:
        label = at_the_end(structures_at_stake(saved))
        yield Measure(label, result.high_risk_structures[-1])


def chance_measures(saved: SavedProgramme, result: MethodOutcome) -> Iterator[Measure]:
    outcome, simulated = saved.outcome, result.simulation
    if simulated and simulated.chance:
        # Chances are compared only where the targets are the same, so the label spells them out.
        aims = _("; ").join(describe_target(aim, outcome.years[-1]) for aim in outcome.targets)
        label, decimals = _("Chance met: %s") % aims, 0 if saved.is_of_projects else 1
        yield Measure(label, simulated.chance.value, "percent", decimals, simulated.groups.chance)


def _target_measures(saved: SavedProgramme, result: MethodOutcome) -> Iterator[Measure]:
    """Yield the worst year of each target, but for those that a leading share gives already."""
    outcome, last = saved.outcome, saved.outcome.years[-1]
    for target, values in zip(outcome.targets, result.targets, strict=True):
        is_final_area = target.unit == TargetUnit.AREA and list(target.years(last)) == [last]
        if is_final_area and share_counted(saved, target):
            continue
        label = _("Reached: %s") % describe_target(target, last)
        worst = target.worst_of(values[outcome.steps_of(target)])
        if target.unit == TargetUnit.COUNT:
            yield Measure(label, worst, decimals=1)
        else:
            yield Measure(label, worst / 100, "percent", 1)


def method_measures(saved: SavedProgramme, method: Method) -> Iterator[Measure]:
    result, untouched = saved.outcome.methods[method], saved.outcome.no_works
    yield Measure(_("Expected spend"), sum(result.spend), "money")
    yield from structure_measures(saved, result)
    if saved.is_of_projects:
        removed = 1 - result.objective / untouched.objective if untouched.objective else 0
        yield Measure(_("Risk removed over the years"), removed, "percent", 1)
    else:
        yield Measure(_("Risk points"), result.exposure, exported_as=_("Exposure"))
    yield Measure(at_the_end(_("Cost to reach the target state")), result.backlog[-1], "money")
    yield from _target_measures(saved, result)
    yield from chance_measures(saved, result)
