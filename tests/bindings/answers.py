"""The Python twin of answers.c."""

import sys
from math import inf, sqrt
from typing import Any

import numpy as np
from scipy import sparse

import nonsmooth
from nonsmooth._names import Algorithm, Kind

ROWS, COLUMNS = [0, 1, 0, 1, 2], [0, 0, 1, 1, 0]


def soft_abs(t: float, mu: float) -> float:
    return sqrt(t * t + mu * mu)


def values(x: Any, mu: float, m: int) -> list[float]:
    if m == 1:
        return [soft_abs(x[0] - 1, mu) + 2 * soft_abs(x[1] + 0.5, mu)]
    return [x[0] * x[0] + soft_abs(x[1], mu) - 3, x[0] * x[1] - 1, x[0] - 2][:m]


def slopes(x: Any, mu: float, m: int) -> Any:
    five = [2 * x[0], x[1], x[1] and x[1] / soft_abs(x[1], mu), x[0], 1]
    return sparse.coo_array((five[: m + 2], (ROWS[: m + 2], COLUMNS[: m + 2])))


def signs(x: Any, m: int) -> tuple[list[float], list[int]]:
    return values(x, 0, m), [-1 if x[0] < 1 else 1, -2 if x[1] < -0.5 else 2]


def shrink(x: Any, lam: float, _: int) -> Any:
    return np.clip([1, -0.5], x - [lam, 2 * lam], x + [lam, 2 * lam])


def answer(kind: Kind, algorithm: Algorithm, preset: str, functions: str, bounded: bool) -> str:
    def jacobian(x: Any, mu: float, m: int) -> Any:
        return slopes(x, mu, m) if functions.endswith("sparse") else slopes(x, mu, m).toarray()

    is_derived = functions.endswith(("dense", "sparse"))
    stated: dict[str, Any] = {"fun": lambda x, m: values(x, 0, m)}
    if functions.startswith("smoothing"):
        stated = {"fun": None, "smoothing": values, "smoothing_jac": is_derived and jacobian}
    elif functions == "subgradient":
        stated = {"fun": signs, "jac": True}
    elif functions == "prox":
        stated["prox"] = shrink
    elif is_derived:
        stated["jac"] = lambda x, m: jacobian(x, 0, m)
    result = getattr(nonsmooth, kind.name.lower())(
        x0=[0.5, 3],
        args={Kind.MINIMIZE: 1, Kind.COMPLEMENTARITY: 2}.get(kind, 3),
        bounds=([0.25, -inf], [1.25, 4]) if bounded else None,
        algorithm=algorithm.name,
        preset=preset,
        max_evaluations=200,
        **stated,
    )
    figures = int(result.status), result.iterations, result.evaluations, result.objective
    return " ".join(map(repr, (*figures, *result.x.tolist())))


for line in sys.stdin.readlines()[1:]:
    kind, algorithm, preset, functions, bounded = line.split()
    print(answer(Kind(int(kind)), Algorithm(int(algorithm)), preset, functions, bounded == "1"))
