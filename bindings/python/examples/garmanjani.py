"""The smoothing direct search of Garmanjani and Vicente (2012), without derivatives.

Minimises the sum of |F| on ten of the 53 problems of More and Wild (2009), in 1500 evaluations. As
in the paper's profiles, a run has solved a problem once it has closed all but 1e-3 of the gap.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import nonsmooth

Array = NDArray[np.float64]


def helical_valley(x: Array) -> ArrayLike:
    turn = (np.arctan2(x[1], x[0]) / (2 * np.pi) + 0.25) % 1 - 0.25
    return [10 * (x[2] - 10 * turn), 10 * (np.hypot(x[0], x[1]) - 1), x[2]]


def powell_singular(x: Array) -> ArrayLike:
    a, b, c, d = x
    return [a + 10 * b, np.sqrt(5) * (c - d), (b - 2 * c) ** 2, np.sqrt(10) * (a - d) ** 2]


#: Each has a name, F, a start and its least value.
PROBLEMS: list[tuple[str, Callable[[Array], ArrayLike], list[float], float]] = [
    ("linear, full rank", lambda x: np.pad(x, (0, 36)) - 2 * x.sum() / 45 - 1, [1] * 9, 22.5),
    ("linear, rank 1", lambda x: np.arange(1, 36) * (np.arange(1, 8) @ x) - 1, [1] * 7, 14.2),
    ("Rosenbrock", lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0]], [-1.2, 1], 0),
    ("helical valley", helical_valley, [-1, 0, 0], 0),
    ("Powell singular", powell_singular, [3, -1, 0, 1], 0),
]
VARIANTS: dict[str, dict[str, Any]] = {
    "no smoothing": {"preset": "paper", "first_mu": 0},
    "paper": {"preset": "paper"},
    "default": {},
}

solved = dict.fromkeys(VARIANTS, 0)
print(f"{'gap, evaluations':24}" + "".join(f"{variant:>20}" for variant in VARIANTS))
for name, fun, start, least in PROBLEMS:
    for scale in (1, 10):
        x0 = scale * np.array(start, float)
        print(f"{name:19} x{scale:<3}", end="")
        for variant, options in VARIANTS.items():
            result = nonsmooth.sum_abs(
                fun, x0, algorithm="direct_search", max_evaluations=1500, **options
            )
            gap = np.abs(fun(result.x)).sum() - least
            solved[variant] += gap <= 1e-3 * (np.abs(fun(x0)).sum() - least)
            print(f"{gap:14.1e}{result.evaluations:6}", end="")
        print()
print(f"{'solved':24}" + "".join(f"{count:20}" for count in solved.values()))
if solved["default"] < 10:
    raise SystemExit("the default should solve all ten")
