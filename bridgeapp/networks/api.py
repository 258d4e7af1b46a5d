"""These operations of the API describe networks."""

from typing import Any

from django.contrib.auth.models import User
from ninja import Path, Query, Router

from bridgeapp.api.schemas import Output, Page, Paging
from bridgeapp.networks.access import NetworkRequest
from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import Role
from bridgeapp.networks.services import networks_of, role_in

router = Router(tags=["Networks"])


class NetworkOut(Output):
    slug: str
    """The slug names the network in addresses."""
    name: str
    currency: str
    handback_year: int
    is_generated: bool
    data_version: int
    """The data version rises with each change to the inventory."""
    role: Role
    """This is your role in the network."""


def _described(network: Network, user: User) -> dict[str, Any]:
    return vars(network) | {"role": role_in(network, user)}


@router.get("", response=Page[NetworkOut])
def list_networks(request: NetworkRequest, paging: Query[Paging]) -> Any:
    networks = networks_of(request.user).defer("road_lines")
    return paging.of(networks, lambda network: _described(network, request.user))


@router.get("/{slug:network}", response=NetworkOut)
def read_network(request: NetworkRequest, network: Path[str]) -> Any:
    return _described(request.network, request.user)
