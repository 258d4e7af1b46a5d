"""Protection options, each described by what it changes, and the sets that they can form."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from models_engine.arrays import FloatArray

MOST_SETS = 1_000_000

Chosen = tuple[int, ...]
"""A set of options, by their places in the list of all, in rising order."""


@dataclass(frozen=True)
class Cost:
    """What a protection costs to install, to keep and to repair."""

    installation: float
    upkeep: float = 0
    """A year."""
    repair: float = 0
    """After a strike."""


@dataclass(frozen=True)
class Barrier:
    """An island, a fender or any device known by the share of strikes that it stops."""

    cost: Cost
    pier: int
    stopped: float


@dataclass(frozen=True)
class Dolphin:
    """A fixed cell that stands in the way of vessels heading for one pier."""

    cost: Cost
    pier: int
    diameter_m: float
    distance_m: float
    capacity_mn: float = math.inf
    """It stops no vessel that strikes harder."""


@dataclass(frozen=True)
class Strengthening:
    """One pier, raised to a new resistance."""

    cost: Cost
    pier: int
    resistance_mn: float


@dataclass(frozen=True)
class SpeedLimit:
    """A ceiling on the speed of every vessel."""

    cost: Cost
    speed_m_s: float


@dataclass(frozen=True)
class Escort:
    """An escort that keeps some vessels from straying."""

    cost: Cost
    prevented: float
    """The share of aberrancies."""


Option = Barrier | Dolphin | Strengthening | SpeedLimit | Escort


def pier_of(option: Option) -> int | None:
    """None for an option that acts on the whole waterway."""
    return None if isinstance(option, SpeedLimit | Escort) else option.pier


def fixed_cost(chosen: Sequence[Option], annuity: float) -> float:
    return sum(each.cost.installation + each.cost.upkeep * annuity for each in chosen)


def rivals(options: Sequence[Option]) -> list[list[int]]:
    """The groups of which a set holds at most one: a pier's shields, the speed limits, etc."""
    groups: dict[object, list[int]] = defaultdict(list)
    for place, each in enumerate(options):
        groups[Barrier if isinstance(each, Dolphin) else type(each), pier_of(each)].append(place)
    return list(groups.values())


def require_compatible(chosen: Sequence[Option]) -> None:
    if len(rivals(chosen)) < len(chosen):
        raise ValueError("A set holds two options that exclude each other.")


def count_sets(options: Sequence[Option]) -> int:
    return math.prod(len(group) + 1 for group in rivals(options))


def require_few_sets(options: Sequence[Option]) -> None:
    if count_sets(options) > MOST_SETS:
        raise ValueError(f"These options form more than {MOST_SETS} sets.")


def summed(parts: Sequence[FloatArray]) -> FloatArray:
    """Each part is by (choice, figure); the totals of every combination, by (set, figure)."""
    return reduce(lambda total, part: (total[:, None] + part).reshape(-1, part.shape[1]), parts)


def set_at(place: int, choices: Sequence[Sequence[Chosen]]) -> Chosen:
    """The set of that row of `summed`, given each part's choices."""
    chosen: list[int] = []
    for part in reversed(choices):
        place, own = divmod(place, len(part))
        chosen += part[own]
    return tuple(sorted(chosen))


def highest(scores: FloatArray, count: int) -> list[int]:
    """Ties go to the earlier row, so that a useless option is not taken even if it is free."""
    return [int(each) for each in np.argsort(-scores, kind="stable")[:count]]


@dataclass(frozen=True)
class Balance:
    """Present values of a set of options, in each case of the `Factors`."""

    risk: FloatArray
    """Without the options."""
    residual: FloatArray
    cost: FloatArray

    @property
    def benefit(self) -> FloatArray:
        return self.risk - self.residual

    @property
    def net(self) -> FloatArray:
        return self.benefit - self.cost
