"""Complementarity by the Fischer-Burmeister trust region: Wang, Ma and Li (2011).

Prints the iterations of their Tables 6.1 and 6.2 for each exponent p, as printed / paper preset /
default.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import nonsmooth

Array = NDArray[np.float64]

EXPONENTS = (1.2, 2, 5, 10)
LINEAR = np.array([[0, 0, 1, 3], [1, 0, 10, 2], [0, 0, 2, 9], [0, 0, 2, 3]], float)
QUADRATIC = np.array([[3, 2, 2], [2, 0, 1], [3, 1, 2], [1, 0, 3]], float)
KOJIMA_SHINDO = {
    0: (12, 10, 9, 9),
    1: (8, 7, 6, 6),
    10: (10, 10, 7, 8),
    100: (12, 8, 11, 11),
    -100: (14, 8, 11, 11),
}


def kojima_shindo(x: Array) -> tuple[Array, Array]:
    a, b = x[:2]
    values = LINEAR @ x + QUADRATIC @ [a * a, a * b, b * b] - [6, 2, 9, 3]
    return values, LINEAR + QUADRATIC @ [[2 * a, 0, 0, 0], [b, a, 0, 0], [0, 2 * b, 0, 0]]


def ahn(x: Array, matrix: Any) -> tuple[Array, Any]:
    return matrix @ x - 1, matrix


def row(
    name: str, fun: Callable[..., Any], x0: Array, printed: tuple[int, ...], *args: Any
) -> None:
    print(f"{name:26}", end="")
    for p, iterations in zip(EXPONENTS, printed, strict=True):
        counts = [iterations]
        for preset in ("paper", "default"):
            result = nonsmooth.complementarity(fun, x0, jac=True, args=args, p=p, preset=preset)
            if not abs(np.minimum(result.x, fun(result.x, *args)[0])).max() < 1e-4:
                raise SystemExit(f"{name} is not solved")
            counts.append(result.iterations)
        print("/".join(map(str, counts)).rjust(12), end="")
    print()


print(" " * 26 + "".join(f"p = {p}".rjust(12) for p in EXPONENTS))
for n in (200, 512, 800, 1024):
    band = sparse.diags([1.0, 4.0, -2.0], [-1, 0, 1], (n, n), format="csr")
    row(f"Ahn, n = {n}", ahn, np.zeros(n), (5, 5, 3, 3), band)
for start, printed in KOJIMA_SHINDO.items():
    row(f"Kojima-Shindo from {start}", kojima_shindo, np.full(4, float(start)), printed)
