"""Storing a scenario or study that is one row."""

from typing import Any

from django.db import transaction

from bridgeapp.jobs.storing import note_result
from scenarios.models import Scenario


@transaction.atomic
def save_scenario(**fields: Any) -> Scenario:
    scenario = Scenario.objects.create(**fields)
    note_result(scenario.get_absolute_url())
    return scenario
