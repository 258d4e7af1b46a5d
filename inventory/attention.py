"""The structures that a manager looks at first: new alarms, worse grades and late inspections."""

from django.utils.translation import gettext_lazy as _

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory.filters import STATUSES
from inventory.schedule import overdue_structures

REASONS = {
    "any": _("Any of the three below"),
    "alarming": STATUSES["alarming"][0],
    "worsened": STATUSES["worsened"][0],
    "overdue": _("Overdue for inspection"),
}


def needing_attention(network: Network, reason: str) -> set[int]:
    """Return the ids of the structures in service, for one of `REASONS`."""
    if reason == "any":
        return set().union(
            *(needing_attention(network, single) for single in REASONS if single != "any")
        )
    if reason == "overdue":
        return set(overdue_structures(network))
    found = network.structures.filter(STATUSES[reason][1]).values_list("pk", flat=True)
    return once(f"{reason}-{network.state}", lambda: set(found))
