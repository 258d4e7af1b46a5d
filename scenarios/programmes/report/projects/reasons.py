"""These sentences say why a project is planned, or why a structure has none."""

from django.db.models import Sum
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from bridgeapp.ui.formats import labelled, significant
from inventory.hazard_codes import Level, hazard_name
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.schema.inputs import Force
from scenarios.programmes.schema.outcome import Method
from scenarios.programmes.schema.projects import HazardChange, PartGrades, ProjectReason, Standing

REASONS = {
    ProjectReason.CONTRACTED: _("Already contracted."),
    ProjectReason.IMPOSED: _("Imposed in this scenario."),
    ProjectReason.KEPT: _("Kept from the approved plan."),
    ProjectReason.URGENT: _("Urgent, so funded first."),
    ProjectReason.TARGET: _("Needed for the targets."),
    ProjectReason.RISK: _("Removes enough risk to be worth its price."),
    ProjectReason.CONDITION: _("Keeps much deck out of poor condition for its price."),
    ProjectReason.NOT_ELIGIBLE: _("No treatment is eligible at the grades last seen."),
    ProjectReason.FORBIDDEN: _("Forbidden in this scenario."),
    ProjectReason.NO_GAIN: _("Works would not improve the result in the years valued."),
    ProjectReason.WATCHED: _("Better left until it worsens: it is on the watch list."),
    ProjectReason.TOO_DEAR: _("Dearer than any year's budget can pay."),
    ProjectReason.OUTRANKED: _("The same money does more on other structures."),
}


def part_name(part: PartGrades) -> str:
    name = f"{gettext(part.kind_name)} {part.label}".strip()
    return gettext("%s (estimated)") % name if part.is_estimated else name


def treatments_of(project: Project) -> str:
    return " + ".join(gettext(treatment.name) for treatment in project.scope.treatments)


def why(project: Project, saved: SavedProgramme) -> str:
    closed = gettext("Closed to traffic.") if project.scope.is_closed else ""
    return f"{closed} {_why(project, saved)}".strip()


def hazard_in_words(change: HazardChange) -> str:
    return labelled(hazard_name(change.hazard), str(Level(change.level).label).lower())


def _why(project: Project, saved: SavedProgramme) -> str:
    if project.standing == Standing.WATCHED:
        return _trigger(project)
    reason = str(REASONS[ProjectReason(project.reason)])
    is_aimless = all(target.force == Force.MEASURED for target in saved.outcome.targets)
    if project.reason == ProjectReason.TARGET and is_aimless:
        reason = gettext("Needed to leave no more poor deck than worst first would.")
    if project.reason == ProjectReason.RISK and saved.outcome.optimised.rule == Method.RANKING:
        reason = gettext("Among the worst grades seen.")
    is_flagged = any(part.is_flagged for part in project.scope.parts)
    if project.reason == ProjectReason.NOT_ELIGIBLE and is_flagged:
        reason = gettext(
            "Flagged S, but no treatment applies at its grade. Impose one, or record the works "
            "that make it safe."
        )
    return f"{_need(project)} {reason}".strip()


def _need(project: Project) -> str:
    """Name the worst part that the works improve, or say that they only protect."""
    if cause := next((hazard for hazard in project.scope.hazards if hazard.is_cause), None):
        return f"{hazard_in_words(cause)}."
    treated = [part for part in project.scope.parts if part.is_treated]
    treated = [part for part in treated if part.is_cause] or treated
    if project.reason == ProjectReason.URGENT and any(part.is_flagged for part in treated):
        return gettext("Flagged S, for the safety of users.")
    if improved := [part for part in treated if part.after != part.before]:
        worst = max(improved, key=lambda part: part.before_indicator)
        words = {"part": part_name(worst), "grade": worst.before}
        return gettext("%(part)s at grade %(grade)s.") % words
    return gettext("Slows the ageing of parts that need no repair yet.") if treated else ""


def _trigger(project: Project) -> str:
    if not project.scope.trigger:
        return _need(project)
    text = (
        gettext("Each time an inspection shows %s or worse.")
        if project.scope.is_standing
        else gettext("Once an inspection shows %s or worse.")
    )
    watched = [part_name(part) for part in project.scope.parts if part.is_cause]
    text %= project.scope.trigger
    return labelled(watched[0], text[0].lower() + text[1:]) if len(watched) == 1 else text


def value_for_money(project: Project) -> str:
    """Compare the risk that a project removes for its price with that of all the firm ones."""
    firm = project.scenario.projects.filter(standing=Standing.FIRM)
    sums = firm.aggregate(removed=Sum("risk_removed", default=0), paid=Sum("cost", default=0))
    if min(sums["removed"], sums["paid"], project.risk_removed, project.cost) <= 0:
        return ""
    ratio = project.risk_removed / project.cost * sums["paid"] / sums["removed"]
    text = gettext("For its price, it removes %s times the risk of the average firm project.")
    return text % significant(ratio, 2)
