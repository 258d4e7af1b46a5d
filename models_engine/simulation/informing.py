"""An experiment's policies can be limited to what an owner knows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_engine.sampling import BATCH
from models_engine.simulation.experiment import Experiment
from models_engine.simulation.knowledge import Knowledge
from models_engine.simulation.policy import Orders

PILOT = range(2**31, 2**31 + BATCH)
"""These futures are none of those that are counted."""
SAFETY_DEVIATIONS = 3


def with_knowledge(experiment: Experiment, knowledge: Knowledge) -> Experiment:
    """Let the policies act only on what was seen, and lower their aims by what was not.

    An owner cannot count what has worsened since the last inspections. It allows for the mean of
    that over a pilot batch, and in a target's own years for three standard deviations more.
    """
    if knowledge.inspections.shape != (len(experiment.held), len(experiment.keys)):
        raise ValueError("Say for each year and component whether it is inspected.")
    experiment = replace(experiment, knowledge=knowledge)
    return replace(experiment, orders=[_allowing(experiment, order) for order in experiment.orders])


def _allowing(experiment: Experiment, orders: Sequence[Orders]) -> Sequence[Orders]:
    from models_engine.simulation.batch import FutureBatch

    if not any(len(queue.job) for year in orders for queue in year.cures):
        return orders
    pilot = FutureBatch(experiment, PILOT)
    pilot.run(orders)
    deviations = SAFETY_DEVIATIONS * np.isfinite(experiment.target_limits)
    allowances = pilot.unseen.mean(axis=0) + deviations * pilot.unseen.std(axis=0)
    return [
        replace(year, aims=year.aims - allowance)
        for year, allowance in zip(orders, allowances.T, strict=True)
    ]
