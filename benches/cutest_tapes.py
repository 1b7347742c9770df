"""CUTEst's equations and fits, recorded as tapes that cutest_tapes.c plays.

S2MPJ's own code takes milliseconds a call, which would make a comparison last hours.
"""

import ctypes
import importlib
from collections.abc import Callable
from functools import partial, partialmethod
from typing import Any
from unittest.mock import patch

import numpy as np
from cutest import Array, catalogue, entry, side
from scipy.sparse import csr_array

#: The operations, in the order of their codes.
CONSTANT, VARIABLE = 0, 1
BINARY = ["add", "sub", "mul", "truediv", "pow"]
UNARY = ["exp", "log", "sin", "cos", "tan", "sqrt", "arctan", "tanh", "__abs__", "cosh", "sinh"]
Operation = tuple[int, int, int, float]


def unwrapped(value: Any) -> Any:
    return unwrapped(value.item()) if isinstance(value, np.ndarray) else value


class Traced:
    """A number that appends to its row's tape whatever is done with it."""

    def __init__(self, row: list[Operation], operation: Operation) -> None:
        self.row, self.place = row, len(row)
        row.append(operation)

    def combine(self, code: int, is_reversed: bool, other: Any) -> Any:
        if isinstance(other, np.ndarray) and other.size > 1:
            return NotImplemented
        other = unwrapped(other)
        if not isinstance(other, Traced):
            other = Traced(self.row, (CONSTANT, 0, 0, float(other)))
        left, right = (other, self) if is_reversed else (self, other)
        return Traced(self.row, (code, left.place, right.place, 0))

    def apply(self, code: int) -> "Traced":
        return Traced(self.row, (code, self.place, 0, 0))

    def __neg__(self) -> Any:
        return self.combine(2 + BINARY.index("mul"), False, -1)

    def __pos__(self) -> "Traced":
        return self

    def __bool__(self) -> bool:
        raise TypeError("a function with branches has no tape")


for number, name in enumerate(BINARY, 2):
    setattr(Traced, f"__{name}__", partialmethod(Traced.combine, number, False))
    setattr(Traced, f"__r{name}__", partialmethod(Traced.combine, number, True))
for number, name in enumerate(UNARY, 2 + len(BINARY)):
    setattr(Traced, name, partialmethod(Traced.apply, number))


def record(source: Any, linear: Any, group: int, weight: float) -> list[Operation]:
    row: list[Operation] = []

    def variable(j: int) -> Any:
        return Traced(row, (VARIABLE, int(j), 0, 0))

    def number(table: str, default: float) -> float:
        return float(np.ravel(entry(source, table, group) or default)[0])

    total: Any = Traced(row, (CONSTANT, 0, 0, -number("gconst", 0)))
    if group < linear.shape[0]:
        for k in range(linear.indptr[group], linear.indptr[group + 1]):
            total += variable(linear.indices[k]) * linear.data[k]
    members, weights = entry(source, "grelt", group), entry(source, "grelw", group)
    for place, member in enumerate(() if members is None else members):
        own = np.array([[variable(j)] for j in source.elvar[member]])
        value = unwrapped(getattr(source, source.elftype[member])(source, 1, own, member))
        total += value * (1.0 if weights is None else float(weights[place]))
    if entry(source, "grftype", group) not in (None, "TRIVIAL"):
        total = unwrapped(getattr(source, source.grftype[group])(source, 1, total, group))
    assert (total * (weight / number("gscale", 1))).place == len(row) - 1
    return row


def as_equations(source: Any) -> Array:
    """Makes the groups that a sum of squares squares its equations, and returns their weights."""
    if getattr(source, "m", 0):
        return np.ones(source.m)
    squares = [
        getattr(source, source.grftype[i])(source, 1, 1.0, i) / (entry(source, "gscale", i) or 1)
        for i in source.objgrps
    ]
    source.congrps, source.m = source.objgrps, len(squares)
    source.grftype, source.gscale, source.conderlvl = [], [], [2]
    return np.sqrt(squares).ravel()


class Tape:
    """The residual of `NAME` or `NAME:size`. Only the second has a sparse Jacobian."""

    def __init__(self, label: str, library: ctypes.CDLL) -> None:
        catalogue()
        name, *size = label.split(":")
        module = importlib.import_module(name)
        source = getattr(module, name)(*map(int, size))
        source.getglobs()
        weights = as_equations(source)
        linear = csr_array(getattr(source, "A", (1, 1)))
        with (
            patch("numpy.zeros", partial(np.full, fill_value=0.0, dtype=object)),
            patch.object(module, "to_scalar", unwrapped),
        ):
            pairs = zip(source.congrps, weights, strict=True)
            rows = [record(source, linear, int(group), weight) for group, weight in pairs]
        self.low, self.high = side(source.xlower), side(source.xupper)
        self.start: Array = np.clip(np.ravel(source.x0), self.low, self.high)
        self.shape, self.is_sparse = (len(rows), self.start.size), bool(size)
        self.play: Callable[..., None] = library.play
        self.tape = np.array([operation for row in rows for operation in row], dtype=float)
        self.starts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
        self.work, self.slopes = np.empty((len(self.tape), 3)), np.empty(len(self.tape))
        self.inputs = np.flatnonzero(self.tape[:, 0] == VARIABLE)
        self.entries = (
            np.searchsorted(self.starts, self.inputs, side="right") - 1,
            self.tape[self.inputs, 1].astype(int),
        )
        x = np.clip(self.start + 0.01, self.low, self.high)
        assert np.allclose(self.values(x), weights * np.ravel(source.cx(x)), equal_nan=True), label

    def values(self, x: Array, with_slopes: bool = False) -> Array:
        values = np.empty(self.shape[0])
        arrays = (self.starts, np.ascontiguousarray(x, float), self.work, values)
        slopes = self.slopes.ctypes if with_slopes else None
        self.play(
            self.tape.ctypes, ctypes.c_int64(values.size), *(a.ctypes for a in arrays), slopes
        )
        return values

    def jacobian(self, x: Array) -> Any:
        self.values(x, with_slopes=True)
        if self.is_sparse:
            return csr_array((self.slopes[self.inputs], self.entries), self.shape)
        matrix = np.zeros(self.shape)
        np.add.at(matrix, self.entries, self.slopes[self.inputs])
        return matrix
