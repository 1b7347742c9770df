"""Least squares, complementarity and minimisation with kinks.

Solve in one call with `least_squares`, `complementarity`, `sum_abs`, `max_abs`, `minimax`,
`minimize` or `curve_fit`. A `Solver` steps, asks and tells, and its help lists every keyword.
`scipy_method` is for `scipy.optimize.minimize`, and `smoothing` has blocks for writing a smoothing.

>>> result = least_squares(lambda x: [abs(x[0]) + x[1] - 3, x[0] - x[1] - 1], [0.5, 0])
>>> result.success, result.x.round(6)
(True, array([2., 1.]))
"""

from . import _raw, smoothing
from ._calls import complementarity, describe, least_squares, max_abs, minimax, minimize, sum_abs
from ._curves import Fit, curve_fit
from ._losses import Loss
from ._names import Status
from ._result import History, Result
from ._scipy import scipy_method
from ._solver import Question, Solver

__version__ = _raw.nso_version().decode()

__all__ = [
    "Fit",
    "History",
    "Loss",
    "Question",
    "Result",
    "Solver",
    "Status",
    "complementarity",
    "curve_fit",
    "describe",
    "least_squares",
    "max_abs",
    "minimax",
    "minimize",
    "scipy_method",
    "smoothing",
    "sum_abs",
]
