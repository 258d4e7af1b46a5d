"""Every programme shows its condition shares against its targets, and is judged by some of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from bridgeapp.ui import colours
from bridgeapp.ui.documents import Panel, Reading, paragraph
from bridgeapp.ui.formats import labelled
from scenarios.programmes.models import SavedProgramme
from scenarios.programmes.report.names import method_label
from scenarios.programmes.report.tabs import RISK
from scenarios.programmes.schema.inputs import CLASS_PREFIX, TargetUnit, is_poor
from scenarios.programmes.schema.outcome import Method, MethodOutcome, StatedTarget, Yearly
from scenarios.risk.shares import (
    ConditionShares,
    ShareForecast,
    ShareGoal,
    classes_chart,
    range_of,
    shares_chart,
    shares_table,
)
from scenarios.stock.schema import ConditionClass


@dataclass(frozen=True)
class ClassShare:
    """This is the share of deck area in a class and all the worse, or all the better."""

    classes: tuple[ConditionClass, ...]
    """The class that names it comes first."""
    is_floor: bool = False

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(condition.key for condition in self.classes)

    @property
    def rating(self) -> str:
        text = _("rated %s or better") if self.is_floor else _("rated %s or worse")
        return (text if self.classes[1:] else _("rated %s")) % self.classes[0].label

    @property
    def label(self) -> str:
        return _("Deck area %s") % self.rating

    def of(self, result: MethodOutcome) -> Yearly:
        """Return the share by year, from 0 to 1."""
        by_year = zip(*(result.shares[key] for key in self.keys), strict=True)
        return [sum(percentages) / 100 for percentages in by_year]


def _share_from(classes: Sequence[ConditionClass], key: str, is_floor: bool = False) -> ClassShare:
    [scale] = [condition.scale for condition in classes if condition.key == key]
    own = [condition for condition in classes if condition.scale == scale]
    own = own[::-1] if is_floor else own
    return ClassShare(tuple(own[[condition.key for condition in own].index(key) :]), is_floor)


def share_counted(saved: SavedProgramme, target: StatedTarget) -> ClassShare | None:
    """Return the classes that a target counts, if it is a share of the programme's structures."""
    is_share = target.unit != TargetUnit.COUNT and target.state.startswith(CLASS_PREFIX)
    if not is_share or target.scope:
        return None
    return _share_from(saved.classes, target.grade, target.is_floor)


def leading_shares(saved: SavedProgramme) -> list[ClassShare]:
    """Return the shares of deck area that the targets count, then that in poor condition."""
    if not saved.outcome.optimised.shares:
        return []
    by_area = (target for target in saved.outcome.targets if target.unit == TargetUnit.AREA)
    shares = [share for target in by_area if (share := share_counted(saved, target))]
    classes = saved.classes
    usual = next((condition.key for condition in classes if is_poor(condition)), "")
    if poor := saved.inputs.poor_class or usual:
        shares.append(_share_from(classes, poor))
    return list({(share.keys, share.is_floor): share for share in shares}.values())


def share_goals(saved: SavedProgramme) -> list[ShareGoal]:
    return [
        ShareGoal(
            range_of(saved.classes, target.grade, or_better=target.is_floor),
            target.limit,
            tuple(target.years(saved.outcome.years[-1])),
            at_least=target.is_floor,
            by_area=target.unit == TargetUnit.AREA,
        )
        for target in saved.outcome.targets
        if share_counted(saved, target)
    ]


def shares_panels(saved: SavedProgramme, reading: Reading) -> Iterator[Panel]:
    """Yield the shares by area or by count, or both in a workbook. The first release has none."""
    outcome, result = saved.outcome, saved.outcome.optimised
    if not (outcome.observed and result.shares_by_count):
        return
    measures = {"area": _("By deck area")} if result.shares else {}
    measures["count"] = _("By count")
    chosen, links = reading.pick("shares", measures, "classes")
    note = paragraph(
        _("A structure's whole deck counts in the class of its worst part."),
        _("The targets of this programme count components, so they are not drawn here.")
        if outcome.targets and not saved.is_of_projects
        else "",
    )
    forecasts = [
        ShareForecast(
            method_label(saved, method),
            outcome.years,
            shown.shares,
            shown.shares_by_count,
            colours.PROGRAMMES[method],
        )
        for method, shown in ((Method.OPTIMISED, result), (Method.NO_WORKS, outcome.no_works))
    ]
    usual = leading_shares(saved)[:1]
    watched = [range_of(saved.classes, share.keys[0], share.is_floor).code for share in usual]
    asked = reading.query.get("classes") or "".join(watched)
    for measure in measures if reading.medium == "xlsx" else [chosen]:
        shares = ConditionShares(
            outcome.observed, forecasts, share_goals(saved), measure == "area", asked
        )
        names = {code: classes.label for code, classes in shares.choices.items()}
        picked = replace(reading, query={**reading.query, "classes": shares.watched.code})
        class_links = picked.pick("classes", names, "shares")[1]
        title, name = _("Condition"), "shares" if measure == chosen else f"shares-{measure}"
        chart = shares_chart(shares)
        if reading.medium == "page":
            chart.update_yaxes(title=shares.unit)  # The classes are named just above it.
        yield Panel(title, chart, choices=[class_links], anchor="shares")
        title = _("All classes, with this programme")
        yield Panel(title, classes_chart(shares), choices=[links], anchor="classes", tab=RISK)
        yield Panel(
            labelled(_("Condition shares"), shares.unit),
            table=shares_table(shares, saved.network, name),
            note=note,
            is_wide=True,
            tab=RISK,
        )
