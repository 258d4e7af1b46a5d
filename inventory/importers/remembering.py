"""A network remembers the mappings and answers of its campaigns."""

from collections.abc import Iterable
from dataclasses import asdict
from hashlib import sha256
from typing import Any

from bridgeapp.networks.models import Network
from inventory.importers.checks import squashed
from inventory.importers.mapping import Mapping
from inventory.importers.targets import CODED_TARGETS
from inventory.models import Campaign


def _digest(mapping: dict[str, Any]) -> str:
    return sha256(",".join(sorted(map(squashed, mapping["columns"]))).encode()).hexdigest()


def remember_mappings(network: Network, mappings: Iterable[dict[str, Any]]) -> None:
    own_keys = network.own_fields.values_list("key", flat=True)
    offered = [*CODED_TARGETS, *(f"structure.{key}" for key in own_keys)]
    for mapping in (mapping for mapping in mappings if not mapping["skip"]):
        network.saved_mappings.filter(columns_sha256=_digest(mapping)).delete()
        network.saved_mappings.create(
            columns_sha256=_digest(mapping),
            mapping=asdict(Mapping(**mapping).reusable()),
            offered=offered,
        )


def forget_mappings(withdrawn: Campaign) -> None:
    """Go back to what the remaining campaigns said of the columns that this one mapped."""
    network, digests = withdrawn.network, set(map(_digest, withdrawn.mappings))
    network.saved_mappings.filter(columns_sha256__in=digests).delete()
    remaining = network.campaigns.filter(withdrawn_version=None).order_by("pk")
    every = [
        mapping for mappings in remaining.values_list("mappings", flat=True) for mapping in mappings
    ]
    remember_mappings(network, [mapping for mapping in every if _digest(mapping) in digests])
