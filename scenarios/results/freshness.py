"""What a page needs to say that its result is missing, out of date or being computed."""

from typing import Any

from bridgeapp.jobs.services import active_job
from bridgeapp.networks.models import Network
from scenarios.results.models import Result


def has_inspections(network: Network) -> bool:
    return network.structures.filter(is_retired=False).exclude(latest_inspection=None).exists()


def freshness(network: Network, result: Result | None) -> dict[str, Any]:
    return {
        "has_result": result is not None,
        "is_stale": result is not None and result.is_stale,
        "has_inspections": has_inspections(network),
        "update_job": active_job(network, "assess"),
    }
