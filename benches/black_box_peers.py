"""The peers without derivatives. Each works in the library's scales, and is told the noise."""

from collections.abc import Callable
from functools import partial

import cma
import dfols
import nlopt
import numpy as np
from black_box_cases import Run
from cutest import Array
from scipy.optimize import Bounds, least_squares, minimize

FIRST_STEP = 0.2


class Scaled:
    """A run in the variables x / scale."""

    def __init__(self, run: Run) -> None:
        case = run.case
        self.run, self.scale = run, case.scale()
        self.start, self.low, self.high = (
            x / self.scale for x in (case.start, case.low, case.high)
        )
        self.bounds, self.step = Bounds(self.low, self.high), max(case.noise, 2e-16) ** 0.5
        self.last: dict[bytes, Array] = {}

    def rows(self, u: Array) -> Array:
        """An undefined point gets a huge value, which these solvers take better than a NaN."""
        if u.tobytes() not in self.last:
            rows = np.nan_to_num(self.run.rows(u * self.scale), nan=1e30).clip(-1e30, 1e30)
            self.last = {u.tobytes(): rows}
        return self.last[u.tobytes()].copy()

    def f(self, u: Array) -> float:
        return float(self.rows(u)[0])

    def slopes(self, u: Array) -> Array:
        """Forward differences, turned back from a bound or an undefined point."""
        centre, columns = self.rows(u), []
        for j, axis in enumerate(np.eye(len(u))):
            step = self.step * max(1, abs(u[j]))
            step *= -1 if u[j] + step > self.high[j] else 1
            if (rows := self.rows(u + step * axis))[0] == 1e30:
                step, rows = -step, self.rows(u - step * axis)
            columns.append((rows - centre) / step)
        return np.array(columns).T


def by_cobyqa(it: Scaled) -> None:
    radii = {"initial_tr_radius": FIRST_STEP, "final_tr_radius": 1e-10}
    minimize(it.f, it.start, method="COBYQA", bounds=it.bounds, options=radii)


def by_nlopt(method: int, it: Scaled) -> None:
    solver = nlopt.opt(method, len(it.start))
    solver.set_min_objective(lambda u, _: it.f(u) if len(it.run.history) < it.run.budget else 1e30)
    solver.set_lower_bounds(it.low)
    solver.set_upper_bounds(it.high)
    solver.set_initial_step(FIRST_STEP)
    solver.set_maxeval(it.run.budget)
    solver.optimize(it.start)


def by_cma(it: Scaled) -> None:
    options: dict[str, object] = {
        "verbose": -9,
        "seed": 1,
        "tolfun": 0,
        "tolfunhist": 0,
        "tolx": 1e-14,
    }
    if np.isfinite([it.low, it.high]).any():
        options["bounds"] = [list(it.low), list(it.high)]
    it.f(it.start)
    cma.CMAEvolutionStrategy(it.start, FIRST_STEP, options).optimize(it.f)


def by_lbfgsb(it: Scaled) -> None:
    given = {"jac": lambda u: it.slopes(u)[0], "options": {"ftol": 0, "gtol": 0}}
    minimize(it.f, it.start, method="L-BFGS-B", bounds=it.bounds, **given)


def by_dfols(it: Scaled) -> None:
    bounds = (it.low.clip(-1e20), it.high.clip(max=1e20))
    limits = {"maxfun": it.run.budget, "rhobeg": FIRST_STEP, "rhoend": 1e-12}
    has_noise, exact = it.run.case.noise > 0, {"model.abs_tol": 1e-30}
    dfols.solve(
        it.rows, it.start, bounds=bounds, objfun_has_noise=has_noise, user_params=exact, **limits
    )


def by_trf(it: Scaled) -> None:
    least_squares(it.rows, it.start, it.slopes, it.bounds, ftol=None, xtol=1e-15, gtol=None)


def by_slsqp(it: Scaled) -> None:
    """On the epigraph: a level for each absolute value, or one for a maximum."""
    kind, n, first = it.run.case.kind, len(it.start), it.rows(it.start)
    signs = np.eye(len(first)) if kind == "minimax" else np.kron([[1], [-1]], np.eye(len(first)))
    cover = np.abs(signs) if kind == "sum_abs" else np.ones((len(signs), 1))
    levels = np.abs(first) if kind == "sum_abs" else (signs @ first).max(keepdims=True)
    free, cost = np.full(len(levels), np.inf), np.r_[np.zeros(n), np.ones(len(levels))]
    above = {
        "type": "ineq",
        "fun": lambda z: cover @ z[n:] - signs @ it.rows(z[:n]),
        "jac": lambda z: np.c_[-signs @ it.slopes(z[:n]), cover],
    }
    minimize(
        lambda z: cost @ z,
        np.r_[it.start, levels],
        jac=lambda _: cost,
        method="SLSQP",
        bounds=Bounds(np.r_[it.low, -free], np.r_[it.high, free]),
        constraints=above,
        options={"ftol": 1e-14, "maxiter": 200},
    )


def peers(kind: str) -> dict[str, Callable[[Scaled], None]]:
    if kind == "least_squares":
        return {"TRF": by_trf, "DFO-LS": by_dfols}
    if kind != "minimize":
        return {"SLSQP": by_slsqp}
    return {
        "BOBYQA": partial(by_nlopt, nlopt.LN_BOBYQA),
        "COBYQA": by_cobyqa,
        "CMA-ES": by_cma,
        "L-BFGS-B": by_lbfgsb,
        "Nelder-Mead": partial(by_nlopt, nlopt.LN_NELDERMEAD),
        "Subplex": partial(by_nlopt, nlopt.LN_SBPLX),
    }
