"""Black boxes made from CUTEst's problems: exact, noisy, rounded, or with an undefined region."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from cutest import Array, load

OBJECTIVES: dict[str, Callable[[Array], float]] = {
    "least_squares": lambda rows: float(0.5 * rows @ rows),
    "sum_abs": lambda rows: float(np.abs(rows).sum()),
    "max_abs": lambda rows: float(np.abs(rows).max()),
    "minimax": lambda rows: float(rows.max()),
    "minimize": lambda rows: float(rows[0]),
}
NOISES = {"random": 1e-3, "fixed": 1e-3, "rounded": 1e-6}


class SpentError(Exception):
    """Ends a run that has used its budget."""


@dataclass
class Case:
    """`kind` names the objective of the rows, and the library's function for it."""

    name: str
    kind: str
    rows: Callable[[Array], Array]
    start: Array
    low: Array
    high: Array
    flaw: str = ""
    noise: float = 0.0
    is_defined: Callable[[Array], bool] = lambda _: True

    def scale(self) -> Array:
        return np.minimum(np.where(self.start == 0, 1, np.abs(self.start)), self.high - self.low)

    def as_objective(self) -> "Case":
        objective = OBJECTIVES[self.kind]
        return replace(self, kind="minimize", rows=lambda x: np.array([objective(self.rows(x))]))

    def with_noise(self, flaw: str) -> "Case":
        return replace(self, flaw=flaw, noise=NOISES[flaw])

    def with_edge(self, answer: Array, index: int) -> "Case":
        """The edge passes through the answer or cuts it off, and is flat or curved, in turn."""
        way = (self.start - answer) / self.scale()
        length = np.linalg.norm(way)
        normal = np.random.default_rng(index).normal(size=len(way))
        normal *= np.sign(normal @ way) / np.linalg.norm(normal)
        normal = (normal + 0.5 * way / length) / length
        point = answer + 0.2 * (index % 2) * (self.start - answer)
        bend = 0.2 * (index // 2 % 2) / length**2

        def is_defined(x: Array) -> bool:
            offset = (x - point) / self.scale()
            return bool(normal @ offset - bend * offset @ offset >= -1e-12)

        return replace(self, flaw="edge", is_defined=is_defined)


@dataclass
class Run:
    """One solver's calls. `history` has the exact objective at the point that looked best."""

    case: Case
    budget: int
    history: list[float] = field(default_factory=list)
    seen: float = np.inf
    exact: float = np.inf

    def __post_init__(self) -> None:
        self.best = self.case.start
        self.random = np.random.default_rng(1)

    def rows(self, x: Array) -> Array:
        if len(self.history) == self.budget:
            raise SpentError
        case, objective = self.case, OBJECTIVES[self.case.kind]
        x = np.clip(x, case.low, case.high)
        rows = exact = case.rows(x) * (1 if case.is_defined(x) else np.nan)
        if case.flaw == "rounded":
            rows = np.array([float(f"{row:.5e}") for row in exact])
        elif case.noise > 0:
            is_fixed = case.flaw == "fixed"
            random = np.random.default_rng(zlib.crc32(x.tobytes())) if is_fixed else self.random
            rows = exact * (1 + case.noise * random.uniform(-1, 1, len(exact)))
        if objective(rows) < self.seen:
            self.seen, self.exact, self.best = objective(rows), objective(exact), x
        self.history.append(self.exact)
        return rows

    def after(self, count: int) -> float:
        return self.history[:count][-1]


def from_cutest(name: str, form: str, kind: str, penalty: float = 0.0) -> Case:
    """The rows are f, the equations, the pieces under an epigraph, or f and f + penalty c."""
    problem = load(name)
    start = np.clip(problem.start, problem.low, problem.high)
    is_free = problem.low < problem.high
    if form == "epigraph":
        start[-1], is_free[-1] = 0, False
    has_upper, has_lower = np.isfinite(problem.upper), np.isfinite(problem.lower)

    def rows(free: Array) -> Array:
        x = start.copy()
        x[is_free] = free
        if form == "objective":
            return np.array([problem.f(x)])
        c = problem.c(x)
        if form == "equations":
            return c - problem.lower
        excesses = np.concatenate([(c - problem.upper)[has_upper], (problem.lower - c)[has_lower]])
        return excesses if form == "epigraph" else problem.f(x) + penalty * np.append(excesses, 0)

    def guarded(x: Array) -> Array:
        try:
            return rows(x)
        except (ArithmeticError, ValueError):
            return np.nan * rows(start[is_free])

    return Case(name, kind, guarded, start[is_free], problem.low[is_free], problem.high[is_free])
