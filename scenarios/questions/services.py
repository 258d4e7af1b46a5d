"""These services queue a question of any kind, store its answer, and compare answers."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, count

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.functional import lazy
from django.utils.translation import gettext as _

from bridgeapp.jobs.models import Job
from bridgeapp.jobs.services import submit
from bridgeapp.jobs.storing import note_result
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import lock
from models_engine.simulation.internal import mean_margin
from scenarios.ageing.models import AgeingModel
from scenarios.models import COPY_MARK, Scenario, route_of
from scenarios.questions.forms import currency_of
from scenarios.questions.schema import QuestionInputs
from scenarios.results.schema import Versioned

LONGEST_NAME = 100


def ask(
    network: Network, user: User | None, kind: str, inputs: QuestionInputs, label: object = ""
) -> Job:
    """Queue a job, titled by `label` if the inputs have no name.

    Should the job fail, its page leads back to the form as it was filled.
    """
    title = _("Computing: %s") % (inputs.name or label)
    job = submit(network, user, "scenario", title, "", {"kind": kind, "inputs": inputs.to_stored()})
    job.origin_url = f"{network.url(f'{route_of(kind)}-create')}?kind={kind}&job={job.pk}"
    job.save(update_fields=["origin_url"])
    return job


@transaction.atomic
def save_scenario(
    network: Network,
    inputs: QuestionInputs,
    usual_name: str,
    *,
    kind: str,
    user: User | None,
    outcome: Versioned,
    assumptions: Versioned,
    stamp: Mapping[str, int],
    ageing_model: AgeingModel | None = None,
    add_rows: Callable[[Scenario], None] = lambda scenario: None,
) -> Scenario:
    """Store a result, under `usual_name` if its inputs give none.

    `stamp` comes from `versions`. `add_rows` stores what belongs to it, in the same transaction.
    """
    scenario = Scenario.objects.create(
        network=network,
        kind=kind,
        name=inputs.name or _unused(network, usual_name),
        user=user,
        ageing_model=ageing_model,
        currency=currency_of(network),
        inputs=inputs.to_stored(),
        outcome=outcome.to_stored(),
        assumptions=assumptions.to_stored(),
        **stamp,
    )
    add_rows(scenario)
    note_result(lazy(scenario.get_absolute_url, str)())
    return scenario


def _unused(network: Network, name: str) -> str:
    name = name[: LONGEST_NAME - 8]
    taken = set(lock(network).scenarios.values_list("name", flat=True))
    names = chain([name], (f"{name}{COPY_MARK}{copy}" for copy in count(2)))
    return next(name for name in names if name not in taken)


def margin_of_difference(groups: Sequence[float], other_groups: Sequence[float]) -> float:
    """Return the 95 % margin of the difference of two results simulated on shared draws."""
    return mean_margin(np.subtract(groups, other_groups))
