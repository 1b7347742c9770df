"""Draws the README's and each guide's picture from its own Python sample. It needs the package."""

import contextlib
import io
import tempfile
from typing import Any

import numpy as np
from style import HERE, STYLES, panels, save

import nonsmooth


def sample(page: str) -> dict[str, Any]:
    """The names that the sample defines."""
    text = (HERE.parent / "guides" / f"{page}.md").read_text(encoding="utf-8")
    names: dict[str, Any] = {}
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        exec(text.split("```python\n")[1].split("```")[0], names)
    return names


def readme() -> None:
    given = sample("../../README")
    t, y, line = given["t"], given["y"], given["broken_line"]
    figure, (axes,) = panels("A Huber fit finds the knot of a broken line, despite two outliers")
    axes.plot(t, y, "k.", label="data, with the knot at 16.5")
    fits = {"Huber": given["fit"], "least squares": nonsmooth.curve_fit(line, t, y, [0, 1, 20])}
    for style, (name, it) in zip(STYLES, fits.items(), strict=False):
        corners = np.array([t[0], it.x[2], t[-1]])
        axes.plot(corners, line(corners, *it.x), label=f"{name}: knot at {it.x[2]:.1f}", **style)
    axes.set(xlabel="t", ylabel="y")
    axes.legend(loc="upper center")
    save(figure, "readme")


def fit() -> None:
    given = sample("fit")
    t, y, decay = given["t"], given["y"], given["decay"]
    figure, (axes,) = panels("Three outliers pull least squares off a decay, but not a Huber fit")
    axes.plot(t, y, "k.", label="data, with b = 0.7")
    fits = {"Huber": given["fit"], "least squares": nonsmooth.curve_fit(decay, t, y)}
    for style, (name, it) in zip(STYLES, fits.items(), strict=False):
        label = f"{name}: b = {it.x[1]:.3f} ± {it.standard_errors[1]:.3f}"
        axes.plot(t, decay(t, *it.x), label=label, **style)
    axes.set(xlabel="t", ylabel="y")
    axes.legend()
    save(figure, "fit")


def minimax_filter() -> None:
    given = sample("filter")
    w, wanted, matrix = given["w"], given["wanted"], given["A"]
    figure, (axes,) = panels("The minimax filter's ripples are equal, and its worst error is least")
    designs = {"minimax": given["design"].x, "least squares": np.linalg.lstsq(matrix, wanted)[0]}
    gap = np.count_nonzero(wanted)
    for style, (name, x) in zip(STYLES, designs.items(), strict=False):
        errors = np.insert(matrix @ x - wanted, gap, np.nan)
        axes.plot(np.insert(w / np.pi, gap, np.nan), errors, label=name, **style)
    axes.set(xlabel="frequency / π", ylabel="response less the wanted one")
    axes.legend()
    save(figure, "filter")


def equilibrium() -> None:
    given, demands = sample("equilibrium"), np.linspace(0, 40, 161)
    figure, (axes,) = panels("Outputs have a kink wherever a firm enters or reaches its capacity")
    outputs = [
        nonsmooth.complementarity(given["marginal_loss"], [1, 1, 1], bounds=(0, 6), args=(it,)).x
        for it in demands
    ]
    for style, cost, output in zip(STYLES, given["cost"], np.transpose(outputs), strict=False):
        axes.plot(demands, output, label=f"unit cost {cost}", **style)
    axes.axvline(20, color="0.8", zorder=0)
    axes.set(xlabel="demand (20 in the sample)", ylabel="output")
    axes.legend()
    save(figure, "equilibrium")


def dual() -> None:
    given, bounds = sample("dual"), []
    figure, (axes,) = panels("The dual's bound rises to the cost of the linear relaxation")

    def watched(prices: Any) -> Any:
        bounds.append(-(answer := given["dual"](prices))[0])
        return answer

    nonsmooth.minimize(watched, 0 * given["cost"], jac=True, bounds=(0, None), primal=True)
    axes.axhline(given["cost"] @ given["cover"], label="rounded cover", **STYLES[1])
    axes.axhline(given["cost"] @ given["relaxed"], label="recovered relaxation", **STYLES[2])
    axes.plot(np.maximum.accumulate(bounds), label="best bound", **STYLES[0])
    axes.set(xlabel="evaluations", ylabel="cost")
    axes.legend()
    save(figure, "dual")


def simulation() -> None:
    given = sample("simulation")
    figure, (axes,) = panels("Spare workers cut the rounds of calls that a calibration takes")
    for style, workers in zip(STYLES, (1, 4, 16), strict=False):
        settings: dict[str, Any] = {"algorithm": "direct_search", "batch_size": workers}
        solver = nonsmooth.Solver("least_squares", None, [1, 1, 1, 1], m=30, **settings)
        best: list[float] = []
        while (batch := solver.ask_batch()) and min(best, default=1) > 1e-8:
            solver.tell_batch([given["simulate"](x) - given["measured"] for x in batch.x])
            best.append(max(solver.get("objective"), 1e-9))
        label = f"{workers} at a time"
        axes.semilogy(np.arange(len(best)) + 1, best, drawstyle="steps-post", label=label, **style)
    axes.set(xlabel="rounds of calls", ylabel="least misfit so far")
    axes.legend()
    save(figure, "simulation")


if __name__ == "__main__":
    for draw in (readme, fit, minimax_filter, equilibrium, dual, simulation):
        draw()
