"""Many futures are kept as sums and counts, whose size does not grow with their number."""

from dataclasses import dataclass

import numpy as np

from models_engine.arrays import BoolArray, FloatArray, IntArray
from models_engine.markov.chain import NORMAL_975

GROUPS = 32
"""Futures are also added up in this many groups, whose differences give sampling errors."""
DIGITS = 4
SMALLEST_EXPONENT = -4
CODES = 32 * 10**DIGITS


@dataclass(frozen=True)
class Summary:
    """A summary holds one programme's futures, with values counted to four significant figures."""

    sizes: IntArray
    """Each group holds this many futures."""
    sums: FloatArray
    """The sums of the values are shaped (group, year, series)."""
    successes: IntArray
    """Futures that meet a target are counted by (group, target), then for all targets together."""
    codes: IntArray
    counts: IntArray
    """Each code names one value of one year and series, which came up this many times."""

    @classmethod
    def of(cls, futures: range, values: FloatArray, meets: BoolArray) -> "Summary":
        """Summarise `values` shaped (future, year, series) and `meets` shaped (future, target)."""
        member = np.asarray(futures) % GROUPS == np.arange(GROUPS)[:, None]
        place = np.arange(values[0].size).reshape(values[0].shape)
        codes, counts = np.unique(place * CODES + _encode(values), return_counts=True)
        return cls(
            sizes=member.sum(axis=1),
            sums=np.einsum("gf,fys->gys", member, values),
            successes=member.astype(np.int64) @ np.column_stack([meets, meets.all(axis=1)]),
            codes=codes,
            counts=counts,
        )

    def __add__(self, other: "Summary") -> "Summary":
        codes, place = np.unique(np.append(self.codes, other.codes), return_inverse=True)
        counts = np.bincount(place, np.append(self.counts, other.counts)).astype(np.int64)
        return Summary(
            self.sizes + other.sizes,
            self.sums + other.sums,
            self.successes + other.successes,
            codes,
            counts,
        )

    @property
    def futures(self) -> int:
        return int(self.sizes.sum())

    @property
    def means(self) -> FloatArray:
        """The means over all futures are shaped (year, series)."""
        return np.asarray(self.sums.sum(axis=0) / self.futures)

    def quantiles(self, level: float) -> FloatArray:
        """Return the quantile of the futures at this level, shaped (year, series)."""
        rank = max(np.ceil(level * self.futures), 1) + self.futures * np.arange(self.sums[0].size)
        codes = self.codes[np.searchsorted(self.counts.cumsum(), rank)]
        return _decode(codes % CODES).reshape(self.sums[0].shape)

    @property
    def probabilities(self) -> FloatArray:
        """These are the chances of meeting each target, and last of meeting all of them."""
        return np.asarray(self.successes.sum(axis=0) / self.futures)

    @property
    def probability_intervals(self) -> FloatArray:
        return wilson_interval(self.probabilities, self.futures)


def wilson_interval(share: FloatArray, count: int) -> FloatArray:
    """Return 95 % intervals shaped (2, share). Unlike ± 2 errors, they have a width at 0 and 1."""
    weight = NORMAL_975**2 / count
    half = np.sqrt(weight * share * (1 - share) + weight**2 / 4)
    return np.asarray(((share + weight / 2 + np.array([-half, half])) / (1 + weight)).clip(0, 1))


def mean_margin(group_means: FloatArray) -> float:
    """Return the 95 % margin of a mean, or of a paired difference, from its value by group."""
    return float(NORMAL_975 * group_means.std(ddof=1) / np.sqrt(len(group_means)))


def _encode(values: FloatArray) -> IntArray:
    exponent = np.floor(np.log10(np.maximum(values, 10.0**SMALLEST_EXPONENT)))
    digits = np.minimum(np.round(values / 10 ** (exponent + 1 - DIGITS)), 10**DIGITS - 1).clip(0)
    return np.asarray(((exponent - SMALLEST_EXPONENT) * 10**DIGITS + digits).astype(np.int64))


def _decode(codes: IntArray) -> FloatArray:
    exponent, digits = np.divmod(codes, 10**DIGITS)
    return np.asarray((digits * 10.0 ** (exponent + SMALLEST_EXPONENT + 1 - DIGITS)).round(8))
