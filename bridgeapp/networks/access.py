"""Access to every view of a network is checked here."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from bridgeapp.networks.models import Network
from bridgeapp.networks.roles import RIGHTS, Right, Role
from bridgeapp.networks.services import networks_of, role_in
from bridgeapp.ui.units import DRAWN_UNITS, Units

View = Callable[..., HttpResponseBase]


class NetworkRequest(HttpRequest):
    """This request comes from a member of its network, whose rights have been checked."""

    user: User
    network: Network
    role: Role


def require(request: NetworkRequest, right: Right) -> None:
    if right not in RIGHTS[request.role]:
        raise PermissionDenied


def network_view(
    right: Right = Right.READ, *, to_post: Right | None = None
) -> Callable[[View], View]:
    """Answer 404 to those outside the network, and 403 to members whose role lacks the right."""

    def decorate(view: View) -> View:
        @wraps(view)
        def gate(plain: HttpRequest, network: str, **kwargs: Any) -> HttpResponseBase:
            request = cast(NetworkRequest, plain)
            request.network = get_object_or_404(networks_of(request.user), slug=network)
            request.role = role_in(request.network, request.user)
            require(request, to_post if to_post and request.method == "POST" else right)
            # A form is read in the units that it was drawn in, which may have changed since.
            if (drawn := request.POST.get(DRAWN_UNITS)) in Units.values:
                request.network.unit_system = drawn
            return view(request, **kwargs)

        return gate

    return decorate
