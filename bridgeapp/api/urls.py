"""These routes lead to the page of tokens and to the API, whose features are named by string."""

from django.urls import path

from bridgeapp.api import views
from bridgeapp.api.root import api_urls

NETWORK = "/networks/{slug:network}"
ROUTERS = {
    "bridgeapp.networks.api.router": "/networks",
    "inventory.api.router": NETWORK,
    "inventory.survey_api.router": NETWORK,
    "inventory.importers.api.router": NETWORK,
    "scenarios.ageing.api.router": NETWORK,
    "scenarios.pages.risk.api.router": NETWORK,
    "scenarios.pages.api.kinds.router": NETWORK,
    "scenarios.pages.api.results.scenarios": NETWORK,
    "scenarios.pages.api.results.studies": NETWORK,
    "scenarios.delivery.api.router": NETWORK,
    "bridgeapp.jobs.api.router": NETWORK,
}

urlpatterns = [
    path("api/v1/", api_urls(ROUTERS)),
    path("account/tokens/", views.token_list, name="tokens"),
    path("account/tokens/<int:pk>/revoke/", views.token_revoke, name="token-revoke"),
]
