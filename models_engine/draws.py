"""These random numbers depend only on what they are for: the seed, the future and the component.

A stream, as numpy gives, would tie each draw to the order of the others. These stay the same
however the futures are split among workers, and whichever other components a scenario covers.
"""

from enum import IntEnum, auto
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from models_engine.arrays import FloatArray

Keys = NDArray[np.uint32]

QUANTILE_BITS = 12
STRIDE = np.uint32(0x9E3779B9)
MIXERS = np.uint32(0x85EBCA6B), np.uint32(0xC2B2AE35)


class Purpose(IntEnum):
    AGEING = auto()
    RATES = auto()
    DURATIONS = auto()
    OWN_COST = auto()
    SHARED_COST = auto()
    DRIFT = auto()


def _mix(bits: Keys) -> Keys:
    """Mix in place with MurmurHash3's 32-bit finaliser, where each bit stirs every other."""
    bits ^= bits >> 16
    bits *= MIXERS[0]
    bits ^= bits >> 13
    bits *= MIXERS[1]
    bits ^= bits >> 16
    return bits


def keys_of(identifiers: ArrayLike) -> Keys:
    return _mix(np.atleast_1d(identifiers).astype(np.uint32) + STRIDE)


def future_keys(seed: int, futures: range, purpose: Purpose) -> Keys:
    salt = np.random.SeedSequence([seed, purpose]).generate_state(1)
    return _mix(keys_of(np.asarray(futures)) ^ salt)


def bits(keys: Keys, counter: ArrayLike = 0) -> Keys:
    """Draw 32 bits for each key, a subject's plus a future's; `counter` tells its draws apart."""
    return _mix(keys + np.atleast_1d(counter).astype(np.uint32) * STRIDE)


def exponential(drawn: Keys) -> NDArray[np.float32]:
    uniform = ((drawn >> 9).view(np.int32).astype(np.float32) + 0.5) * np.float32(2.0**-23)
    return -np.log(uniform)


@cache
def _normal_quantiles() -> FloatArray:
    quantiles = ndtri((np.arange(2**QUANTILE_BITS) + 0.5) / 2**QUANTILE_BITS)
    return np.asarray(quantiles / quantiles.std())


def normal(drawn: Keys) -> FloatArray:
    """Return one of 4,096 equally likely normal quantiles, all within 3.7 of zero."""
    return pick(_normal_quantiles(), drawn)


def pick(quantiles: FloatArray, drawn: Keys) -> FloatArray:
    return quantiles.take(drawn >> (32 - QUANTILE_BITS))


def lognormal(normals: FloatArray, variance: ArrayLike) -> FloatArray:
    """Turn normal draws into factors of mean 1, whose logarithm has this variance."""
    return np.asarray(np.exp(np.sqrt(variance) * normals - np.divide(variance, 2)))


def pace(seed: int, futures: range, drift: float) -> FloatArray:
    """Return each future's factor on every rate of ageing, of every kind, shaped (future,).

    `drift` is the standard deviation of its logarithm. Its median is 1: with a mean of 1, most
    futures would age more slowly than fitted, and an erratic history would improve the odds.
    """
    return np.exp(drift * normal(bits(future_keys(seed, futures, Purpose.DRIFT))))


def lognormal_quantiles(variance: float) -> FloatArray:
    """Return rising lognormal quantiles to `pick` from, which spares an exponential a draw."""
    return lognormal(_normal_quantiles(), variance)


def log_variance(spread: ArrayLike) -> FloatArray:
    """Return the variance of the logarithm of a lognormal with this coefficient of variation."""
    return np.asarray(np.log1p(np.square(spread)))
