"""Turns what users pass and return into arrays of doubles, or into an error that names it."""

from ctypes import addressof, c_char
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
#: The lower and the upper bounds. None is the kind's default.
Sides: TypeAlias = tuple[Array | None, Array | None]

DOUBLE = np.dtype(np.float64)


def address(array: NDArray[Any] | None) -> int | None:
    """Of a writable array in C order, which the caller keeps alive."""
    if array is None or array.size == 0:
        return None
    # Several times quicker than `array.ctypes.data`.
    return addressof(c_char.from_buffer(array))  # type: ignore[arg-type, unused-ignore]


def is_sparse(matrix: object) -> bool:
    """Whether it is from scipy.sparse, which need not be installed."""
    return hasattr(matrix, "tocsr")


def real(name: str, value: Any) -> Array:
    """As doubles of the same shape, copied only if need be. A missing entry becomes NaN."""
    if type(value) is np.ndarray and value.dtype is DOUBLE:
        return value
    if value is None:
        raise TypeError(f"{name} is None; give real numbers")
    if is_sparse(value):
        value = value.toarray()
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and hasattr(value, "isna"):
            array = np.where(value.isna(), np.nan, array)
        if array.dtype.kind in "biufO":
            array = array.astype(DOUBLE, copy=False)
    except (TypeError, ValueError) as failure:
        raise TypeError(f"{name} is not an array of real numbers: {failure}") from None
    if array.dtype.kind == "c":
        raise TypeError(f"{name} is complex; give real numbers, or both parts as separate entries")
    if array.dtype != DOUBLE:
        raise TypeError(f"{name} has dtype {array.dtype}; give real numbers")
    if isinstance(value, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(value), np.nan, array)
    return array


def vector(name: str, value: Any, length: int | None = None) -> Array:
    """One number, a row or a column is a vector too."""
    array = real(name, value)
    if array.ndim != 1:
        if array.size not in (1, *array.shape):
            raise ValueError(f"{name} has shape {array.shape}; give a vector, as from ravel()")
        array = array.reshape(-1)
    if length is not None and array.size != length:
        raise ValueError(f"{name} has {array.size} entries; give {length}")
    return array


def scalar(name: str, value: Any) -> float:
    return value if isinstance(value, float) else float(vector(name, value, 1)[0])


def spread(name: str, value: Any, length: int) -> Array:
    """A new vector. One number stands for every entry."""
    array = vector(name, value)
    return np.full(length, array[0]) if array.size == 1 else vector(name, array, length).copy()


def sides(bounds: Any, n: int) -> Sides:
    """From a pair (lower, upper) or SciPy's Bounds. None is no bound, as a side or as an entry."""
    if bounds is None:
        return None, None
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = bounds.lb, bounds.ub
    if not hasattr(bounds, "__len__") or len(bounds) != 2:
        raise ValueError(
            "bounds is not a pair; pass (lower, upper) or a scipy.optimize.Bounds. "
            "tuple(zip(*pairs)) makes that from a pair for each variable"
        )
    lower, upper = bounds
    return _side("bounds[0]", lower, -np.inf, n), _side("bounds[1]", upper, np.inf, n)


def _side(name: str, side: Any, none: float, n: int) -> Array | None:
    if isinstance(side, list | tuple):
        side = [none if entry is None else entry for entry in side]
    return None if side is None else spread(name, side, n)
