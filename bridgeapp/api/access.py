"""Access to every operation is checked here, before the request's values are read."""

from typing import cast

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja.security import HttpBearer

from bridgeapp.api.services import token_of
from bridgeapp.networks.access import NetworkRequest, require
from bridgeapp.networks.roles import Right
from bridgeapp.networks.services import networks_of, role_in


class Bearer(HttpBearer):
    """A token's user is answered 404 outside the network, and 403 if their role lacks the right.

    A browser's session counts for nothing here, so no request can be forged across sites.
    """

    def __init__(self, right: Right = Right.READ) -> None:
        super().__init__()
        self.right = right

    def authenticate(self, plain: HttpRequest, token: str) -> User | None:
        if (held := token_of(token)) is None:
            return None
        if held.is_read_only and plain.method not in ("GET", "HEAD"):
            raise PermissionDenied
        user = held.user
        request = cast(NetworkRequest, plain)
        request.user = user
        if request.resolver_match and (slug := request.resolver_match.kwargs.get("network")):
            request.network = get_object_or_404(networks_of(user).defer("road_lines"), slug=slug)
            request.role = role_in(request.network, user)
            require(request, self.right)
        return user
