"""Problems of CUTEst, in the S2MPJ translation of Gratton and Toint that OptiProfiler carries."""

import csv
import importlib
import importlib.util
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def side(values: Any) -> Array:
    flat = np.ravel(values).astype(float)
    return np.where(np.abs(flat) >= 1e19, np.copysign(np.inf, flat), flat)


def entry(source: Any, table: str, index: int) -> Any:
    values = getattr(source, table, ())
    return values[index] if index < len(values) else None


def groups(source: Any, chosen: Any) -> Callable[[Array], Array]:
    """The values of these groups. S2MPJ's own loop reads the structure anew in every call, which
    takes twenty times as long."""
    chosen, n = [int(i) for i in chosen], len(source.x0)
    linear = np.zeros((len(chosen), n))
    constants, scales = np.zeros(len(chosen)), np.ones(len(chosen))
    given = source.A.toarray() if hasattr(source, "A") else np.zeros((0, 0))
    elements, outer = [], []
    for k, i in enumerate(chosen):
        if i < len(given):
            linear[k, : given.shape[1]] = given[i]
        constants[k] = np.ravel(entry(source, "gconst", i) or 0.0)[0]
        scales[k] = np.ravel(entry(source, "gscale", i) or 1.0)[0]
        members, weights = entry(source, "grelt", i), entry(source, "grelw", i)
        for place, member in enumerate(() if members is None else members):
            function = getattr(source, source.elftype[member])
            weight = 1.0 if weights is None else weights[place]
            elements.append((k, weight, function, np.array(list(source.elvar[member])), member))
        if entry(source, "grftype", i) not in (None, "TRIVIAL"):
            outer.append((k, getattr(source, source.grftype[i]), i))

    def values(x: Array) -> Array:
        sums: Array = linear @ x - constants
        for k, weight, function, variables, member in elements:
            value = function(source, 1, x[variables, None], member)
            sums[k] += weight * (value.item() if isinstance(value, np.ndarray) else value)
        for k, function, i in outer:
            sums[k] = function(source, 1, sums[k], i)
        return sums / scales

    return values


class Cutest:
    """Minimise f subject to lower <= c <= upper, and low <= x <= high."""

    def __init__(self, name: str) -> None:
        self.source = source = getattr(importlib.import_module(name), name)()
        source.getglobs()
        self.start: Array = np.ravel(source.x0)
        self.low, self.high = side(source.xlower), side(source.xupper)
        self.lower, self.upper = (side(getattr(source, it, ())) for it in ("clower", "cupper"))
        self.terms = groups(source, getattr(source, "objgrps", ()))
        self.c = groups(source, getattr(source, "congrps", ()))
        self.hessian = source.H.toarray() if hasattr(source, "H") else None

    def f(self, x: Array) -> float:
        bend = 0.0 if self.hessian is None else 0.5 * x @ self.hessian @ x
        return float(self.terms(x).sum() + bend)

    def gradient(self, x: Array) -> Array:
        has_objective = len(getattr(self.source, "objgrps", ())) > 0 or self.hessian is not None
        return np.ravel(self.source.fgx(x[:, None])[1]) if has_objective else 0 * x

    def slopes(self, x: Array) -> Any:
        return self.source.cJx(x[:, None])[1].toarray()


@cache
def catalogue() -> list[dict[str, str]]:
    """The name, type and sizes of each problem. The first call also makes them importable."""
    package = importlib.util.find_spec("optiprofiler")
    if package is None or package.origin is None:
        raise SystemExit("optiprofiler is not installed; run benches/run")
    home = Path(package.origin).parent / "problem_libs" / "s2mpj"
    sys.path += [str(home / "src"), str(home / "src" / "python_problems")]
    return list(csv.DictReader((home / "probinfo_python.csv").read_text().splitlines()))


@cache
def load(name: str) -> Cutest:
    catalogue()
    problem = Cutest(name)
    x = np.clip(problem.start + 0.01, problem.low, problem.high)
    if len(problem.lower) > 0:
        assert np.allclose(problem.c(x), np.ravel(problem.source.cx(x)), equal_nan=True), name
    if len(problem.terms(x)) > 0:
        assert np.allclose(problem.f(x), problem.source.fx(x), equal_nan=True), name
    return problem
