"""How often `starts` finds a planted answer from a start of all ones: `starts.py [FIRST COUNT]`."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import nonsmooth

Curve = Callable[..., Any]
ROWS = 100


class Family(NamedTuple):
    model: Curve
    #: The data lie in [0, span], and each parameter is planted within its range.
    span: float
    ranges: list[tuple[float, float]]
    bounds: tuple[list[float], list[float]]


FAMILIES = {
    "sinusoid": Family(
        lambda t, a, w, phase, c: a * np.sin(w * t + phase) + c,
        10,
        [(0.5, 5), (0.5, 8), (-3, 3), (-3, 3)],
        ([0, 0, -4, -10], [10, 10, 4, 10]),
    ),
    "narrow peak": Family(
        lambda t, a, centre, width, c: a * np.exp(-0.5 * ((t - centre) / width) ** 2) + c,
        100,
        [(2, 50), (10, 90), (1, 3), (-2, 5)],
        ([0, 0, 0.1, -10], [100, 100, 50, 10]),
    ),
    "logistic curve": Family(
        lambda t, top, rate, middle: top / (1 + np.exp(-rate * (t - middle))),
        200,
        [(10, 5000), (0.05, 0.5), (40, 160)],
        ([0, 0, 0], [1e4, 5, 200]),
    ),
    "growing exponential": Family(
        lambda t, a, rate, c: a * np.exp(rate * t) + c,
        100,
        [(0.1, 20), (0.01, 0.08), (-20, 20)],
        ([0, 0, -100], [100, 2, 100]),
    ),
}


def trial(family: Family, seed: int, is_bounded: bool, starts: int) -> tuple[bool, int]:
    """Whether the fit is as good as the planted curve, and the evaluations that it took."""
    random = np.random.default_rng(seed)
    t = np.linspace(0, family.span, ROWS)
    planted = family.model(t, *random.uniform(*np.transpose(family.ranges)))
    y = planted + 0.02 * np.ptp(planted) * random.normal(size=ROWS)
    with np.errstate(all="ignore"):
        result = nonsmooth.least_squares(
            lambda p: family.model(t, *p) - y,
            np.ones(len(family.ranges)),
            bounds=family.bounds if is_bounded else None,
            starts=starts,
        )
        misfit = family.model(t, *result.x) - y
    return misfit @ misfit <= (planted - y) @ (planted - y), result.evaluations


def main() -> None:
    first, count = map(int, sys.argv[1:] or (1_000_000, 100))
    print(f"""## Several starts

Fits by differences to {ROWS} noisy points, from a start of all ones, {count} of each kind from
seeds that were not tuned on. A fit is found if it is at least as good as the planted curve.
""")
    print("| Family | Bounds | Found with 1 start | With 30 | Evaluations with 30 (median) |")
    print("|---|---|---|---|---|")
    for name, family in FAMILIES.items():
        for is_bounded in (False, True):
            one, thirty = (
                np.array([trial(family, first + k, is_bounded, starts) for k in range(count)])
                for starts in (1, 30)
            )
            cells = f"{one[:, 0].mean():.0%} | {thirty[:, 0].mean():.0%}"
            bounds = "yes" if is_bounded else "no"
            print(f"| {name} | {bounds} | {cells} | {np.median(thirty[:, 1]):,.0f} |", flush=True)


if __name__ == "__main__":
    main()
