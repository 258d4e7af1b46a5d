"""Every route is listed here. Those under a network take its slug as `network`."""

from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from bridgeapp.networks import views as networks
from bridgeapp.ui import views as ui

network_routes = [
    path("", include("scenarios.pages.urls")),
    path("", include("inventory.urls")),
    path("", include("scenarios.delivery.urls")),
    path("jobs/", include("bridgeapp.jobs.urls")),
    path("settings/", include("bridgeapp.networks.urls")),
]

urlpatterns = [
    path("", networks.network_list, name="networks"),
    path("", include("bridgeapp.api.urls")),
    path("new-network/", networks.network_create, name="network-create"),
    path("networks/<slug:network>/", include(network_routes)),
    path("account/", include("bridgeapp.accounts.urls")),
    path("language/", login_not_required(set_language), name="language"),
    path("scripts/plotly-<str:version>.min.js", ui.plotly_script, name="plotly-script"),
]
