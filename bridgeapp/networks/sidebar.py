"""Every page is told the current network's sections and the user's rights."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import RIGHTS

SECTIONS = [
    ("overview", _("Overview"), "speedometer2"),
    ("risk", _("Risk"), "geo-alt"),
    ("structures", _("Structures"), "list-ul"),
    ("campaigns", _("Campaigns"), "upload"),
    ("ageing", _("Ageing"), "hourglass-split"),
    ("scenarios", _("Scenarios"), "graph-up-arrow"),
    ("delivery", _("Delivery"), "arrow-repeat"),
    ("studies", _("Studies"), "journal-text"),
    ("settings", _("Settings"), "sliders"),
]


def sidebar(request: HttpRequest) -> dict[str, Any]:
    network, role = getattr(request, "network", None), getattr(request, "role", None)
    if network is None or role is None:
        return {}
    links = [
        {"url": network.url(route), "label": label, "icon": icon} for route, label, icon in SECTIONS
    ]
    for link in links:
        inside = request.path.startswith(link["url"]) and link is not links[0]
        link["current"] = inside or request.path == link["url"]
    return {
        "network": network,
        "role": role,
        "may": {right.value: True for right in RIGHTS[role]},
        "sections": links,
    }
