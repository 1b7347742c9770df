"""Draws the papers' pictures from the CSV files that `make -C examples-c papers` writes.

Usage: papers.py [FOLDER OF CSV FILES]. The pictures are written beside this script.
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from style import COLOURS, HERE, STYLES, legend_below, panels, save

DATA = Path(sys.argv[1]) if len(sys.argv) > 1 else HERE.parents[1] / "examples-c/build/results"

Row = dict[str, str]
Rows = list[Row]


def read(name: str, **wanted: str) -> Rows:
    """The rows of one file whose columns have these values."""
    path = DATA / f"{name}.csv"
    if not path.exists():
        sys.exit(f"{path} is missing; run `make -C examples-c papers` first")
    with path.open(newline="") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def grouped(rows: Rows, *columns: str) -> dict[str, Rows]:
    groups: dict[str, Rows] = defaultdict(list)
    for row in rows:
        groups[" ".join(row[name] for name in columns)].append(row)
    return groups


def column(rows: Rows, name: str) -> NDArray[np.float64]:
    return np.array([float(row[name]) for row in rows])


def profile(axes: Axes, costs: dict[str, list[float]], start: float, end: float) -> None:
    """For each solver, the share of its costs that are at most x."""
    for style, (name, values) in zip(STYLES, costs.items(), strict=False):
        x = np.unique(np.clip([start, *values, end], start, end))
        axes.step(
            x, [np.mean(np.array(values) <= at) for at in x], where="post", label=name, **style
        )
    axes.set(xscale="log", xlim=(start, end), ylim=(0, 1.03), ylabel="share of problems solved")


def performance_profile(axes: Axes, rows: Rows, measure: str) -> None:
    """The profile of Dolan and Moré (2002). A run that misses its problem has infinite cost."""
    ratios: dict[str, list[float]] = defaultdict(list)
    for runs in grouped([row for row in rows if row["best"] != "nan"], "n", "problem").values():
        costs = np.where(
            column(runs, "solved") > 0, np.maximum(column(runs, measure), 1e-3), np.inf
        )
        for run, cost in zip(runs, costs, strict=True):
            ratios[run["method"]].append(cost / costs.min() if np.isfinite(cost) else np.inf)
    profile(axes, dict(sorted(ratios.items(), key=lambda item: item[0].lower())), 1, 1000)
    axes.set_xlabel(f"{measure} over the least")


def designs() -> None:
    degrees = grouped(read("chen", experiment="figure 1"), "t")
    figure, (sphere, *fewest) = panels(
        "A spherical design, and how looser weights allow fewer points", 2, len(degrees) // 2 + 1
    )
    points = read("designs", t="24")
    x, y, z, weight = (column(points, name) for name in ("x", "y", "z", "weight"))
    front = y > 0
    sphere.add_patch(Circle((0, 0), 1, fill=False, color="0.55"))
    sphere.scatter(x[~front], z[~front], s=4, color="0.75")
    sphere.scatter(
        x[front], z[front], s=12 * (weight[front] / weight.mean()) ** 4, color=COLOURS[0]
    )
    sphere.set(aspect="equal", xlabel="x", ylabel="z", title="t = 24, N = 305; heavier is larger")
    for panel, (t, runs) in zip(fewest, degrees.items(), strict=False):
        for k, (preset, rows) in enumerate(grouped(runs, "variant").items()):
            marker = {"marker": "ox"[k], "fillstyle": "none", **STYLES[k]}
            panel.plot(column(rows, "epsilon"), column(rows, "points"), label=preset, **marker)
        panel.set(
            xlabel="epsilon", ylabel="fewest points found", title=f"degree t = {t} (Figure 1)"
        )
        panel.yaxis.set_major_locator(MaxNLocator(integer=True))
        panel.legend(frameon=False)
    save(figure, "designs")


def dvi() -> None:
    figure, axes = panels("Trajectories converge as the time step h shrinks (Figure 2)", 3)
    for style, (h, rows) in zip(
        STYLES, grouped(read("dvi", preset="default"), "h").items(), strict=False
    ):
        for panel, name, label in zip(
            axes, ("x1", "x2", "norm_y"), ("x1", "x2", "|y|"), strict=True
        ):
            panel.plot(
                column(rows, "time"),
                column(rows, name),
                label=f"h = 1/{1 / float(h):.0f}",
                linewidth=1,
                **style,
            )
            panel.set(xlabel="time", ylabel=label)
    legend_below(figure, axes[0])
    save(figure, "dvi")


def wang() -> None:
    figure, axes = panels("Our iteration counts against the printed ones", 2)
    for panel, preset in zip(axes, ("paper", "default"), strict=True):
        panel.axline((0, 0), slope=1, color="0.75", linewidth=1, zorder=0)
        for marker, colour, (table, rows) in zip(
            "os^+xD",
            COLOURS[:6],
            grouped(read("wang", preset=preset), "table").items(),
            strict=True,
        ):
            look: dict[str, Any] = {
                "marker": marker,
                "color": colour,
                "fillstyle": "none",
                "linestyle": "",
                "markersize": 5,
            }
            panel.plot(
                column(rows, "printed"), column(rows, "iterations"), label=f"Table {table}", **look
            )
        panel.set(xlabel="iterations printed", ylabel="our iterations", title=preset)
    legend_below(figure, axes[0])
    save(figure, "wang")


def more_wild() -> None:
    figure, (gains, data, speed) = panels(
        "The printed direct search, with smoothing and without", 3
    )
    rows = read("more_wild", figure="1", comparison="paper")
    gains.bar(column(rows, "x"), column(rows, "y"), color=COLOURS[0])
    gains.set_yscale("symlog", linthresh=1e-3)
    gains.set(xlabel="problem", ylabel="fall in f from smoothing", title="final values (Figure 1)")
    for panel, number, label, tau in (
        (data, "2", "evaluations / (n + 1)", "1e-7"),
        (speed, "3", "evaluations over the least", "1e-4"),
    ):
        curves = grouped(read("more_wild", figure=number, comparison="paper"), "solver")
        end = max(2, *(column(rows, "x").max() for rows in curves.values()))
        for style, (name, rows) in zip(STYLES, curves.items(), strict=False):
            x, y = column(rows, "x"), column(rows, "y")
            panel.step([*x, end], [*y, y[-1]], where="post", label=name, **style)
        panel.set(
            xlabel=label,
            ylabel="share of problems solved",
            ylim=(0, 1),
            title=f"solved to {tau} (Figure {number})",
        )
    legend_below(figure, data)
    save(figure, "more_wild")


def budgets_needed(runs: Iterable[Rows], tau: float) -> list[float]:
    """For each run, the evaluations over n + 1 that closed all but tau of the first gap."""
    needed = []
    for rows in runs:
        gap = column(rows, "least") - column(rows, "f_best")
        reached = column(rows, "evaluation")[gap <= tau * gap[0]]
        needed.append(reached.min(initial=np.inf) / (float(rows[0]["n"]) + 1))
    return needed


def more_wild_profiles() -> None:
    figure, axes = panels(
        "Share of 53 l1 problems that the direct search solves within a budget", 2
    )
    solvers = grouped(read("more_wild_history"), "solver")
    shown = ["default", "default from a smoothing", "default from the objective", "paper"]
    for panel, tau in zip(axes, ("1e-3", "1e-7"), strict=True):
        costs = {
            name: budgets_needed(grouped(solvers[name], "problem").values(), float(tau))
            for name in shown
        }
        profile(panel, costs, 1, 500)
        panel.set(xlabel="evaluations / (n + 1)", title=f"53 l1 problems, to {tau}")
    legend_below(figure, axes[0], 2)
    save(figure, "more_wild_profiles")


def woldu() -> None:
    figure, axes = panels("Performance profiles of the scaled conjugate gradient method", 3)
    for panel, measure in zip(axes, ("iterations", "evaluations", "seconds"), strict=True):
        performance_profile(panel, read("woldu"), measure)
    legend_below(figure, axes[0])
    save(figure, "woldu")


def akbari() -> None:
    figure, axes = panels("Performance profiles of the subgradient trust region", 2, 2)
    for k, panel in enumerate(axes):
        rows = grouped(read("akbari"), "class")[str(k % 2 + 1)]
        performance_profile(panel, rows, "evaluations" if k < 2 else "subproblems")
        panel.set_title(f"problems {'11 to 20' if k % 2 else '1 to 10'} (Figure {k + 1})")
    legend_below(figure, axes[0])
    save(figure, "akbari")


def histories() -> None:
    figure, axes = panels("How the subgradient trust regions converge on three problems", 3)
    for panel, problem in zip(axes, ("1", "4", "18"), strict=True):
        runs = grouped(read("akbari_history", n="100", problem=problem), "method")
        for style, name in zip(STYLES, sorted(runs, key=str.lower), strict=False):
            gap = np.maximum(column(runs[name], "f") - column(runs[name], "best"), 1e-9)
            panel.loglog(
                column(runs[name], "evaluations"), gap, drawstyle="steps-post", label=name, **style
            )
        panel.set(
            xlabel="evaluations", ylabel="f above its minimum", title=f"problem {problem}, n = 100"
        )
    legend_below(figure, axes[0])
    save(figure, "histories")


PICTURES: list[Callable[[], None]] = [
    designs,
    dvi,
    wang,
    more_wild,
    more_wild_profiles,
    woldu,
    akbari,
    histories,
]

if __name__ == "__main__":
    for draw in PICTURES:
        draw()
