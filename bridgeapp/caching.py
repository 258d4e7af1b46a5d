"""Figures that read a whole network, kept in each server's memory."""

import threading
from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import cache

Value = TypeVar("Value")

_computing = threading.Lock()


def once(key: str, compute: Callable[[], Value]) -> Value:
    """`key` must change with the data. Visitors who come together wait for a single computation."""
    if (value := cache.get(key)) is None:
        with _computing:
            value = cache.get_or_set(key, compute, timeout=None)
    return cast(Value, value)
