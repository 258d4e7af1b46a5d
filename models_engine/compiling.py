"""Loops that must go in order are compiled with numba, which only a running simulation imports.

A row of a batch holds one component in 64 futures. A *mask* is an integer with one bit for each of
those futures, so that a loop passes over all those in which nothing happens in one instruction.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from models_engine.draws import MIXERS, QUANTILE_BITS, STRIDE
from models_engine.sampling import BATCH

Function = TypeVar("Function", bound=Callable[..., Any])

EVERY_FUTURE = -1
"""This mask has all its bits set."""
OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
"""The loops allocate nothing, so they need not count the references to their arrays."""
INNER: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
"""Python cannot call such a function, which spares half of the time spent compiling."""


def compiled(function: Function) -> Function:
    """Compile a function at its first call, and keep the result on disk if a folder is writable."""
    try:
        return cast(Function, njit(cache=True, **OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(**OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compile a function into those that call it."""
    return cast(Function, njit(forceinline=True, **OPTIONS, **INNER)(function))


def called(function: Function) -> Function:
    """Compile, once, a function that several compiled ones call."""
    return cast(Function, njit(**OPTIONS, **INNER)(function))


@inlined
def mixed(key: Any, counter: Any) -> Any:
    """Return the 32 bits that `draws.bits` gives for one key and counter."""
    bits = np.uint32(np.uint32(key) + np.uint32(counter) * STRIDE)
    bits = np.uint32(np.uint32(bits ^ (bits >> 16)) * MIXERS[0])
    bits = np.uint32(np.uint32(bits ^ (bits >> 13)) * MIXERS[1])
    return np.uint32(bits ^ (bits >> 16))


@inlined
def picked(quantiles: Any, bits: Any) -> Any:
    """Return the quantile that `draws.pick` gives for these bits."""
    return quantiles[bits >> (32 - QUANTILE_BITS)]


def _load_row(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    array = context.make_array(kind)(context, builder, array)
    start = cgutils.get_item_pointer(context, builder, kind, array, [row, row.type(0)])
    vector = ir.VectorType(context.get_data_type(kind.dtype), BATCH)
    return builder.load(builder.bitcast(start, vector.as_pointer()), align=1)


def _comparison(operator: str) -> Any:
    """Make a function of (array, row, other) that returns the mask of one comparison.

    The array is contiguous and shaped (row, future). `other` is a number, or a similar array.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (kind, _, other_kind), (array, row, other) = signature.args, arguments
        left = _load_row(context, builder, kind, array, row)
        if other_kind == kind:
            right = _load_row(context, builder, kind, other, row)
        else:
            first = builder.insert_element(left, other, ir.IntType(32)(0))
            right = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), BATCH)(None))
        is_float = isinstance(kind.dtype, types.Float)
        compare = builder.fcmp_ordered if is_float else builder.icmp_signed
        return builder.bitcast(compare(operator, left, right), ir.IntType(BATCH))

    def compare_row(_context: Any, array: Any, row: Any, other: Any) -> Any:
        if (array.ndim, array.layout) != (2, "C"):
            return None
        other = array if isinstance(other, types.Array) else array.dtype
        return types.int64(array, types.intp, other), generate

    return intrinsic(compare_row)


futures_equal = _comparison("==")
futures_at_most = _comparison("<=")
futures_at_least = _comparison(">=")


@intrinsic
def _first_bit(_context: Any, _mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.int64), generate


first_future = cast(Callable[[int], int], _first_bit)
"""This returns the first future of a mask, which must not be empty."""
