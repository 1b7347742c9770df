"""Spherical designs by the smoothing filter: Table 1 of Chen, Du and Zhou (2016), rows 1 and 2.

Finds N points on the sphere, with weights within a factor 0.9 of equal, that integrate every
polynomial of degree t exactly. It prints half the sum of squares of their problem (3.4).
"""

import numpy as np
from numpy.polynomial.legendre import Legendre
from numpy.typing import NDArray

import nonsmooth

Array = NDArray[np.float64]
AREA = 4 * np.pi


def weight_range(count: int) -> tuple[float, float]:
    return 0.9 * AREA / count, AREA / count / 0.9


def unpack(x: Array) -> tuple[Array, Array, Array]:
    """The first point is at the pole, and the second on the zero meridian."""
    count = x.size // 3 + 1
    theta, phi, w = np.split(x, [count - 1, 2 * count - 3])
    return np.append(0, theta), np.append([0, 0], phi), w


def spiral(count: int) -> Array:
    i = np.arange(1, count)
    theta = np.arccos(1 - 2 * i / count) + 0.1 * np.sin(i**2)
    phi = i[:-1] * np.pi * (3 - np.sqrt(5)) % (2 * np.pi)
    return np.concatenate([theta, phi, np.full(count, AREA / count)])


def harmonics(theta: Array, phi: Array, t: int) -> Array:
    """The real orthonormal harmonics at each point, and their derivatives in its two angles.

    For each order k, the associated Legendre function q and its derivative rise in the degree d.
    """
    table = np.zeros((3, (t + 1) ** 2, theta.size))
    s, c = np.sin(theta), np.cos(theta)
    for k in range(t + 1):
        size = np.sqrt(np.prod(1 + 0.5 / np.arange(1, k + 1)) / AREA * (2 if k else 1))
        q, dq, q_old, dq_old = size * s**k, size * k * s ** max(k - 1, 0) * c, 0 * s, 0 * s
        sine, cosine = np.sin(k * phi), np.cos(k * phi)
        for d in range(k, t + 1):
            table[:, d * d + k] = q * cosine, dq * cosine, -k * q * sine
            if k > 0:
                table[:, d * d + d + k] = q * sine, dq * sine, k * q * cosine
            rise = np.sqrt((4 * (d + 1) ** 2 - 1) / ((d + 1) ** 2 - k * k))
            fall = np.sqrt((d * d - k * k) / abs(4 * d * d - 1))
            dq, dq_old = rise * (c * dq - s * q - fall * dq_old), dq
            q, q_old = rise * (c * q - fall * q_old), q
    return table


def design(x: Array, mu: float, t: int) -> tuple[Array, Array]:
    """The smoothed residual and its Jacobian."""
    theta, phi, w = unpack(x)
    lower, upper = weight_range(w.size)
    values, by_theta, by_phi = harmonics(theta, phi, t)
    clipped, slope = nonsmooth.smoothing.mid(lower, w, upper, mu)
    integrals = values @ w
    integrals[0] -= np.sqrt(AREA)
    top = np.hstack([(by_theta * w)[:, 1:], (by_phi * w)[:, 2:], values])
    bottom = np.hstack([np.zeros((w.size, x.size - w.size)), np.diag(1 - slope)])
    return np.append(integrals, w - clipped), np.vstack([top, bottom])


def design_error(x: Array, t: int) -> float:
    """By the addition theorem, a design integrates each Legendre polynomial about a point to 0."""
    theta, phi, w = unpack(x)
    points = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    errors = [Legendre.basis(d)(points.T @ points) @ w for d in range(1, t + 1)]
    errors += [w.sum() - AREA, w - np.clip(w, *weight_range(w.size))]
    return float(max(np.abs(error).max() for error in errors))


print("  t    N       Chen |      paper  iter |    default  iter")
for t, count, printed in ((4, 12, 7.78e-11), (9, 45, 9.39e-11)):
    print(f"{t:3} {count:4} {printed:10.2e}", end="")
    for preset in ("paper", "default"):
        result = nonsmooth.least_squares(
            None,
            spiral(count),
            smoothing=design,
            smoothing_jac=True,
            args=(t,),
            preset=preset,
            filter_first_block=(t + 1) ** 2,
        )
        print(f" | {result.objective:10.2e} {result.iterations:5}", end="")
        if not design_error(result.x, t) < 1e-4:
            raise SystemExit("the result is not a design")
    print()
