"""What happens after each iteration: the history, the line of progress, and the callback."""

import inspect
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ._result import History

if TYPE_CHECKING:
    from ._solver import Solver

#: Often enough to look alive, and seldom enough for a notebook's channel.
SECONDS_BETWEEN_LINES = 0.2
#: A line that wraps cannot be overwritten.
LINE_WIDTH = 79


def wants_result(callback: Callable[..., Any]) -> bool:
    """SciPy's rule: the name of the one parameter decides."""
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # Some built-in functions have no signature.
        return False


class Watcher:
    def __init__(self, callback: Callable[..., Any] | None, history: bool, progress: bool) -> None:
        if callback is not None and not callable(callback):
            raise TypeError(f"callback is a {type(callback).__name__}; pass a function")
        self._callback, self._keeps_history, self._shows_progress = callback, history, progress
        self._wants_result = callback is not None and wants_result(callback)
        self.begin()

    def begin(self) -> None:
        self._rows: list[tuple[float, float]] = []
        self._shown_at = -np.inf

    def after_iteration(self, solver: "Solver") -> None:
        self._record(solver)
        if self._shows_progress and time.monotonic() - self._shown_at >= SECONDS_BETWEEN_LINES:
            self._show(solver, end="")
        try:
            if self._callback is not None and self._wants_result:
                self._callback(intermediate_result=solver.result())
            elif self._callback is not None:
                self._callback(solver.iterate())
        except StopIteration:
            solver.cancel()

    def at_end(self, solver: "Solver") -> None:
        self._record(solver)
        if self._shows_progress:
            self._show(solver, end="\n")

    def history(self) -> History | None:
        return History(*np.reshape(self._rows, (-1, 2)).T) if self._keeps_history else None

    def _record(self, solver: "Solver") -> None:
        if self._keeps_history:
            row = solver.get("evaluations"), solver.get("objective")
            if self._rows[-1:] != [row]:
                self._rows.append(row)

    def _show(self, solver: "Solver", end: str) -> None:
        """Terminals and notebooks both return to the start of the line at a carriage return."""
        self._shown_at = time.monotonic()
        line = (
            f"iteration {solver.get('iterations'):.0f}: objective {solver.get('objective'):.10g}, "
            f"{solver.get('evaluations'):.0f} evaluations, {solver.get('seconds'):.1f} s"
        )
        print(f"\r{line:<{LINE_WIDTH}}", end=end, file=sys.stdout, flush=True)
