"""A custom method for `scipy.optimize.minimize`."""

from dataclasses import fields
from typing import Any

from numpy.typing import ArrayLike

from ._calls import minimize
from ._functions import Function

SCIPY_FIELDS = ("success", "fun", "nfev", "njev", "nit", "maxcv")


def scipy_method(
    fun: Function,
    x0: ArrayLike,
    args: Any = (),
    jac: Function | None = None,
    hess: object = None,
    hessp: object = None,
    bounds: Any = None,
    **keywords: Any,
) -> Any:
    """For `scipy.optimize.minimize(fun, x0, method=nonsmooth.scipy_method)`.

    `jac` gives a subgradient, and `options` may hold any keyword of `Solver`. No method uses `hess`
    or `hessp`. It returns an `OptimizeResult`, with the fields of a `Result` too.
    """
    from scipy.optimize import OptimizeResult

    if bounds is not None and not hasattr(bounds, "lb"):
        if not all(hasattr(pair, "__len__") and len(pair) == 2 for pair in bounds):
            raise ValueError("bounds is neither a Bounds nor a (min, max) for each variable")
        bounds = tuple(zip(*bounds, strict=True))
    result = minimize(fun, x0, args, jac=jac, bounds=bounds, **keywords)
    names = (*(field.name for field in fields(result)), *SCIPY_FIELDS)
    found = {name: getattr(result, name) for name in names}
    return OptimizeResult({name: value for name, value in found.items() if value is not None})
