"""Each call, with SciPy's habits and the inputs that its users have."""

import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse

import nonsmooth
from problems import START, Counted, rosenbrock, slopes


def test_a_result_has_scipy_s_names_prints_as_a_table_and_pickles() -> None:
    result = nonsmooth.least_squares(lambda x: [x[0] - 1, 2], 0, history=True)
    assert (result.success, result.status) == (True, nonsmooth.Status.OK)
    assert_allclose([result.cost, result.objective, *result.x], [2, 2, 1])
    assert_allclose(result.fun, [0, 2], atol=1e-7)
    assert (result.nfev, result.nit) == (result.evaluations, result.iterations)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert "objective: 2\n" in repr(result) and len(repr(result).splitlines()) < 10
    assert isinstance(nonsmooth.minimize(lambda x: abs(x), 1).fun, float)


@pytest.mark.parametrize("jac", [None, "2-point", slopes, True])
def test_no_call_is_wasted_and_x0_is_moved_into_the_bounds(jac: Any) -> None:
    fun = Counted((lambda x: (rosenbrock(x), slopes(x))) if jac is True else rosenbrock)
    result = nonsmooth.least_squares(fun, [-3, 1], jac, (-2, None))
    assert_allclose(result.x, [1, 1], atol=1e-7)
    assert len(fun.points) == result.evaluations
    assert_allclose(fun.points[0], [-2, 1])
    assert len({id(x) for x in fun.points}) == len(fun.points), "each x is a fresh array"


def test_functions_may_change_x_and_reuse_their_arrays() -> None:
    values, jacobian = np.empty(2), np.empty((2, 2))

    def untidy(x: Any) -> Any:
        values[:], jacobian[:] = rosenbrock(x), slopes(x)
        x[:] = np.nan
        return values, jacobian

    tidy = nonsmooth.least_squares(rosenbrock, START, slopes)
    assert nonsmooth.least_squares(untidy, START, jac=True).x.tolist() == tidy.x.tolist()

    def signs_in_place(x: Any) -> Any:
        return np.sign(x, out=x)

    result = nonsmooth.minimize(lambda x: abs(x).sum(), [3, -2], jac=signs_in_place)
    assert result.objective == abs(result.x).sum() < 1e-6


@pytest.mark.parametrize(
    "x0", [3, [3], (3.0,), np.array([3]), np.float32(3), pd.Series([3], index=["a"]), [[3]]]
)
def test_any_real_start_is_taken(x0: Any) -> None:
    data = pd.Series([1, 2, 6], dtype="Int64", index=[7, 8, 9])
    result = nonsmooth.least_squares(
        lambda x, y, shift: y - x[0] + shift, x0, args=(data,), kwargs={"shift": 1}
    )
    assert_allclose(result.x, [4])


@pytest.mark.parametrize(
    "bounds",
    [(-np.inf, [0.5, np.inf]), (None, [0.5, None]), optimize.Bounds(-9, [0.5, 9]), [-9, 0.5]],
)
def test_each_form_of_bounds(bounds: Any) -> None:
    result = nonsmooth.least_squares(rosenbrock, START, bounds=bounds)
    assert_allclose(result.x, [0.5, 0.25], atol=1e-6)


def test_complementarity_has_zero_below_unless_told() -> None:
    assert_allclose(nonsmooth.complementarity(lambda x: x + 1, [1, 1]).x, 0, atol=1e-7)
    free = nonsmooth.complementarity(lambda x: x + 1, [1, 1], bounds=([0, -np.inf], None))
    assert_allclose(free.x, [0, -1], atol=1e-7)


def test_the_direct_search_takes_a_function_that_has_a_subgradient() -> None:
    def both(x: Any) -> Any:
        return abs(x - 1).sum(), np.sign(x - 1)

    forms: Any = [(both, True), (lambda x: both(x)[0], lambda x: both(x)[1])]
    for fun, jac in forms:
        result = nonsmooth.minimize(fun, [3, 4], jac=jac, bounds=(2, 9), algorithm="direct_search")
        assert_allclose(result.x, [2, 2], atol=1e-6)


def test_callbacks_get_what_scipy_gives_and_can_stop() -> None:
    points: list[Any] = []
    result = nonsmooth.least_squares(rosenbrock, START, callback=points.append, history=True)
    assert len(points) == result.iterations and points[0].shape == (2,)
    assert result.history is not None
    assert result.history.objective[-1] == result.objective
    assert (np.diff(result.history.objective) <= 0).all()

    def third(intermediate_result: nonsmooth.Result) -> None:
        if intermediate_result.nit == 3:
            raise StopIteration

    result = nonsmooth.least_squares(rosenbrock, START, callback=third)
    assert (result.status, result.nit, result.success) == (nonsmooth.Status.STOPPED, 3, False)


def test_progress_and_the_log_go_to_python_s_own_output(capsys: Any) -> None:
    nonsmooth.least_squares(rosenbrock, START, progress=True)
    printed = capsys.readouterr().out
    assert printed.startswith("\riteration 1: objective") and printed.count("\n") == 1
    result = nonsmooth.least_squares(rosenbrock, START, verbose=2, maxiter=3)
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 4 and result.message in lines[-1]


