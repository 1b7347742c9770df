"""The Python package against SciPy, on the same Python functions. Prints a Markdown section.

Usage: python_peers.py SHARED_OBJECT, which is python_peers.c built against the library.
"""

import ctypes
import sys
import time
from collections.abc import Callable, Iterator
from ctypes import c_double, c_int64, c_void_p
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

import nonsmooth

Vector = NDArray[np.float64]
native = ctypes.CDLL(sys.argv[1])
native.problem_open.restype = ctypes.POINTER(c_double)
native.problem_values.argtypes = native.problem_jacobian.argtypes = [c_void_p, c_double, c_void_p]

SETS = ["7 designs", "54 NIST runs", "19 classics", "3 ridges"]
DESIGNS = 0
REPEATS = 3

METHOD = f"""## Python, against SciPy {version("scipy")}

Both call the same Python functions, whose time is included; each time is the best of {REPEATS}.
SciPy gets the exact Jacobian, tolerances of 1e-14 on f and x and 1e-12 on the gradient, and 5,000
evaluations (200 from n = 100 on). It takes no smoothing. Its `lm` needs many minutes for the
designs, and is left out there. The ridges have n = 10, 20 and 40, and minima on kinks.

| Problems | Solver | Solved | Claimed but not solved | Mean Jacobians | Time / ours |
|---|---|---|---|---|---|"""


@dataclass
class Problem:
    """The problem that is open in the C library."""

    x0: Vector
    m: int
    has_smoothing: bool
    jacobians: int = 0

    def __post_init__(self) -> None:
        self.x, self.rows = self.x0.copy(), np.empty(self.m)
        self.slopes = np.empty((self.m, self.x.size), order="F")
        self.places = [array.ctypes.data for array in (self.x, self.rows, self.slopes)]

    def values(self, x: Vector, mu: float = 0.0) -> Vector:
        self.x[:] = x
        native.problem_values(self.places[0], mu, self.places[1])
        return self.rows.copy()

    def jacobian(self, x: Vector, mu: float = 0.0) -> Vector:
        self.x[:], self.slopes[:] = x, 0
        native.problem_jacobian(self.places[0], mu, self.places[2])
        self.jacobians += 1
        return self.slopes.copy("F")


def problems(problem_set: int) -> Iterator[Problem]:
    shape, index = (c_int64 * 3)(), 0
    while start := native.problem_open(problem_set, index, shape):
        yield Problem(np.array(start[: shape[0]]), shape[1], bool(shape[2]))
        index += 1


def by_us(p: Problem) -> tuple[Vector, bool]:
    if p.has_smoothing:
        result = nonsmooth.least_squares(None, p.x0, smoothing=p.values, smoothing_jac=p.jacobian)
    else:
        result = nonsmooth.least_squares(p.values, p.x0, p.jacobian)
    return result.x, result.success


def by_scipy(method: str, p: Problem) -> tuple[Vector, bool]:
    tight = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-12}
    budget = 5000 if p.x0.size < 100 else 200
    result = least_squares(p.values, p.x0, p.jacobian, method=method, max_nfev=budget, **tight)
    return result.x, result.success


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def compare(problem_set: int) -> None:
    solvers: dict[str, Callable[[Problem], tuple[Vector, bool]]] = {
        "nonsmooth": by_us,
        "SciPy `trf`": partial(by_scipy, "trf"),
    }
    if problem_set != DESIGNS:
        solvers["SciPy `lm`"] = partial(by_scipy, "lm")
    table: dict[str, list[tuple[float, ...]]] = {name: [] for name in solvers}
    for p in problems(problem_set):
        for name, solve in solvers.items():
            p.jacobians, began = 0, time.process_time()
            x, is_claimed = solve(p)
            first, jacobians = time.process_time() - began, p.jacobians
            again = [seconds(partial(solve, p)) for _ in range(REPEATS - 1) if first < 1]
            is_solved = bool(native.problem_is_solved(c_void_p(x.ctypes.data)))
            table[name].append((is_solved, is_claimed > is_solved, jacobians, min([first, *again])))
    totals = {name: np.sum(rows, axis=0) for name, rows in table.items()}
    for name, (solved, unsound, jacobians, spent) in totals.items():
        cells = f"{solved:.0f} | {unsound:.0f} | {jacobians / len(table[name]):.0f}"
        print(f"| {SETS[problem_set]} | {name} | {cells} | {spent / totals['nonsmooth'][3]:.1f} |")


def microseconds_an_evaluation() -> float:
    """The printed direct search does next to nothing between the calls of a poll."""
    solve = partial(nonsmooth.minimize, lambda _: 1.0, np.zeros(20), preset="paper", final_test=0)
    return 1e6 * min(seconds(solve) for _ in range(10 * REPEATS)) / solve().evaluations


if __name__ == "__main__":
    print(METHOD)
    with np.errstate(all="ignore"):
        for number in range(len(SETS)):
            compare(number)
    print(f"\nAn evaluation of a trivial function takes {microseconds_an_evaluation():.1f}", end="")
    print(" microseconds, the wrapper and the library included.")
