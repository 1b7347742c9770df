"""SciPy's three ways to write a constraint, as rows that follow the objective's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Array, is_sparse, real, vector
from ._jacobians import stacked


@dataclass
class Constraint:
    """lower <= fun(x, *args) <= upper. Where `matrix` is given, it stands for fun and jac."""

    name: str
    lower: Any
    upper: Any
    matrix: Any = None
    fun: Callable[..., Any] | None = None
    jac: Callable[..., Any] | None = None
    args: tuple[Any, ...] = ()
    #: Its count of rows, once it has been evaluated.
    size: int | None = None

    def values(self, x: Array) -> Array:
        value = self.matrix @ x if self.fun is None else self.fun(x.copy(), *self.args)
        return vector(f"the value of {self.name}", value, self.size)

    def jacobian(self, x: Array) -> Any:
        return self.matrix if self.jac is None else self.jac(x.copy(), *self.args)

    @property
    def has_jacobian(self) -> bool:
        return self.fun is None or self.jac is not None


def listed(constraints: Any, n: int) -> list[Constraint]:
    if constraints is None:
        return []
    if not isinstance(constraints, list | tuple):
        return [_read("constraints", constraints, n)]
    return [_read(f"constraints[{k}]", each, n) for k, each in enumerate(constraints)]


def with_their_marks(marks: Any, constraints: list[Constraint]) -> Any:
    """A pattern of the objective's rows, with those of each matrix, and full rows for the rest."""
    n = marks.shape[1]
    rows = [np.ones((c.size or 0, n)) if c.matrix is None else c.matrix for c in constraints]
    return stacked([marks, *rows])


def _read(name: str, given: Any, n: int) -> Constraint:
    if isinstance(given, Mapping):
        return _from_dictionary(name, given)
    if np.any(getattr(given, "keep_feasible", False)):
        raise ValueError(f"{name} has keep_feasible, which holds only for bounds; leave it out")
    if hasattr(given, "A"):
        matrix = given.A if is_sparse(given.A) else np.atleast_2d(real(f"{name}.A", given.A))
        if matrix.shape[1] != n:
            raise ValueError(f"{name}.A has shape {matrix.shape}; give it {n} columns")
        return Constraint(name, given.lb, given.ub, matrix, size=matrix.shape[0])
    if hasattr(given, "fun"):
        jac = given.jac if callable(given.jac) else None
        return Constraint(name, given.lb, given.ub, fun=given.fun, jac=jac)
    raise TypeError(
        f"{name} is a {type(given).__name__}; pass a LinearConstraint, a NonlinearConstraint, or a "
        "dictionary with 'type' and 'fun'"
    )


def _from_dictionary(name: str, given: Mapping[str, Any]) -> Constraint:
    if unknown := set(given) - {"type", "fun", "jac", "args"}:
        raise ValueError(f"{name} has the key {unknown.pop()!r}; use type, fun, jac and args")
    sense = str(given.get("type")).lower()
    if sense not in ("eq", "ineq"):
        raise ValueError(f"{name}['type'] is {given.get('type')!r}; pass 'eq' or 'ineq'")
    if not callable(given.get("fun")):
        raise TypeError(f"{name}['fun'] is {given.get('fun')!r}; pass a function")
    jac, args = given.get("jac"), given.get("args", ())
    return Constraint(
        name,
        lower=0.0,
        upper=0.0 if sense == "eq" else np.inf,
        fun=given["fun"],
        jac=jac if callable(jac) else None,
        args=tuple(args) if isinstance(args, list | tuple) else (args,),
    )
