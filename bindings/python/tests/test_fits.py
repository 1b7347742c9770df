"""Curve fits, losses and constraints, judged by SciPy or by formulas."""

import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse

import nonsmooth

T = np.linspace(0, 4, 30)
Y = 5 * np.exp(-0.7 * T) + np.random.default_rng(0).normal(0, 0.05, T.size)


def decay(t: Any, size: float, rate: float) -> Any:
    return size * np.exp(-rate * t)


@pytest.mark.parametrize("absolute_sigma", [False, True])
@pytest.mark.parametrize("sigma", [None, 0.1 + T, 0.5 ** abs(T - T[:, None])])
def test_a_curve_fit_agrees_with_scipy_s(sigma: Any, absolute_sigma: bool) -> None:
    given = decay, T, Y, [1, 1], sigma, absolute_sigma
    popt, pcov = nonsmooth.curve_fit(*given)
    wanted, covariance = scipy.optimize.curve_fit(*given)
    assert np.allclose(popt, wanted, rtol=1e-5) and np.allclose(pcov, covariance, rtol=1e-3)


def test_a_fit_prints_each_parameter_by_name_and_pickles() -> None:
    fit = pickle.loads(pickle.dumps(nonsmooth.curve_fit(decay, pd.Series(T), pd.Series(Y))))
    assert f"rate: {fit.x[1]:.7g} +/- {fit.standard_errors[1]:.3g}" in str(fit)


def test_missing_rows_are_refused_by_position_or_left_out() -> None:
    gappy = np.where(np.isin(np.arange(T.size), [3, 17]), np.nan, Y)
    with pytest.raises(ValueError, match="position 3, 17"):
        nonsmooth.curve_fit(decay, T, gappy)
    fit = nonsmooth.curve_fit(decay, T, gappy, nan_policy="omit")
    wanted, _ = scipy.optimize.curve_fit(decay, T, gappy, nan_policy="omit")
    assert fit.omitted == [3, 17] and np.allclose(fit.x, wanted, rtol=1e-5)


def test_a_sparse_fit_has_standard_errors_and_no_dense_matrix() -> None:
    # Each unknown is measured twice, 2 apart, so the variance is 2 and each mean's is 1.
    n = 20_000
    twice = scipy.sparse.vstack([scipy.sparse.eye(n)] * 2).tocsr()
    y = np.repeat([1.0, 3.0], n)
    fit = nonsmooth.least_squares(
        lambda x: twice @ x - y, np.zeros(n), lambda _: twice, statistics=1
    )
    assert fit.covariance is None and fit.standard_errors is not None
    assert np.allclose(fit.standard_errors, 1)


@pytest.mark.parametrize("loss", ["huber", "soft_l1", "cauchy"])
def test_robust_losses_give_scipy_s_answers(loss: Any) -> None:
    spoilt = Y + 3 * (np.arange(T.size) % 9 == 4)
    fit = nonsmooth.curve_fit(decay, T, spoilt, [4, 1], loss=loss, f_scale=0.1)
    wanted = scipy.optimize.least_squares(
        lambda p: decay(T, *p) - spoilt, [4, 1], loss=loss, f_scale=0.1
    )
    assert np.allclose(fit.x, wanted.x, rtol=1e-4)


@pytest.mark.parametrize(
    "constraint",
    [
        scipy.optimize.LinearConstraint([[1, 1]], ub=1),
        scipy.optimize.NonlinearConstraint(sum, -np.inf, 1),
        {"type": "ineq", "fun": lambda x: 1 - sum(x)},
        {"type": "eq", "fun": lambda x: sum(x) - 1, "jac": lambda _: [1, 1]},
    ],
)
def test_constraints_are_taken_as_scipy_s_users_write_them(constraint: Any) -> None:
    result = nonsmooth.least_squares(lambda x: x - [2, 1], [0, 0], constraints=constraint)
    assert result.success and np.allclose(result.x, [1, 0], atol=1e-4)
