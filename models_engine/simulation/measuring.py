"""An experiment can be judged by other limits than its programmes were planned for."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from models_engine.simulation.experiment import Experiment


def measured_against(
    experiment: Experiment, limits: Sequence[float], pursued: Sequence[bool]
) -> Experiment:
    """Give each target a new limit. The policies spend nothing on one that is not `pursued`."""
    holds = np.isfinite(experiment.target_limits)
    orders = [
        [
            replace(
                year,
                cures=[
                    queue if is_pursued else queue.emptied()
                    for queue, is_pursued in zip(year.cures, pursued, strict=True)
                ],
            )
            for year in years
        ]
        for years in experiment.orders
    ]
    target_limits = np.where(holds, np.array(limits, dtype=float)[:, None], np.inf)
    return replace(experiment, target_limits=target_limits, orders=orders)
