"""The structures that a manager looks at first: new alarms, worse grades and late inspections."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from bridgeapp.caching import once
from bridgeapp.networks.models import Network
from inventory.filters import STATUSES, status_labels
from inventory.schedule import overdue_structures

REASONS = ("alarming", "worsened", "overdue")


def reason_labels(network: Network) -> dict[str, Any]:
    statuses = status_labels(network)
    return {
        "any": _("Any of the three below"),
        "alarming": statuses["alarming"],
        "worsened": statuses["worsened"],
        "overdue": _("Overdue for inspection"),
    }


def needing_attention(network: Network, reason: str) -> set[int]:
    """Return the ids of the structures in service, for one of `REASONS` or for "any"."""
    if reason == "any":
        return set().union(*(needing_attention(network, single) for single in REASONS))
    if reason == "overdue":
        return set(overdue_structures(network))
    found = network.structures.filter(STATUSES[reason][1]).values_list("pk", flat=True)
    return once(f"{reason}-{network.state}", lambda: set(found))
