"""What a run found."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _raw
from ._arrays import Array, address
from ._handles import SolverHandle, check
from ._names import Counters, Status
from ._statement import Statement


class History(NamedTuple):
    """The count of evaluations, and the least objective so far, after each iteration."""

    evaluations: Array
    objective: Array


@dataclass(kw_only=True, eq=False, repr=False)
class Result(Counters):
    """The best point of a run, however it ended. `success` says whether it converged.

    For least squares, `objective` is half the sum of squares. What was not asked for is None.
    """

    x: Array
    #: F at x, without the constraints. For minimize, the one value is f.
    residual: Array
    status: Status
    #: The test that ended the run, with its value and its threshold.
    message: str
    kind: str
    algorithm: str
    #: With `history=True`.
    history: History | None = None
    #: With `constraints`: the values at x of each, and the y for which objective + y'c is
    #: stationary, which is positive at an upper limit and negative at a lower one.
    constraint_values: list[Array] | None = None
    multipliers: list[Array] | None = None
    #: With `primal`: the solutions of the subproblems, combined.
    primal: Array | None = None
    #: With `statistics=True`. A sparse problem has a sparse Jacobian, and no covariance.
    jacobian: Array | None = None
    covariance: Array | None = None
    standard_errors: Array | None = None

    @property
    def success(self) -> bool:
        return self.status == Status.OK

    @property
    def fun(self) -> float | Array:
        """As in SciPy, what `fun` returns at x: f for minimize, and otherwise the residual."""
        return self.objective if self.kind == "minimize" else self.residual

    @property
    def cost(self) -> float:
        return self.objective

    @property
    def jac(self) -> Array | None:
        return self.jacobian

    @property
    def nfev(self) -> int:
        """Differences are counted, which SciPy's `least_squares` leaves out."""
        return self.evaluations

    @property
    def njev(self) -> int:
        return self.jacobians

    @property
    def nit(self) -> int:
        return self.iterations

    @property
    def maxcv(self) -> float:
        return self.violation

    def _rows(self) -> dict[str, object]:
        rows = {
            "success": f"{self.success} ({self.status.name})",
            "message": self.message,
            "algorithm": self.algorithm,
            "objective": f"{self.objective:.10g}",
            "violation": self.multipliers and f"{self.violation:.3g}",
            "iterations": self.iterations,
            "evaluations": self.evaluations,
            "x": _short(self.x),
            "standard_errors": _short(self.standard_errors),
        }
        return {name: value for name, value in rows.items() if value is not None}

    def __repr__(self) -> str:
        rows = self._rows()
        width = max(map(len, rows))
        return "\n".join(f"{name:>{width}}: {value}" for name, value in rows.items())


def optional_parts(statement: Statement, solver: SolverHandle, rows: Array) -> dict[str, Any]:
    """The fields of a result that only some problems and options give."""
    fields: dict[str, Any] = {}
    if statement.constraints:
        multipliers = solver.read(_raw.nso_solver_multipliers, sum(statement.sizes))
        fields["constraint_values"] = statement.by_constraint(rows[statement.m :])
        fields["multipliers"] = statement.by_constraint(multipliers)
    if statement.primal:
        fields["primal"] = solver.read(_raw.nso_solver_primal, statement.primal)
    return fields | (_statistics(statement, solver) if solver.get("statistics") else {})


def _statistics(statement: Statement, solver: SolverHandle) -> dict[str, Any]:
    """None of them if the run was cut short."""
    n, shape, pattern = statement.n, (statement.rows, statement.n), statement.pattern
    errors = np.empty(n)
    status = _raw.nso_solver_standard_errors(solver, n, address(errors))
    if status == Status.ERROR_STATE:
        return {}
    check(status)
    if pattern is not None:
        values = solver.read(_raw.nso_solver_jacobian, pattern.triplets()[0].size)
        return {"standard_errors": errors, "jacobian": pattern.scatter(values, shape)}
    covariance = np.empty((n, n))
    check(_raw.nso_solver_covariance(solver, n, address(covariance)))
    jacobian = solver.read(_raw.nso_solver_jacobian, shape[0] * n).reshape(shape)
    return {"standard_errors": errors, "jacobian": jacobian, "covariance": covariance}


def _short(values: Array | None) -> str | None:
    return None if values is None else np.array2string(values, 1000, 6, threshold=8)
