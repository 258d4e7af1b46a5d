"""An approved plan is read here with what has been let, done and spent since."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import QuerySet
from django.utils import timezone

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from inventory.models import Rating, Work
from scenarios.delivery.models import Delivery
from scenarios.delivery.schema import LET, DeliveryTotals, Status
from scenarios.models import PROGRAMME, Scenario, approved_programme
from scenarios.programmes.models import Project, SavedProgramme
from scenarios.programmes.schema.projects import ProjectReason, Standing
from scenarios.programmes.services.perimeters import perimeter_ids


def projects_in(scenario: Scenario | None) -> SavedProgramme | None:
    """Return the scenario as a programme, if it is one of projects."""
    saved = SavedProgramme(scenario) if scenario and scenario.kind == PROGRAMME else None
    return saved if saved and saved.is_of_projects else None


def followed_plan(network: Network) -> SavedProgramme | None:
    return projects_in(approved_programme(network))


def delivery_of(project: Project) -> Delivery:
    """Return what is recorded of a project or, with nothing yet, what its plan says."""
    if hasattr(project, "delivery"):
        return project.delivery
    if project.reason == ProjectReason.CONTRACTED:
        return Delivery(project=project, status=Status.CONTRACTED, contract_sum=project.cost)
    return Delivery(project=project, status=Status.PLANNED)


def firm_projects(saved: SavedProgramme) -> QuerySet[Project]:
    return saved.scenario.projects.filter(standing=Standing.FIRM).select_related("delivery")


def deliveries_of(saved: SavedProgramme) -> list[Delivery]:
    return list(map(delivery_of, firm_projects(saved)))


def is_late(delivery: Delivery) -> bool:
    is_past = (delivery.project.year or 0) < timezone.localdate().year
    return is_past and delivery.status == Status.PLANNED


def planned_ids(saved: SavedProgramme) -> set[int] | None:
    """Return the structures in a plan's perimeter; or None for all, as when a field has gone."""
    try:
        return perimeter_ids(saved.network, saved.inputs)
    except UserError:
        return None


def unplanned_works(saved: SavedProgramme) -> list[Work]:
    """Return the works recorded since the plan, in its years and perimeter, less projects'."""
    years, ids = saved.outcome.years, planned_ids(saved)
    works = Work.objects.filter(structure__network=saved.network, year__range=(years[0], years[-1]))
    works = works.filter(pk__gt=saved.assumptions.last_work_id)
    works = works.exclude(deliveries__delivery__project__scenario__approved_at__isnull=False)
    found = works.select_related("structure").order_by("-year", "-cost", "pk")
    return [work for work in found if ids is None or work.structure_id in ids]


def spend_by_year(saved: SavedProgramme, deliveries: Sequence[Delivery]) -> dict[int, float]:
    """Return the cost of finished projects by year. Any done before the plan count in its first."""
    spent: dict[int, float] = defaultdict(float)
    for delivery in deliveries:
        if delivery.status == Status.DONE:
            spent[max(delivery.done_in or 0, saved.outcome.years[0])] += delivery.cost
    return spent


def triggered_projects(saved: SavedProgramme) -> list[tuple[Project, Rating]]:
    """Return each watched project whose trigger has been seen since, and not yet repaired."""
    network, observed = saved.network, saved.outcome.observed
    since = max(observed.years, default=0) if observed else 0
    ratings = Rating.objects.filter(
        inspection__structure__network=network, inspection__inspected_on__year__gte=since
    ).select_related("grade", "inspection")
    latest = {
        rating.component_id: rating for rating in ratings.order_by("inspection__inspected_on")
    }
    works = Work.objects.filter(structure__network=network, year__gte=since).order_by("year")
    repaired = dict(works.values_list("component", "year"))
    triggers = {
        (kind.code, grade.code): grade.indicator
        for kind in network.component_kinds.prefetch_related("scale__grades")
        for grade in kind.scale.grades.all()
    }
    found = []
    for project in saved.scenario.projects.filter(standing=Standing.WATCHED):
        shown = [
            rating
            for part in project.scope.parts
            if part.is_cause and (rating := latest.get(part.component_id))
            if part.before_indicator
            < triggers.get((part.kind, project.scope.trigger), 0)
            <= rating.grade.indicator
            if repaired.get(part.component_id, 0) < rating.inspection.inspected_on.year
        ]
        found += [(project, rating) for rating in shown[:1]]
    return found


def totals_of(saved: SavedProgramme) -> DeliveryTotals:
    deliveries, course = deliveries_of(saved), saved.scenario.courses.first()
    done = [delivery for delivery in deliveries if delivery.status == Status.DONE]
    let = [delivery for delivery in deliveries if delivery.status in LET]
    return DeliveryTotals(
        name=saved.scenario.name,
        projects=len(deliveries),
        planned=sum(delivery.project.cost for delivery in deliveries),
        done=len(done),
        planned_for_done=sum(delivery.project.cost for delivery in done),
        spent=sum(delivery.cost for delivery in done),
        let=len(let),
        committed=sum(delivery.cost for delivery in let),
        late=sum(map(is_late, deliveries)),
        deferred=sum(delivery.status == Status.DEFERRED for delivery in deliveries),
        cancelled=sum(delivery.status == Status.CANCELLED for delivery in deliveries),
        unplanned=sum(work.cost or 0 for work in unplanned_works(saved)),
        chance_at_approval=saved.outcome.optimised.chance,
        chance_now=course.found.chance if course else None,
    )


def first_open_year(saved: SavedProgramme) -> int:
    """Return this year, or the plan's first if that is still to come."""
    return max(saved.inputs.first_year, timezone.localdate().year)
