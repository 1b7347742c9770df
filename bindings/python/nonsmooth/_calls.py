"""One call for each kind of problem."""

from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from ._functions import Function
from ._handles import look_up
from ._names import Algorithm
from ._result import Result
from ._solver import Solver

Jac: TypeAlias = Function | bool | str | None


def _solve(kind: str, fun: Function | None, x0: ArrayLike, *rest: Any, **keywords: Any) -> Result:
    if fun is None and keywords.get("smoothing") is None:
        raise TypeError("fun is None; pass a function, or drive a Solver by ask and tell")
    with Solver(kind, fun, x0, *rest, **keywords) as solver:
        return solver.solve()


def least_squares(
    fun: Function | None, x0: ArrayLike, jac: Jac = None, bounds: Any = None, **keywords: Any
) -> Result:
    """Minimises half the sum of squares of `fun(x, *args)`, which may have kinks, or another loss.

    `Solver` lists the keywords.

    >>> least_squares(lambda x, y: abs(x) - y, 0.5, args=(2,)).x.round(6)
    array([2.])
    """
    return _solve("least_squares", fun, x0, jac, bounds, **keywords)


def complementarity(
    fun: Function, x0: ArrayLike, jac: Jac = None, bounds: Any = None, **keywords: Any
) -> Result:
    """Finds x >= 0 with F = `fun(x, *args)` >= 0 and x * F = 0, or the like for other bounds.

    A lower side of None is 0, so pass -inf for a free variable. `Solver` lists the keywords.

    >>> complementarity(lambda x: [[2, 1], [1, 2]] @ x + [-1, 1], [1, 1]).x.round(6)
    array([0.5, 0. ])
    """
    return _solve("complementarity", fun, x0, jac, bounds, **keywords)


def sum_abs(
    fun: Function, x0: ArrayLike, jac: Jac = None, bounds: Any = None, **keywords: Any
) -> Result:
    """Minimises the sum of the absolute values of `fun(x, *args)`. `Solver` lists the keywords.

    >>> sum_abs(lambda x: x - [1, 2, 90], 0).x.round(4)
    array([2.])
    """
    return _solve("sum_abs", fun, x0, jac, bounds, **keywords)


def max_abs(
    fun: Function, x0: ArrayLike, jac: Jac = None, bounds: Any = None, **keywords: Any
) -> Result:
    """Minimises the largest absolute value of `fun(x, *args)`. `Solver` lists the keywords.

    >>> max_abs(lambda x: x - [1, 2, 9], 0).x.round(4)
    array([5.])
    """
    return _solve("max_abs", fun, x0, jac, bounds, **keywords)


def minimax(
    fun: Function, x0: ArrayLike, jac: Jac = None, bounds: Any = None, **keywords: Any
) -> Result:
    """Minimises the largest value of `fun(x, *args)`. `Solver` lists the keywords.

    >>> minimax(lambda x: (x - [0, 2]) ** 2, 5).x.round(4)
    array([1.])
    """
    return _solve("minimax", fun, x0, jac, bounds, **keywords)


def minimize(
    fun: Function | None,
    x0: ArrayLike,
    args: Any = (),
    *,
    jac: Jac = None,
    bounds: Any = None,
    **keywords: Any,
) -> Result:
    """Minimises `fun(x, *args)`, which may have kinks. `jac` gives a subgradient.

    `bounds` is (lower, upper), as in the other calls. `Solver` lists the keywords.

    >>> minimize(lambda x: abs(x - [1, 2]).sum(), [3, -2]).x.round(4)
    array([1., 2.])
    """
    if isinstance(bounds, list) and all(isinstance(b, tuple) and len(b) == 2 for b in bounds):
        raise ValueError(
            f"bounds is {bounds!r:.60}, which SciPy reads as a pair for each variable; pass the "
            "tuple (lower, upper), which tuple(zip(*bounds)) makes, or a scipy.optimize.Bounds"
        )
    return _solve("minimize", fun, x0, jac, bounds, args=args, **keywords)


def describe(algorithm: str | None = None, preset: str = "default") -> str:
    """The options of one algorithm, or of all, with their values, ranges and meanings."""
    chosen = Algorithm if algorithm is None else [look_up("algorithm", Algorithm, algorithm)]
    listings = []
    for method in (method for method in chosen if method != Algorithm.AUTO):
        # Every algorithm takes one of these two kinds.
        is_newton = method in (Algorithm.SMOOTHING_FILTER, Algorithm.FISCHER_BURMEISTER)
        kind, name = "complementarity" if is_newton else "sum_abs", method.name.lower()
        solver = Solver(kind, None, 0, m=1, declare=["jacobian"], algorithm=name, preset=preset)
        listings.append(f"{name}\n{solver.describe()}")
    return "\n".join(listings)
