"""A version of a network's fitted deterioration."""

import numpy as np
from django.db import models

from models_engine.arrays import FloatArray
from scenarios.results import Result


class AgeingModel(Result):
    version = models.PositiveIntegerField()
    chains = models.JSONField()
    """By component kind's code: the generator, each move's rate and interval, and the counts."""
    backtest = models.JSONField(null=True)

    class Meta(Result.Meta):
        constraints = [models.UniqueConstraint(fields=["network", "version"], name="model_version")]

    def __str__(self) -> str:
        return f"v{self.version}"

    @property
    def is_stale(self) -> bool:
        return self.data_version != self.network.data_version

    def generator(self, kind_code: str) -> FloatArray:
        return np.array(self.chains[kind_code]["generator"])
