"""Blocks for writing a smoothing.

Each takes numbers or arrays, which are broadcast, and returns the value and then its derivatives.
It is continuously differentiable for mu > 0, and is the exact function at mu = 0.

>>> value, slope = abs([-2, 0], 0.5)
>>> value, slope
(array([2.  , 0.25]), array([-1.,  0.]))
"""

import numpy as np
from numpy.typing import ArrayLike

from . import _raw
from ._arrays import Array, address, real
from ._handles import check

__all__ = ["abs", "fischer_burmeister", "max", "mid", "min", "plus"]


def _apply(block: bytes, outputs: int, **arguments: ArrayLike) -> Array:
    arrays = np.broadcast_arrays(*(real(name, value) for name, value in arguments.items()))
    inputs = np.array(arrays, order="C")
    results = np.empty((outputs, *inputs.shape[1:]))
    check(_raw.nso_smooth_each(block, inputs.size, address(inputs), results.size, address(results)))
    return results


def abs(t: ArrayLike, mu: ArrayLike) -> tuple[Array, Array]:
    """|t|, smoothed on |t| < mu, and at most mu / 2 too high."""
    value, dt = _apply(b"abs", 2, t=t, mu=mu)
    return value, dt


def plus(t: ArrayLike, mu: ArrayLike) -> tuple[Array, Array]:
    """max(t, 0), smoothed on |t| < mu, and at most mu / 4 too high."""
    value, dt = _apply(b"plus", 2, t=t, mu=mu)
    return value, dt


def max(a: ArrayLike, b: ArrayLike, mu: ArrayLike) -> tuple[Array, Array, Array]:
    """max(a, b), smoothed on |a - b| < mu, and at most mu / 4 too high."""
    value, da, db = _apply(b"max", 3, a=a, b=b, mu=mu)
    return value, da, db


def min(a: ArrayLike, b: ArrayLike, mu: ArrayLike) -> tuple[Array, Array, Array]:
    """min(a, b), smoothed on |a - b| < mu, and at most mu / 4 too low."""
    value, da, db = _apply(b"min", 3, a=a, b=b, mu=mu)
    return value, da, db


def mid(lower: ArrayLike, t: ArrayLike, upper: ArrayLike, mu: ArrayLike) -> tuple[Array, Array]:
    """t clipped to [lower, upper], and its derivative in t."""
    value, dt = _apply(b"mid", 2, lower=lower, t=t, upper=upper, mu=mu)
    return value, dt


def fischer_burmeister(
    a: ArrayLike, b: ArrayLike, p: ArrayLike, mu: ArrayLike
) -> tuple[Array, Array, Array]:
    """The p-norm of (a, b, mu), less a and b, and its derivatives in a and b."""
    value, da, db = _apply(b"fischer_burmeister", 3, a=a, b=b, p=p, mu=mu)
    return value, da, db
