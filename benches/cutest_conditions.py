"""The optimality conditions of CUTEst's small nonlinear programmes, as complementarity problems.

Evaluating a programme is slow, so each is traced once, differentiated twice, and compiled.
"""

import ctypes
import math
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from cutest import Array, Cutest, catalogue, load

MOST_UNKNOWNS = 60
MOST_STATEMENTS = 20_000


class Traced:
    """A value that is computed by a line of C."""

    lines: list[str] = []  # noqa: RUF012

    def __init__(self, code: str, partials: Callable[[], list[tuple[Any, Any]]] = list) -> None:
        if len(self.lines) > MOST_STATEMENTS:
            raise OverflowError("the programme is too long")
        self.name, self.partials = f"t{len(self.lines)}", partials
        self.lines.append(f"double {self.name} = {code};")

    @cached_property
    def gradient(self) -> dict[int, Any]:
        total: dict[int, Any] = {}
        for argument, slope in self.partials():
            for j, entry in gradient(argument).items():
                total[j] = total.get(j, 0.0) + slope * entry
        return total

    def __add__(self, other: Any) -> Any:
        if is_constant(other, 0):
            return self
        return Traced(f"{self.name} + {code(other)}", lambda: [(self, 1.0), (other, 1.0)])

    def __mul__(self, other: Any) -> Any:
        if is_constant(other, 0) or is_constant(other, 1):
            return self if other else 0.0
        return Traced(f"{self.name} * {code(other)}", lambda: [(self, other), (other, self)])

    def __pow__(self, power: Any) -> Any:
        if isinstance(power, Traced):
            return (power * self.log()).exp()
        if power in (0, 1):
            return self if power else 1.0
        return self.apply(f"pow({self.name}, {code(power)})", lambda: power * self ** (power - 1))

    __radd__, __rmul__ = __add__, __mul__

    def __rpow__(self, base: float) -> Any:
        return (self * math.log(base)).exp()

    def __neg__(self) -> Any:
        return self * -1.0

    def __pos__(self) -> Any:
        return self

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * other**-1.0

    def __rtruediv__(self, other: Any) -> Any:
        return self**-1.0 * other

    def apply(self, call: str, slope: Callable[[], Any]) -> "Traced":
        return Traced(call, lambda: [(self, slope())])

    def exp(self) -> "Traced":
        return self.apply(f"exp({self.name})", self.exp)

    def log(self) -> "Traced":
        return self.apply(f"log({self.name})", lambda: 1 / self)

    def sin(self) -> "Traced":
        return self.apply(f"sin({self.name})", self.cos)

    def cos(self) -> "Traced":
        return self.apply(f"cos({self.name})", lambda: -self.sin())

    def sqrt(self) -> Any:
        return self**0.5


def is_constant(value: Any, constant: float) -> bool:
    return not isinstance(value, Traced) and bool(value == constant)


def code(value: Any) -> str:
    return value.name if isinstance(value, Traced) else f"({float(value)!r})"


def gradient(value: Any) -> dict[int, Any]:
    return value.gradient if isinstance(value, Traced) else {}


def unknown(j: int) -> Traced:
    value = Traced(f"x[{j}]")
    value.gradient = {j: 1.0}
    return value


def trace(p: Cutest) -> tuple[Any, Any]:
    """The objective and the constraints, as lines of C."""
    Traced.lines.clear()
    x = np.array([unknown(j) for j in range(p.start.size)])
    with (
        mock.patch("numpy.zeros", lambda shape: np.full(shape, 0.0, object)),
        mock.patch.object(sys.modules[p.source.__module__], "to_scalar", lambda a: np.ravel(a)[0]),
    ):
        bend = 0.0 if p.hessian is None else 0.5 * x @ p.hessian @ x
        return p.terms(x).sum() + bend, p.c(x)


def compile_conditions(p: Cutest, stem: Path) -> None:
    """Writes a library with F and its Jacobian, and a file with the bounds and the start."""
    lagrangian, rows = trace(p)
    lower, constraints = list(p.low), []
    for row, low, high in zip(rows, p.lower, p.upper, strict=True):
        for sign, side in [(1, low)] if low == high else [(1, low), (-1, high)]:
            if np.isfinite(side):
                constraints.append(sign * (row - side))
                lagrangian -= unknown(len(lower)) * constraints[-1]
                lower.append(-np.inf if low == high else 0)
    values = [gradient(lagrangian).get(j, 0.0) for j in range(p.start.size)] + constraints
    first = Traced.lines + [f"out[{i}] = {code(f)};" for i, f in enumerate(values)]
    entries = [
        (i * len(values) + j, d) for i, f in enumerate(values) for j, d in gradient(f).items()
    ]
    second = Traced.lines + [f"out[{slot}] = {code(d)};" for slot, d in entries]
    source = "#include <math.h>\n" + "".join(
        f"void {function}(const double *x, double *out) {{ {' '.join(lines)} }}\n"
        for function, lines in (("values", first), ("jacobian", second))
    )
    command = ["cc", "-shared", "-fPIC", "-xc", "-", "-lm", "-o", f"{stem}.so"]
    subprocess.run(command, input=source, text=True, check=True, capture_output=True)
    upper = np.r_[p.high, np.full(len(constraints), np.inf)]
    np.savez(stem, bounds=np.array([lower, upper]), start=p.start.astype(float))


@dataclass
class Conditions:
    name: str
    library: ctypes.CDLL
    bounds: Array
    start: Array

    def call(self, function: Any, x: Array, out: Array) -> Array:
        function(x.tobytes(), ctypes.c_void_p(out.ctypes.data))
        return out

    def values(self, x: Array) -> Array:
        return self.call(self.library.values, x, np.zeros(x.size))

    def jacobian(self, x: Array) -> Array:
        return self.call(self.library.jacobian, x, np.zeros((x.size, x.size)))

    def residual(self, x: Array) -> float:
        return float(abs(np.clip(self.values(x), x - self.bounds[1], x - self.bounds[0])).max())

    def starts(self) -> list[Array]:
        """The standard start with multipliers of 0 and of 1, and two perturbations of it."""
        multipliers = np.ones(self.bounds.shape[1] - self.start.size)
        zero, one = np.r_[self.start, 0 * multipliers], np.r_[self.start, multipliers]
        noise = np.random.default_rng(list(self.name.encode())).uniform(-1, 1, (2, zero.size))
        moved = zero + np.array([[0.1], [1.0]]) * noise * np.maximum(abs(zero), 1)
        return [np.clip(x, *self.bounds) for x in (zero, one, *moved)]


def all_conditions(cache: Path) -> Iterator[Conditions]:
    """Every small programme with constraints and an objective, but those that cannot be traced."""
    sys.setrecursionlimit(MOST_STATEMENTS)
    cache.mkdir(parents=True, exist_ok=True)
    for row in catalogue():
        name, stem = row["problem_name"], cache / row["problem_name"]
        if row["ptype"] not in ("l", "n") or row["isfeasibility"] != "0":
            continue
        if int(row["dim"]) + int(row["mcon"]) > MOST_UNKNOWNS:
            continue
        if not any(stem.with_suffix(suffix).exists() for suffix in (".npz", ".skipped")):
            try:
                compile_conditions(load(name), stem)
            except (TypeError, ValueError, AttributeError, OverflowError, AssertionError) as error:
                stem.with_suffix(".skipped").write_text(repr(error))
        if stem.with_suffix(".npz").exists():
            yield Conditions(name, ctypes.CDLL(f"{stem}.so"), **np.load(f"{stem}.npz"))
