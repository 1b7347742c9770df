"""What the tests share. Worker processes import it too."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np

START = [-1.2, 1.0]


def rosenbrock(x: Any) -> Any:
    return np.array([10 * (x[1] - x[0] * x[0]), 1 - x[0]])


def slopes(x: Any) -> Any:
    return [[-20 * x[0], 10], [-1, 0]]


def failing(x: Any, how: str) -> Any:
    """Its root is exp(-3). Steps from 10 overshoot to below 0, where it fails."""
    if x[0] <= 0 and how == "dies":
        os._exit(1)
    if x[0] <= 0:
        raise ArithmeticError("mine")
    return np.log(x) + 3


class Counted:
    """Keeps each x that it gets, and raises `error` at call number `last`."""

    def __init__(
        self, fun: Callable[..., Any], last: int = 0, error: BaseException | None = None
    ) -> None:
        self.fun, self.last, self.error = fun, last, error
        self.points: list[Any] = []

    def __call__(self, x: Any) -> Any:
        self.points.append(x)
        if self.error is not None and len(self.points) == self.last:
            raise self.error
        return self.fun(x)
