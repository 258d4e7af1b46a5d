"""Final costs propose a new price level for each treatment, which an engineer may accept."""

from collections import defaultdict
from dataclasses import dataclass

from django.db import transaction

from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock, note_settings_change
from inventory.models import Treatment
from scenarios.delivery.models import Delivery
from scenarios.delivery.schema import Status
from scenarios.programmes.schema.projects import ProjectReason

LOWEST_PCT, HIGHEST_PCT = 1, 1000


@dataclass(frozen=True)
class Proposal:
    treatment: Treatment
    projects: int
    planned: float
    final: float
    deck_area_m2: float | None
    price_pct: float
    """At this level the treatment's estimates would have added up to the final costs."""

    @property
    def key(self) -> str:
        """A form sends this back, so that a level is accepted only as it was shown."""
        return f"{self.treatment.code}:{self.price_pct}"

    @property
    def per_m2(self) -> list[float]:
        """These are the estimate and the final cost for a square metre of deck, if known."""
        return [
            cost / self.deck_area_m2 for cost in (self.planned, self.final) if self.deck_area_m2
        ]


def proposals(network: Network) -> list[Proposal]:
    """Count each finished project of any approved plan under its dearest treatment.

    One that was planned at its contract's price says nothing of the estimates, and is left out.
    """
    finished = Delivery.objects.filter(
        project__scenario__network=network,
        project__scenario__approved_at__isnull=False,
        project__cost__gt=0,
        status=Status.DONE,
        final_cost__isnull=False,
    ).exclude(project__reason=ProjectReason.CONTRACTED)
    by_code, counted = defaultdict(list), set[int]()
    for delivery in finished.select_related("project").order_by("pk"):
        works = frozenset(delivery.works.values_list("work", flat=True))
        if not works & counted:
            by_code[delivery.project.scope.treatments[0].code].append(delivery)
        counted |= works
    return [
        _proposal(treatment, by_code[treatment.code])
        for treatment in network.treatments.all()
        if treatment.code in by_code
    ]


def _proposal(treatment: Treatment, finished: list[Delivery]) -> Proposal:
    projects = [delivery.project for delivery in finished]
    final = sum(delivery.cost for delivery in finished)
    at_one_pct = sum(project.cost / project.scope.treatments[0].price_pct for project in projects)
    areas = [project.deck_area_m2 or 0 for project in projects]
    return Proposal(
        treatment=treatment,
        projects=len(projects),
        planned=sum(project.cost for project in projects),
        final=final,
        deck_area_m2=sum(areas) if all(areas) else None,
        price_pct=min(max(round(final / at_one_pct), LOWEST_PCT), HIGHEST_PCT),
    )


@transaction.atomic
def accept(network: Network, accepted: dict[str, float]) -> int:
    """Set the levels given by treatment's code, where they are still proposed; return how many."""
    lock(network)
    count = 0
    for proposal in proposals(network):
        treatment = proposal.treatment
        if accepted.get(treatment.code) == proposal.price_pct != treatment.price_pct:
            treatment.price_pct = proposal.price_pct
            treatment.save(update_fields=["price_pct"])
            count += 1
    if count:
        note_settings_change(network)
    return count
