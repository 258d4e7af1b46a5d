"""A saved question about budgets, with its answer."""

from django.conf import settings
from django.db import models

from bridgeapp.networks.models import Network
from scenarios.ageing.models import AgeingModel
from scenarios.results import Result


class Scenario(Result):
    name = models.CharField(max_length=100)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    ageing_model = models.ForeignKey(AgeingModel, models.RESTRICT, related_name="+")
    currency = models.CharField(max_length=3)
    inputs = models.JSONField()
    assumptions = models.JSONField()
    """The costs, tables and gaps in the data that the result rests on."""
    outcome = models.JSONField()
    approved_at = models.DateTimeField(null=True)
    """Once set, the scenario cannot be deleted. The one approved last is the network's."""

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.network.url("scenario", self.pk)


def leading_scenario(network: Network) -> Scenario | None:
    """The approved one or, failing that, the latest."""
    return network.scenarios.order_by(models.F("approved_at").desc(nulls_last=True), "-pk").first()
