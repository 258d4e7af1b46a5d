"""What the shares must keep to: bounds in service, and a state at handback."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from models_engine.arrays import FloatArray
from models_engine.budget.families import Family, pooled


@dataclass(frozen=True)
class ShareLimit:
    """A limit on the share in `grades` together, after each step. NaN leaves a step free."""

    grades: Sequence[int]
    bounds: FloatArray
    is_floor: bool = False

    @property
    def sign(self) -> int:
        return -1 if self.is_floor else 1


@dataclass(frozen=True)
class Handback:
    """The shares due at the end. With no `distance`, no grade and the worse ones may hold more."""

    shares: FloatArray
    distance: float | None = None
    """The absolute differences from the shares may add up to this."""


@dataclass(frozen=True)
class Targets:
    """The conditions that a strategy must meet.

    They are the limits, then the handback's: its distance, or one for each grade from the second.
    """

    limits: Sequence[ShareLimit] = ()
    handback: Handback | None = None
    for_each_family: bool = False
    """If false, the conditions hold for all the families together."""

    def as_limits(self, steps: int) -> list[ShareLimit]:
        """Return every condition but a distance, as a limit on shares."""
        limits = list(self.limits)
        if self.handback and self.handback.distance is None:
            shares = self.handback.shares
            for grade in range(1, len(shares)):
                bounds = np.append(np.full(steps - 1, np.nan), shares[grade:].sum())
                limits.append(ShareLimit(range(grade, len(shares)), bounds))
        return limits

    def count(self, steps: int) -> int:
        has_distance = self.handback is not None and self.handback.distance is not None
        return len(self.as_limits(steps)) + has_distance

    def at(self, step: int, steps: int) -> "Targets":
        """Return the targets of that step alone."""
        limits = [replace(limit, bounds=limit.bounds[step : step + 1]) for limit in self.limits]
        return replace(self, limits=limits, handback=self.handback if step == steps - 1 else None)

    def excess(self, families: Sequence[Family], shares: FloatArray) -> FloatArray:
        """Return the excess by (…, condition, step), of shares (family, …, start and steps, grade).

        It is negative where there is room, and −∞ where nothing is asked.
        """
        after = (shares if self.for_each_family else pooled(families, shares)[None])[..., 1:, :]
        steps = after.shape[-2]
        excess = np.full((*after.shape[:-2], self.count(steps), steps), np.nan)
        for number, limit in enumerate(self.as_limits(steps)):
            share = after[..., list(limit.grades)].sum(axis=-1)
            excess[..., number, :] = limit.sign * (share - limit.bounds)
        if self.handback and self.handback.distance is not None:
            distance = np.abs(after[..., -1, :] - self.handback.shares).sum(axis=-1)
            excess[..., -1, -1] = distance - self.handback.distance
        return np.asarray(np.where(np.isnan(excess), -np.inf, excess).max(axis=0))