@pytest.mark.parametrize("bounds", [[(None, 0.5), (0, None)], optimize.Bounds([-9, 0], [0.5, 9])])
@pytest.mark.parametrize("has_jac", [False, True])
def test_scipy_s_minimize_can_use_us(bounds: Any, has_jac: bool) -> None:
    def distance(x: Any, centre: Any) -> Any:
        return (abs(x - centre).sum(), np.sign(x - centre)) if has_jac else abs(x - centre).sum()

    result = optimize.minimize(
        distance,
        [0, 3],
        args=([1, 1],),
        jac=has_jac,
        method=nonsmooth.scipy_method,
        bounds=bounds,
        tol=1e-8,
        options={"maxiter": 5000},
    )
    assert isinstance(result, optimize.OptimizeResult) and result.success
    assert_allclose([*result.x, result["fun"]], [0.5, 1, 0.5], atol=1e-5)


def test_a_sparse_jacobian_stays_sparse_at_100_000_unknowns() -> None:
    n = 100_000
    band = sparse.diags([-1.0, 4.0, -1.0], [-1, 0, 1], (n, n), format="csr")

    def fun(x: Any) -> Any:
        return band @ x + x**3 - 1

    result = nonsmooth.least_squares(fun, np.ones(n), lambda x: band + sparse.diags(3 * x**2))
    assert abs(fun(result.x)).max() < 1e-7


@pytest.mark.parametrize(
    "form", [sparse.csr_matrix, sparse.csc_array, sparse.coo_array, sparse.lil_array]
)
def test_a_sparse_pattern_may_grow(form: Any) -> None:
    fun = Counted(lambda x: [x[0] - 1, x[0] * x[1] - 2, x[1] * x[2] - 6])

    def jac(x: Any) -> Any:
        return form(np.array([[1, 0, 0], [x[1], x[0], 0], [0, x[2], x[1]]]))

    result = nonsmooth.least_squares(fun, [0, 0, 0], jac)
    assert_allclose(result.x, [1, 2, 3], atol=1e-7)
    assert len(fun.points) == result.evaluations
    for limit in range(1, result.evaluations):
        fun.points.clear()
        cut = nonsmooth.least_squares(fun, [0, 0, 0], jac, max_nfev=limit)
        assert len(fun.points) == cut.evaluations <= limit


def test_duplicates_of_a_sparse_entry_are_summed() -> None:
    twice = sparse.coo_array(([1, 1, 3], ([0, 0, 1], [0, 0, 1])))
    result = nonsmooth.least_squares(
        lambda x: twice @ x - 6, [0, 0], lambda x: twice, check_derivatives=True
    )
    assert_allclose(result.x, [3, 2])


def test_jac_sparsity_makes_differences_cheap() -> None:
    result = nonsmooth.least_squares(lambda x: x**3 - 8, np.ones(500), jac_sparsity=sparse.eye(500))
    assert_allclose(result.x, 2)
    assert result.evaluations < 200


def test_the_smoothing_blocks_broadcast_and_are_exact_at_zero() -> None:
    t, blocks = np.array([[-2, 0.5], [3, -0.25]]), nonsmooth.smoothing
    assert_allclose(blocks.abs(t.T, 0), [abs(t.T), np.sign(t.T)])
    assert_allclose(blocks.plus(t, 0)[0], np.maximum(t, 0))
    assert_allclose(blocks.max(1, t, 0), [np.maximum(1, t), t < 1, t > 1])
    assert_allclose(blocks.min(t, [1, 0], 0)[0], np.minimum(t, [1, 0]))
    assert_allclose(blocks.mid(-1, t, 1, 0)[0], np.clip(t, -1, 1))
    assert blocks.fischer_burmeister(3, 4, 2, 12)[0] == pytest.approx(6)
    assert blocks.abs([], 1)[0].shape == (0,)


def test_describe_lists_each_algorithm_s_options() -> None:
    assert nonsmooth.describe().count("max_seconds =") >= 5
    assert "\np = " in nonsmooth.describe("fischer_burmeister", "paper")


def test_a_dual_gives_the_primal_solution() -> None:
    """Of: minimise x, for x in {0, 1} and 4 x >= 1."""

    def dual(u: Any) -> tuple[float, list[float], list[float]]:
        x = float(4 * u[0] > 1)
        return u[0] * (4 * x - 1) - x, [4 * x - 1], [x]

    result = nonsmooth.minimize(dual, [-1], jac=True, bounds=(0, None), primal=True)
    assert result.success and result.primal == pytest.approx([0.25], abs=1e-5)
    with nonsmooth.Solver(
        "minimize", None, [-1], bounds=(0, None), declare=["subgradient"], primal=1
    ) as solver:
        while question := solver.ask():
            solver.tell(dual(question.x))
        assert solver.result().primal == pytest.approx(result.primal, abs=0)
