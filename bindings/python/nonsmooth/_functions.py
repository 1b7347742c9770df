"""The user's functions, and how they answer each request. All of this can be sent to a worker."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from ._arrays import Array, real, scalar, vector
from ._constraints import Constraint
from ._jacobians import matrix, stacked
from ._raw import (
    NSO_ASK_JACOBIAN,
    NSO_ASK_OBJECTIVE,
    NSO_ASK_PROX,
    NSO_ASK_RESIDUAL,
    NSO_ASK_SMOOTHING,
    NSO_ASK_SMOOTHING_JACOBIAN,
    NSO_ASK_SUBGRADIENT,
)

Function: TypeAlias = Callable[..., Any]
#: True means that the function of the values returns the derivative too.
Derivative: TypeAlias = Function | Literal[True] | None
#: f, or 0 for a request that has none; the values, or a Jacobian; and the Jacobian that came with
#: the values, or None.
Answer: TypeAlias = tuple[float, Any, Any]

UNDEFINED: Answer = (np.nan, None, None)
#: The request for the Jacobian of each request's values.
JACOBIAN_OF = {NSO_ASK_RESIDUAL: NSO_ASK_JACOBIAN, NSO_ASK_SMOOTHING: NSO_ASK_SMOOTHING_JACOBIAN}
VALUES_OF = {jacobian: values for values, jacobian in JACOBIAN_OF.items()}


def derivative(name: str, given: object) -> Derivative:
    """SciPy's names for differences mean the library's own."""
    if callable(given):
        return given
    if isinstance(given, bool | np.bool_ | None):
        return True if given else None
    if isinstance(given, str) and given in ("2-point", "3-point", "cs"):
        return None
    raise TypeError(f"{name} is a {type(given).__name__}; pass a function, True or None")


def parts(value: Any, count: int, wanted: str) -> Any:
    if not isinstance(value, tuple | list) or len(value) != count:
        length = f" of {len(value)}" if isinstance(value, tuple | list) else ""
        raise TypeError(f"expected {wanted}, but got a {type(value).__name__}{length}")
    if any(part is None for part in value):
        raise TypeError(f"expected {wanted}, but one of them is None")
    return value


def _given(name: str, jacobian: Any) -> Any:
    if jacobian is None:
        raise TypeError(f"the value of {name} is None; return the Jacobian")
    return jacobian


def _copied(value: Any) -> Any:
    return value.copy() if type(value) is np.ndarray else deepcopy(value)


def detached(answer: Answer) -> Answer:
    """A copy, since a function may write its next answer into the same array."""
    f, values, jacobian = answer
    return f, _copied(values), _copied(jacobian)


@dataclass
class Functions:
    n: int
    #: Whether the kind is minimize.
    is_scalar: bool
    fun: Function | None
    jac: Derivative
    smoothing: Function | None
    smoothing_jac: Derivative
    prox: Function | None
    constraints: list[Constraint]
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    has_primal: bool
    undefined_on: tuple[type[BaseException], ...]
    #: The objective's rows, once they are known.
    m: int | None = None
    #: False if a constraint lacks a Jacobian: the library then takes differences of every row.
    has_jacobian: bool = field(init=False)

    def __post_init__(self) -> None:
        for name in ("fun", "smoothing", "prox"):
            if (given := getattr(self, name)) is not None and not callable(given):
                raise TypeError(f"{name} is a {type(given).__name__}; pass a function")
        if self.fun is None and (self.jac or self.prox):
            raise ValueError("fun is None, but jac and prox need it; pass a function")
        if self.smoothing is None and self.smoothing_jac:
            raise ValueError("smoothing is None, but smoothing_jac needs it; pass a function")
        if self.constraints and (self.smoothing or self.prox or self.fun is None):
            raise ValueError("constraints need fun, and no smoothing or prox")
        if self.has_primal and self.fun and not (self.is_scalar and self.jac):
            raise ValueError("primal needs a subgradient; pass jac to minimize")
        self.has_jacobian = bool(self.jac) and all(c.has_jacobian for c in self.constraints)

    def requests(self) -> list[int]:
        """Those that can be answered. The first is the one that a run begins with."""
        offers: dict[int, object]
        if self.is_scalar and not self.constraints:
            offers = {NSO_ASK_SUBGRADIENT: self.jac, NSO_ASK_OBJECTIVE: self.fun}
        else:
            offers = {NSO_ASK_RESIDUAL: self.fun, NSO_ASK_JACOBIAN: self.has_jacobian and self.jac}
        offers[NSO_ASK_SMOOTHING] = self.smoothing
        offers[NSO_ASK_SMOOTHING_JACOBIAN] = self.smoothing_jac
        offers[NSO_ASK_PROX] = self.prox
        return [request for request, function in offers.items() if function]

    def __call__(self, request: int, parameter: float, x: Array) -> Answer:
        """`x` must be a fresh array, since a user's function may keep or change it."""
        try:
            if request == NSO_ASK_RESIDUAL and self.fun:
                return self._residual(self.fun, x)
            return self._other(request, parameter, x)
        except self.undefined_on:
            return UNDEFINED

    def _residual(self, fun: Function, x: Array) -> Answer:
        value, jacobian = fun(x.copy() if self.constraints else x, *self.args, **self.kwargs), None
        if self.jac is True:
            value, jacobian = parts(value, 2, "(values, Jacobian) from fun, since jac is True")
        values = vector("the value of fun", value, self.m)
        if self.constraints:
            m = values.size
            values = np.concatenate([values, *(each.values(x) for each in self.constraints)])
            if jacobian is not None:
                jacobian = self._with_constraints(jacobian, m, x) if self.has_jacobian else None
        return 0.0, values, jacobian

    def _with_constraints(self, jacobian: Any, m: int, x: Array) -> Any:
        blocks = [matrix("the value of jac", jacobian, (m, self.n))]
        for each in self.constraints:
            shape = (each.size or 0, self.n)
            blocks.append(matrix(f"the Jacobian of {each.name}", each.jacobian(x), shape))
        return stacked(blocks)

    def _call(self, function: Derivative, x: Array, *parameter: float) -> Any:
        if not callable(function):
            raise RuntimeError("a declared request has no function; drive this run by ask and tell")
        return function(x, *parameter, *self.args, **self.kwargs)

    def _other(self, request: int, parameter: float, x: Array) -> Answer:
        if request == NSO_ASK_OBJECTIVE and self.jac is not True:
            return scalar("the value of fun", self._call(self.fun, x)), None, None
        if request == NSO_ASK_JACOBIAN and self.jac is not True:
            if not self.constraints:
                return 0.0, _given("jac", self._call(self.jac, x)), None
            jacobian = self._call(self.jac, x.copy())
            return 0.0, self._with_constraints(jacobian, self.m or 0, x), None
        if request == NSO_ASK_SMOOTHING_JACOBIAN and self.smoothing_jac is not True:
            return 0.0, _given("smoothing_jac", self._call(self.smoothing_jac, x, parameter)), None
        if request in VALUES_OF:
            f, _, jacobian = self(VALUES_OF[request], parameter, x)
            return f, jacobian, None
        if request == NSO_ASK_SMOOTHING:
            value, jacobian = self._call(self.smoothing, x, parameter), None
            if self.smoothing_jac is True:
                value, jacobian = parts(value, 2, "(values, Jacobian) from smoothing")
            return 0.0, vector("the value of smoothing", value, self.m), jacobian
        if request == NSO_ASK_PROX:
            p = vector("the value of prox", self._call(self.prox, x, parameter), self.n)
            return self._other(NSO_ASK_OBJECTIVE, 0.0, p.copy())[0], p, None
        f, g = self._subgradient(x)
        return f, (g if request == NSO_ASK_SUBGRADIENT else None), None

    def _subgradient(self, x: Array) -> tuple[float, Array]:
        count, names = (2, "g, primal") if self.has_primal else (1, "g")
        if self.jac is True:
            wanted = f"(f, {names}) from fun, since jac is True"
            f, *rest = parts(self._call(self.fun, x), count + 1, wanted)
        else:
            f, slopes = self._call(self.fun, x.copy()), self._call(self.jac, x)
            rest = parts(slopes, count, f"({names}) from jac") if self.has_primal else [slopes]
        g = vector("the subgradient", rest[0], self.n)
        if self.has_primal:
            g = np.concatenate([g, vector("the primal solution", rest[1])])
        return scalar("the value of fun", f), g

    def at_columns(self, request: int, points: Array) -> list[Answer]:
        """One call of a vectorized `fun` answers for every row of `points`."""
        count = len(points)
        try:
            values = real("the value of fun", self._call(self.fun, points.T.copy()))
        except self.undefined_on:
            return [UNDEFINED] * count
        m = values.size // count if self.m is None else self.m
        if values.shape != (m, count) and (m, values.shape) != (1, (count,)):
            wanted = (count,) if self.is_scalar else (self.m or "m", count)
            raise ValueError(
                f"the value of fun has shape {values.shape} for x of shape {points.T.shape}; "
                f"with vectorized=True, give {wanted}"
            )
        columns = values.reshape(m, count).T
        if request == NSO_ASK_OBJECTIVE:
            return [(float(column[0]), None, None) for column in columns]
        return [
            (0.0, np.concatenate([column, *(each.values(x) for each in self.constraints)]), None)
            for column, x in zip(columns, points, strict=True)
        ]
