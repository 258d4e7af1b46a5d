"""Routes of a network's inventory."""

from django.urls import path

from inventory.views import campaigns, catalogue, structures

urlpatterns = [
    path("structures/", structures.structure_list, name="structures"),
    path("campaigns/", campaigns.campaign_list, name="campaigns"),
    path("campaigns/<int:pk>/", campaigns.campaign_page, name="campaign"),
    path("campaigns/<int:pk>/file/", campaigns.campaign_file, name="campaign-file"),
    path("campaigns/<int:pk>/coverage/", campaigns.campaign_coverage, name="campaign-coverage"),
    path("settings/costs/", catalogue.costs, name="costs"),
    path("settings/laws/", catalogue.laws, name="laws"),
]
