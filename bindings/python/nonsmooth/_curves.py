"""A model fitted to data, with error bars."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, real, spread, vector
from ._calls import Jac, least_squares
from ._functions import Function, derivative
from ._result import Result

#: A message lists at most this many rows.
MOST_LISTED = 5


@dataclass(kw_only=True, eq=False, repr=False)
class Fit(Result):
    """A `Result` that prints each parameter with its error, and unpacks as (popt, pcov)."""

    #: The parameters' names in the model's signature.
    names: list[str]
    #: The rows that were left out for a missing value.
    omitted: list[int]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.x, self.covariance))

    def __getitem__(self, position: int) -> Any:
        return tuple(self)[position]

    def _rows(self) -> dict[str, object]:
        rows = super()._rows()
        del rows["x"]
        rows.pop("standard_errors", None)
        errors = self.standard_errors
        for j, name in enumerate(self.names):
            error = "" if errors is None else f" +/- {errors[j]:.3g}"
            rows[name + " " * (name in rows)] = f"{self.x[j]:.7g}{error}"
        return rows


def curve_fit(
    f: Function,
    xdata: Any,
    ydata: ArrayLike,
    p0: ArrayLike | None = None,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    *,
    jac: Jac = None,
    bounds: Any = None,
    weights: ArrayLike | None = None,
    nan_policy: str | None = "raise",
    **keywords: Any,
) -> Fit:
    """Fits `f(xdata, *parameters)` to `ydata`, from `p0` or from all ones.

    sigma, weights
        The data's standard deviations, or their covariance matrix; or else weights, 1 / sigma^2.
    absolute_sigma
        Whether sigma is the true size of the errors. Otherwise only its ratios count.
    jac
        `jac(xdata, *parameters)` returns the model's derivatives, with a column for each.
    nan_policy
        "raise" names the rows with a missing value, and "omit" leaves them out.

    `Solver` lists the other keywords, such as `loss` for outliers and `starts` for a poor guess.

    >>> fit = curve_fit(lambda t, a, b: a + b * t, [0, 1, 2, 3], [0, 1, 2, 4])
    >>> fit.x.round(3), fit.standard_errors.round(3)
    (array([-0.2,  1.3]), array([0.324, 0.173]))
    """
    names = _parameters(f, p0)
    y = real("ydata", ydata).reshape(-1)
    if isinstance(xdata, list | tuple) or hasattr(xdata, "__array__"):
        xdata = real("xdata", xdata)
    deviations = _deviations(sigma, weights, y.size)
    is_missing = _missing(xdata, y, deviations, nan_policy)
    if is_missing.any():
        kept = np.flatnonzero(~is_missing)
        axis = _data_axis(xdata, y.size)
        if axis is None:
            raise ValueError("xdata has no axis as long as ydata; leave out the rows yourself")
        xdata, y = xdata.take(kept, axis), y[kept]
        deviations = deviations[np.ix_(*[kept] * deviations.ndim)]
    whiten, slopes = _whitening(deviations), derivative("jac", jac)

    def residual(p: Array) -> Any:
        value, *rest = f(xdata, *p) if slopes is True else (f(xdata, *p),)
        misfit = whiten(
            spread("the model's value", real("the model's value", value).ravel(), y.size) - y
        )
        return (misfit, weighted(rest[0])) if rest else misfit

    def weighted(jacobian: Any) -> Any:
        return whiten(real("the Jacobian", jacobian))

    keywords.setdefault("statistics", keywords.get("constraints") is None)
    result = least_squares(
        residual,
        np.ones(len(names)) if p0 is None else p0,
        (lambda p: weighted(slopes(xdata, *p))) if callable(slopes) else slopes,
        bounds,
        **keywords,
    )
    fit = Fit(**vars(result), names=names, omitted=np.flatnonzero(is_missing).tolist())
    if absolute_sigma:
        _unscale(fit)
    return fit


def _parameters(f: Function, p0: ArrayLike | None) -> list[str]:
    try:
        listed = inspect.signature(f).parameters.values()
        names = [p.name for p in listed if p.kind <= p.POSITIONAL_OR_KEYWORD][1:]
    except ValueError:
        names = []
    if p0 is None and not names:
        raise ValueError("f does not name its parameters after xdata; pass p0, to give their count")
    count = len(names) if p0 is None else vector("p0", p0).size
    return [names[j] if j < len(names) else f"p[{j}]" for j in range(count)]


def _deviations(sigma: ArrayLike | None, weights: ArrayLike | None, m: int) -> Array:
    """A standard deviation for each row, or the covariance matrix."""
    if sigma is not None and weights is not None:
        raise ValueError("both sigma and weights are given; pass one of them")
    name, given = ("sigma", sigma) if weights is None else ("weights", weights)
    array = real(name, 1.0 if given is None else given)
    if name == "sigma" and m > 1 and array.shape == (m, m):
        return array
    array = spread(name, array.ravel(), m)
    if (wrong := np.flatnonzero(array <= 0 if name == "sigma" else array < 0)).size:
        raise ValueError(f"{name}[{wrong[0]}] is {array[wrong[0]]}; give a positive number")
    with np.errstate(divide="ignore"):
        return array if name == "sigma" else 1 / np.sqrt(array)


def _data_axis(xdata: Any, m: int) -> int | None:
    """SciPy's is the last, and a table's the first."""
    shape = xdata.shape if isinstance(xdata, np.ndarray) else ()
    return next((axis for axis in reversed(range(len(shape))) if shape[axis] == m), None)


def _missing(xdata: Any, y: Array, deviations: Array, policy: str | None) -> Any:
    if policy not in ("raise", "omit", None):
        raise ValueError(f'nan_policy is {policy!r}; pass "raise" or "omit"')
    own = deviations if deviations.ndim == 1 else deviations.diagonal()
    gaps = {"ydata": ~np.isfinite(y), "sigma or weights": np.isnan(own)}
    if (axis := _data_axis(xdata, y.size)) is not None:
        gaps["xdata"] = ~np.isfinite(np.moveaxis(xdata, axis, 0)).reshape(y.size, -1).all(axis=1)
    for name, is_gap in gaps.items():
        if (rows := np.flatnonzero(is_gap)).size and policy != "omit":
            listed = ", ".join(map(str, rows[:MOST_LISTED])) + ", ..." * (rows.size > MOST_LISTED)
            raise ValueError(
                f"{name} has a missing or infinite value in {rows.size} of {y.size} rows, at "
                f'position {listed}; pass nan_policy="omit" to leave them out'
            )
    # A row of no weight is no observation either.
    is_missing = np.any([*gaps.values(), np.isinf(own)], axis=0)
    if is_missing.all():
        raise ValueError("ydata has no complete row; give some data")
    return is_missing


def _whitening(deviations: Array) -> Function:
    """What makes the errors of a vector, or of a matrix's rows, independent and alike."""
    if deviations.ndim == 1:
        return lambda rows: (rows.T / deviations).T if len(rows) == deviations.size else rows
    try:
        inverse = np.linalg.inv(np.linalg.cholesky(deviations))
    except np.linalg.LinAlgError:
        raise ValueError("sigma is not positive definite; give a covariance matrix") from None
    return lambda rows: inverse @ rows


def _unscale(fit: Fit) -> None:
    """Takes the variance of the data for 1, in place of its estimate."""
    if fit.covariance is None or fit.jacobian is None:
        return
    if fit.variance > 0:
        fit.covariance /= fit.variance
    else:
        # A perfect fit has left no trace of J'J in the covariance.
        is_loose = np.isinf(fit.covariance)
        lengths = np.maximum(np.linalg.norm(fit.jacobian, axis=0), np.finfo(float).tiny)
        root = np.linalg.pinv(fit.jacobian / lengths) / lengths[:, None]
        fit.covariance = np.where(is_loose, np.inf, root @ root.T)
    fit.standard_errors, fit.variance = np.sqrt(fit.covariance.diagonal()), 1.0
