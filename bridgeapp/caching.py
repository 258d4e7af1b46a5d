"""Figures that read a whole network are kept in each server's memory."""

import threading
from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import cache

Value = TypeVar("Value")

_computing = threading.Lock()


def once(key: str, compute: Callable[[], Value]) -> Value:
    """Compute a value once for each `key`, which must change with the data.

    Visitors who come together wait for a single computation.
    """
    if (value := cache.get(key)) is None:
        with _computing:
            value = cache.get_or_set(key, compute, timeout=None)
    return cast(Value, value)
