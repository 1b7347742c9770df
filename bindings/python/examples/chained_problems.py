"""Five problems of Haarala, Miettinen and Makela (2004), for any even n.

They are numbers 3, 4, 5, 9 and 10 in both subgradient papers.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import nonsmooth

Array = NDArray[np.float64]
#: For all neighbours (a, b): each piece's value, and its two derivatives.
Pieces = Callable[[Array, Array], list[list[Any]]]


def lq(a: Array, b: Array) -> list[list[Any]]:
    down = -np.ones_like(a)
    return [[-a - b, down, down], [a**2 + b**2 - 1 - a - b, 2 * a - 1, 2 * b - 1]]


def cb3(a: Array, b: Array) -> list[list[Any]]:
    e = 2 * np.exp(b - a)
    bowl = [(2 - a) ** 2 + (2 - b) ** 2, 2 * a - 4, 2 * b - 4]
    return [[a**4 + b**2, 4 * a**3, 2 * b], bowl, [e, -e, e]]


def crescent(a: Array, b: Array) -> list[list[Any]]:
    q = a**2 + (b - 1) ** 2 - 1
    return [[b + q, 2 * a, 2 * b - 1], [b - q, -2 * a, 3 - 2 * b]]


def chain(x: Array, pieces: Pieces, is_sum_of_maxima: bool) -> tuple[float, Array]:
    """The sum of the largest pieces, or the largest sum, and a subgradient."""
    with np.errstate(over="ignore"):
        links: Array = np.array(pieces(x[:-1], x[1:]))
        largest = links[:, 0].argmax(0) if is_sum_of_maxima else links[:, 0].sum(1).argmax()
        values, by_a, by_b = links[largest, :, np.arange(x.size - 1)].T
        return values.sum(), np.append(by_a, 0) + np.append(0, by_b)


class Problem(NamedTuple):
    name: str
    args: tuple[Pieces, bool]
    x0: Array
    least: float


def chained_problems(n: int) -> list[Problem]:
    crescent_start = np.tile([-1.5, 2.0], n // 2)
    return [
        Problem("LQ", (lq, True), np.full(n, -0.5), -np.sqrt(2) * (n - 1)),
        Problem("CB3 I", (cb3, True), np.full(n, 2.0), 2 * (n - 1)),
        Problem("CB3 II", (cb3, False), np.full(n, 2.0), 2 * (n - 1)),
        Problem("crescent I", (crescent, False), crescent_start, 0),
        Problem("crescent II", (crescent, True), crescent_start, 0),
    ]


def print_both_presets(problem: Problem, **options: Any) -> None:
    """Prints f and the evaluations, of at most 2000."""
    name, args, x0, least = problem
    for preset in ("paper", "default"):
        result = nonsmooth.minimize(
            chain, x0, args, jac=True, preset=preset, max_evaluations=2000, **options
        )
        print(f" | {result.objective:12.6g} {result.evaluations:6}", end="")
    print()
    if not chain(result.x, *args)[0] - least < 1e-3 * (1 + abs(least)):
        raise SystemExit(f"the default has not solved {name}")
