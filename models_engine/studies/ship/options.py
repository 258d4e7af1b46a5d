"""Each protection option is described by what it changes, and options combine into sets."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from models_engine.arrays import FloatArray

MOST_SETS = 1_000_000

Chosen = tuple[int, ...]
"""A set of options is given by their places in the list of all, in rising order."""


@dataclass(frozen=True)
class Cost:
    """A protection costs this much to install, to keep and to repair."""

    installation: float
    upkeep: float = 0
    """Upkeep is paid every year."""
    repair: float = 0
    """A repair is paid after a strike."""


@dataclass(frozen=True)
class Barrier:
    """A barrier is an island, a fender or any device that stops a known share of strikes."""

    cost: Cost
    pier: int
    stopped: float


@dataclass(frozen=True)
class Dolphin:
    """A dolphin is a fixed cell that stands in the way of vessels heading for one pier."""

    cost: Cost
    pier: int
    diameter_m: float
    distance_m: float
    capacity_mn: float = math.inf
    """The dolphin stops no vessel that strikes harder than this."""


@dataclass(frozen=True)
class Strengthening:
    """A strengthening raises one pier to a new resistance."""

    cost: Cost
    pier: int
    resistance_mn: float


@dataclass(frozen=True)
class SpeedLimit:
    """A speed limit caps the speed of every vessel."""

    cost: Cost
    speed_m_s: float


@dataclass(frozen=True)
class Escort:
    """An escort keeps some vessels from straying."""

    cost: Cost
    prevented: float
    """The escort prevents this share of aberrancies."""


Option = Barrier | Dolphin | Strengthening | SpeedLimit | Escort


def pier_of(option: Option) -> int | None:
    """Return the place of the option's pier, or None if it acts on the whole waterway."""
    return None if isinstance(option, SpeedLimit | Escort) else option.pier


def fixed_cost(chosen: Sequence[Option], annuity: float) -> float:
    return sum(option.cost.installation + option.cost.upkeep * annuity for option in chosen)


def rivals(options: Sequence[Option]) -> list[list[int]]:
    """Group the places of options that exclude each other, such as the shields of one pier."""
    groups: dict[object, list[int]] = defaultdict(list)
    for place, option in enumerate(options):
        groups[Barrier if isinstance(option, Dolphin) else type(option), pier_of(option)].append(
            place
        )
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
    """Add up parts shaped (choice, figure) in every combination, to the shape (set, figure)."""
    return reduce(lambda total, part: (total[:, None] + part).reshape(-1, part.shape[1]), parts)


def set_at(place: int, choices: Sequence[Sequence[Chosen]]) -> Chosen:
    """Return the set in one row of the result of `summed`, given each part's choices."""
    chosen: list[int] = []
    for part in reversed(choices):
        place, own = divmod(place, len(part))
        chosen += part[own]
    return tuple(sorted(chosen))


def highest(scores: FloatArray, count: int) -> list[int]:
    """Return the places of the highest scores.

    Ties go to the earlier row, so that a useless option is not taken even if it is free.
    """
    return [int(place) for place in np.argsort(-scores, kind="stable")[:count]]


@dataclass(frozen=True)
class Balance:
    """A set of options has these present values, each shaped (case,) like the `Factors`."""

    risk: FloatArray
    """This is the risk without the options."""
    residual: FloatArray
    cost: FloatArray

    @property
    def benefit(self) -> FloatArray:
        return self.risk - self.residual

    @property
    def net(self) -> FloatArray:
        return self.benefit - self.cost
