"""Storing a scenario or study that is one row."""

from typing import Any

from django.db import transaction

from bridgeapp.jobs.storing import note_result
from bridgeapp.networks.models import Network
from scenarios.models import Scenario
from scenarios.questions import Inputs, currency_of

LONGEST_NAME = 100


@transaction.atomic
def save_scenario(network: Network, inputs: Inputs, usual_name: str, **fields: Any) -> Scenario:
    """`usual_name` serves where the inputs give none. `fields` are the other ones of `Scenario`."""
    scenario = Scenario.objects.create(
        network=network,
        name=inputs["name"] or usual_name[:LONGEST_NAME],
        currency=currency_of(network),
        inputs=inputs,
        **fields,
    )
    note_result(scenario.get_absolute_url())
    return scenario
