"""Misuse is named in Python's words, and the user's own exceptions arrive unchanged."""

import copy
import re
import signal
from typing import Any

import numpy as np
import pytest
from scipy import optimize, sparse

import nonsmooth
from problems import START, Counted, rosenbrock


def never(x: Any) -> Any:
    raise AssertionError("it was called")


MISUSE: list[tuple[type[Exception], str, dict[str, Any]]] = [
    (ValueError, "the nearest is `tolerance`", {"tolerence": 1e-3}),
    (ValueError, "the nearest is `tolerance`", {"ftol": 1e-3}),
    (ValueError, "the nearest is `max_iterations`", {"maxiters": 5}),
    (ValueError, "`colour`; nonsmooth.describe()", {"colour": 5}),
    (ValueError, "the nearest keyword is `bounds`", {"bound": (0, 1)}),
    (ValueError, "`tolerance` is -1", {"tolerance": -1}),
    (TypeError, "`tolerance` is [1, 2]", {"tolerance": [1, 2]}),
    (ValueError, "method is 'trf'", {"method": "trf"}),
    (ValueError, "algorithm is 'newton'; pass one of 'auto'", {"algorithm": "newton"}),
    (ValueError, "as it stands with 'smoothing_filter'", {"algorithm": "fischer_burmeister"}),
    (TypeError, "fun is a int", {"fun": 3}),
    (TypeError, "fun is None", {"fun": None}),
    (TypeError, "the value of fun is None", {"fun": lambda x: None}),
    (TypeError, "the value of fun is complex", {"fun": lambda x: x + 0j}),
    (TypeError, "the value of fun has dtype <U1", {"fun": lambda x: "a"}),
    (TypeError, "the value of fun is not an array", {"fun": lambda x: [x, 1]}),
    (ValueError, "the value of fun has shape (2, 2)", {"fun": lambda x: np.outer(x, x)}),
    (ValueError, "fun has 3 entries; give 2", {"fun": lambda x: np.ones(2 + (x[0] != -1.2))}),
    (ValueError, "starting point", {"fun": lambda x: np.ma.masked_less(x, 0)}),
    (ValueError, "m is 0", {"fun": lambda x: []}),
    (ValueError, "jac has shape (4,); give (2, 2)", {"jac": lambda x: np.ones(4)}),
    (ValueError, "jac has shape (3, 2)", {"jac": lambda x: sparse.eye(3, 2)}),
    (TypeError, "Jacobian is complex", {"jac": lambda x: 1j * sparse.eye(2)}),
    (TypeError, "the value of jac is None", {"jac": lambda x: None}),
    (TypeError, "since jac is True", {"jac": True}),
    (TypeError, "jac is a ndarray", {"jac": np.eye(2)}),
    (
        ValueError,
        "of the Jacobian (counting from 0)",
        {"jac": lambda x: np.eye(2), "check_derivatives": 1},
    ),
    (ValueError, "jac_sparsity has shape (3, 3)", {"jac_sparsity": np.eye(3)}),
    (TypeError, "x0 is complex", {"x0": [1j, 0]}),
    (ValueError, "x0 is empty", {"x0": []}),
    (ValueError, "x0 has shape (2, 2)", {"x0": np.eye(2)}),
    (ValueError, "x0[1] is NaN", {"fun": never, "x0": [0, np.nan], "bounds": (0, 1)}),
    (ValueError, "lower[1] = 2 is above upper[1] = 1", {"fun": never, "bounds": ([0, 2], 1)}),
    (ValueError, "bounds[1] has 3 entries", {"bounds": (0, [1, 2, 3])}),
    (ValueError, "bounds is not a pair", {"bounds": [(0, 1)] * 3}),
    (ValueError, "scale[0] is 0", {"x_scale": 0}),
    (TypeError, "callback is a int", {"callback": 3}),
    (ValueError, "loss is 'arctan'; pass one of", {"loss": "arctan"}),
    (ValueError, "a quantile lies in [0, 1]", {"quantile": 90}),
    (ValueError, "rows slice(None, None, 2)", {"loss": nonsmooth.Loss("abs", rows=np.s_[::2])}),
    (TypeError, "loss is <built-in function abs>", {"loss": abs}),
    (ValueError, "constraints[0]['type'] is 'less'", {"constraints": [{"type": "less"}]}),
    (ValueError, "A has shape (1, 3)", {"constraints": optimize.LinearConstraint([1, 2, 3])}),
    (TypeError, "constraints is a function", {"constraints": never}),
    (ValueError, "workers is 0", {"workers": 0}),
    (TypeError, "cannot be sent to a process", {"fun": lambda x: x, "workers": 2}),
    (ValueError, "with vectorized=True", {"fun": lambda x: x.T, "vectorized": True}),
    (TypeError, "undefined_on is 'error'", {"undefined_on": "error"}),
    (OSError, "missing-folder", {"journal": "missing-folder/run.csv"}),
]


@pytest.mark.parametrize(("error", "words", "given"), MISUSE, ids=[row[1] for row in MISUSE])
def test_misuse_is_named(error: type[Exception], words: str, given: dict[str, Any]) -> None:
    given = {"fun": rosenbrock, "x0": START, **given}
    with pytest.raises(error, match=re.escape(words)):
        nonsmooth.least_squares(**given)


def test_misuse_of_minimize_is_named() -> None:
    with pytest.raises(ValueError, match="fun has 2 entries; give 1"):
        nonsmooth.minimize(abs, [1, 1])
    with pytest.raises(ValueError, match="subgradient has 1 entries"):
        nonsmooth.minimize(np.sum, [1, 1], jac=np.sum)
    with pytest.raises(ValueError, match="a pair for each variable"):
        nonsmooth.minimize(np.sum, [1, 1], bounds=[(0, 1), (0, 1)])


@pytest.mark.parametrize("algorithm", ["smoothing_filter", "direct_search"])
@pytest.mark.parametrize("error", [ValueError("mine"), StopIteration(), KeyboardInterrupt()])
def test_an_exception_arrives_unchanged_and_no_call_follows(algorithm: str, error: Any) -> None:
    for k in range(1, 21):
        fun = Counted(lambda x: (x[:2] - [5, -5]) ** 3, k, error)
        with pytest.raises(type(error)) as caught:
            nonsmooth.least_squares(
                fun, [-1, 1, 1], None, ([-9, -9, 1], [9, 9, 1]), algorithm=algorithm
            )
        assert caught.value is error and len(fun.points) == k


def test_a_solver_goes_on_after_a_real_ctrl_c() -> None:
    def interrupted(x: Any) -> Any:
        if len(fun.points) == 9:
            signal.raise_signal(signal.SIGINT)
        return rosenbrock(x)

    fun = Counted(interrupted)
    solver = nonsmooth.Solver("least_squares", fun, START)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    signal.signal(signal.SIGINT, handler)
    assert solver.result().objective <= 12.1
    assert solver.solve().x.tolist() == nonsmooth.least_squares(rosenbrock, START).x.tolist()


def test_a_busy_closed_or_copied_solver_is_an_error() -> None:
    solver: nonsmooth.Solver
    solver = nonsmooth.Solver("least_squares", rosenbrock, START, callback=lambda x: solver.close())
    with pytest.raises(RuntimeError, match="busy"):
        solver.solve()
    with pytest.raises(RuntimeError, match="ask first"):
        solver.tell([0, 0])
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.deepcopy(solver)
    solver.close()
    solver.close()
    solver.cancel()
    for use in (solver.step, solver.result, solver.ask):
        with pytest.raises(RuntimeError, match="closed"):
            use()
