"""Complementarity on the optimality conditions of CUTEst's programmes. Prints a Markdown section.

The arguments are a folder for compiled problems, and one or more builds of the library to compare.
"""

import ctypes
import sys
from collections.abc import Callable
from ctypes import POINTER, byref, c_double, c_int32, c_int64, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from cutest import Array
from cutest_conditions import MOST_UNKNOWNS, Conditions, all_conditions

ACCURACY = 1e-6
NSO_OK, NSO_AUTO, NSO_COMPLEMENTARITY = 0, 0, 2
Doubles = POINTER(c_double)
Callback = ctypes.CFUNCTYPE(c_int32, c_void_p, c_int64, Doubles, c_int64, Doubles)


def callback(function: Callable[[Array], Array]) -> Any:
    def call(_: Any, n: int, x: Any, length: int, out: Any) -> int:
        values = function(np.ctypeslib.as_array(x, (n,)))
        np.ctypeslib.as_array(out, (length,))[:] = values.ravel("F")
        return 0

    return Callback(call)


def solve(library: ctypes.CDLL, p: Conditions, x: Array) -> tuple[bool, bool, float]:
    """Whether it is solved, whether that is claimed, and the Jacobians."""
    problem, solver, jacobians, n = c_void_p(), c_void_p(), c_double(), c_int64(x.size)
    values, jacobian = callback(p.values), callback(p.jacobian)
    library.nso_problem_new(NSO_COMPLEMENTARITY, n, n, byref(problem))
    library.nso_problem_set_residual(problem, values, None)
    library.nso_problem_set_jacobian(problem, jacobian, None)
    library.nso_problem_set_bounds(problem, n, p.bounds[0].ctypes, p.bounds[1].ctypes)
    if library.nso_solver_new(problem, NSO_AUTO, byref(solver)) != NSO_OK:
        raise SystemExit(f"{p.name} is refused")
    library.nso_solver_start(solver, n, x.ctypes)
    status = library.nso_solver_solve(solver)
    library.nso_solver_solution(solver, n, x.ctypes, None)
    library.nso_solver_get(solver, b"jacobians", byref(jacobians))
    library.nso_solver_free(solver)
    library.nso_problem_free(problem)
    return p.residual(x) <= ACCURACY, status == NSO_OK, jacobians.value


def main(cache: str, *libraries: str) -> None:
    problems = list(all_conditions(Path(cache)))
    print(
        "## Complementarity on CUTEst's optimality conditions\n\n"
        f"The conditions of {len(problems)} programmes with at most {MOST_UNKNOWNS} variables and "
        "constraints together, from the standard\nstart with multipliers of 0 and of 1, and from "
        "two perturbed starts. Solved means a natural residual\nof 1e-6. Some programmes have no "
        "multipliers at their minimum, and so may have no solution.\n\n"
        "| Build | Starts | Not solved | False successes | Median Jacobians when solved |\n"
        "|---|---|---|---|---|"
    )
    for k, path in enumerate(libraries):
        library = ctypes.CDLL(path)
        runs = np.array([solve(library, p, x) for p in problems for x in p.starts()])
        solved, claimed = runs[:, :2].T.astype(bool)
        print(
            f"| {'earlier' if k else 'nonsmooth'} | {len(runs)} | {sum(~solved)} "
            f"| {sum(claimed & ~solved)} | {np.median(runs[solved, 2]):.0f} |"
        )


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(*sys.argv[1:])
