"""A saved question with its answer: a works programme, a budget strategy or a study."""

from typing import Any

from django.conf import settings
from django.db import models

from bridgeapp.networks.models import Network
from bridgeapp.ui.retranslation import retranslated
from bridgeapp.ui.units import Units
from scenarios.ageing.models import AgeingModel
from scenarios.results.models import Result

PROGRAMME, STRATEGY = "programme", "strategy"
PLANS = (PROGRAMME, STRATEGY)
"""The kinds listed under Scenarios; the others are studies."""
COPY_MARK = " #"
"""This, and a number, tell apart results that would have the same default name."""


class Scenario(Result):
    kind = models.CharField(max_length=20, default=PROGRAMME)
    """A key of `scenarios.pages.kinds.KINDS`."""
    name = models.CharField(max_length=100)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    ageing_model = models.ForeignKey(AgeingModel, models.RESTRICT, null=True, related_name="+")
    """None for a result that rests on typed figures alone."""
    currency = models.CharField(max_length=3)
    inputs = models.JSONField()
    assumptions = models.JSONField(default=dict)
    """The costs, tables and gaps in the data that the result rests on."""
    outcome = models.JSONField()
    approved_at = models.DateTimeField(null=True)
    """Once set, the scenario cannot be deleted. The programme approved last is the network's."""
    approved_by = models.CharField(max_length=150, blank=True)
    frozen = models.JSONField(default=dict)
    """At approval this takes the wording that would otherwise follow the network's settings."""

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        return title_of(self.name, self.inputs.get("name"))

    @property
    def units(self) -> Units:
        """An approved result keeps the units that it was approved in."""
        if self.approved_at:
            return Units(self.frozen.get("units", Units.METRIC))
        return self.network.units

    def get_absolute_url(self) -> str:
        return self.network.url(route_of(self.kind), self.pk)

    @property
    def works(self) -> Any:
        """The named works of a programme, by both methods."""
        return self.lines.filter(is_funded=True)

    @property
    def is_stale(self) -> bool:
        return self.ageing_model_id is not None and super().is_stale


class Adoption(models.Model):
    """An inspection study's interval was given to these structures."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="adoptions")
    scenario = models.ForeignKey(Scenario, models.SET_NULL, null=True, related_name="adoptions")
    months = models.PositiveSmallIntegerField()
    replaced = models.JSONField()
    """By structure's id, this is the interval that it had, or None for the network's."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.months} months"


def title_of(name: str, typed: str | None) -> str:
    """Return a result's name, in the reader's language unless its author typed it."""
    usual, mark, copy = name.partition(COPY_MARK)
    return name if typed else retranslated(usual) + mark + copy


def route_of(kind: str) -> str:
    """What the names of its routes start with."""
    return "scenario" if kind in PLANS else "study"


def leading_scenario(network: Network) -> Scenario | None:
    """The approved programme or, failing that, the latest."""
    programmes = network.scenarios.filter(kind=PROGRAMME)
    return programmes.order_by(models.F("approved_at").desc(nulls_last=True), "-pk").first()


def approved_programme(network: Network) -> Scenario | None:
    scenario = leading_scenario(network)
    return scenario if scenario and scenario.approved_at else None
