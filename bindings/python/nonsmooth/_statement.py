"""All that the library is told about a problem before its run."""

import os
from collections.abc import Sequence
from ctypes import byref, c_int32, c_int64
from dataclasses import dataclass, field

import numpy as np

from . import _losses, _raw
from ._arrays import Array, Sides, address, spread
from ._constraints import Constraint
from ._handles import Handle, SolverHandle, check
from ._jacobians import Pattern
from ._names import Algorithm, Kind


@dataclass
class Statement:
    kind: Kind
    algorithm: Algorithm
    n: int
    requests: list[int]
    sides: Sides
    scale: Array | None
    losses: Sequence[_losses.Loss]
    constraints: list[Constraint]
    journal: bytes | None
    #: These three may have to be learnt by calling the user's functions.
    m: int = 1
    pattern: Pattern | None = None
    primal: int = 0
    #: The count of rows of each constraint.
    sizes: list[int] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return self.m + sum(self.sizes)

    def first_point(self, x0: Array) -> Array | None:
        """Where a run from x0 begins, or None if the library will refuse x0 or the bounds."""
        lower, upper = self.sides
        if lower is None and self.kind == Kind.COMPLEMENTARITY:
            lower = np.zeros(self.n)
        x = x0 if lower is None else np.where(x0 >= lower, x0, lower)
        x = x if upper is None else np.where(x <= upper, x, upper)
        is_valid = np.isfinite(x0).all() and (x is x0 or np.isfinite(x).all())
        return x if is_valid and (lower is None or (x >= lower).all()) else None

    def journal_sizes(self) -> tuple[int, bool]:
        """The m of the run to be resumed, or 0, and whether its Jacobian is sparse."""
        m, is_sparse = c_int64(), c_int32()
        if self.journal is not None:
            check(_raw.nso_journal_sizes(self.journal, byref(m), byref(is_sparse)))
        return m.value, bool(is_sparse.value)

    def new_solver(self) -> SolverHandle:
        problem = Handle(_raw.nso_problem_new, _raw.nso_problem_free, self.kind, self.n, self.m)
        if self.constraints:
            lower, upper = (self._limits(side) for side in ("lower", "upper"))
            limits = address(lower), address(upper)
            check(_raw.nso_problem_set_constraints(problem, lower.size, *limits))
        for request in self.requests:
            check(_raw.nso_problem_declare(problem, request))
        check(_raw.nso_problem_set_bounds(problem, self.n, *map(address, self.sides)))
        check(_raw.nso_problem_set_layout(problem, _raw.NSO_ROW_MAJOR))
        if self.scale is not None:
            check(_raw.nso_problem_set_scale(problem, self.n, address(self.scale)))
        if self.pattern is not None:
            i, j = self.pattern.triplets()
            check(_raw.nso_problem_set_sparsity(problem, i.size, address(i), address(j), 0))
        check(_raw.nso_problem_set_primal(problem, self.primal))
        _losses.state(problem, self.losses, self.m)
        solver = SolverHandle(problem, self.algorithm)
        check(_raw.nso_solver_keep_log(solver, 1))
        if self.journal is not None:
            check(_raw.nso_solver_set_journal(solver, self.journal))
        return solver

    def _limits(self, side: str) -> Array:
        pairs = zip(self.constraints, self.sizes, strict=True)
        return np.concatenate(
            [spread(f"the {side} limit of {c.name}", getattr(c, side), size) for c, size in pairs]
        )

    def by_constraint(self, values: Array) -> list[Array]:
        return np.split(values, np.cumsum(self.sizes)[:-1])


def journal_path(path: object) -> bytes | None:
    if path is None:
        return None
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"journal is {path!r}; pass the path of a file")
    encoded = os.fsencode(os.path.abspath(path))
    if b"\0" in encoded:
        raise ValueError(f"journal is {path!r}; leave out the null character")
    return encoded
