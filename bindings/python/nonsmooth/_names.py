# Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.
"""The library's constants by family, and the figures that every result has."""

from dataclasses import dataclass
from enum import IntEnum

# fmt: off


class Kind(IntEnum):
    #: the objective is 0.5 |F(x)|^2, and F may have kinks.
    LEAST_SQUARES = 1
    #: m = n, and the objective is the largest |mid(x - upper, F(x), x - lower)|. The bounds are 0
    #: and infinity until set.
    COMPLEMENTARITY = 2
    #: the objective is the sum of the |F_i(x)|.
    SUM_ABS = 3
    #: the objective is the largest |F_i(x)|.
    MAX_ABS = 4
    #: the objective is the largest F_i(x).
    MINIMAX = 5
    #: m = 1, and the objective is f(x), any locally Lipschitz function.
    MINIMIZE = 6


class Algorithm(IntEnum):
    #: the best of the six for the problem's kind and functions.
    AUTO = 0
    #: the smoothing trust-region filter of Chen, Du and Zhou (2016). For least squares and
    #: complementarity.
    SMOOTHING_FILTER = 1
    #: the generalised Fischer-Burmeister trust region of Wang, Ma and Li (2011). For
    #: complementarity.
    FISCHER_BURMEISTER = 2
    #: the smoothing direct search of Garmanjani and Vicente (2012). For every kind but
    #: complementarity; it needs no derivatives.
    DIRECT_SEARCH = 3
    #: the scaled conjugate gradient of Woldu, Zhang and Fissuh (2020). For a prox, a subgradient,
    #: or a sum or maximum with a Jacobian; no bounds beside a prox.
    SCALED_CG = 4
    #: the subgradient trust region of Akbari, Peyghami and Yousefpour (2018). For a subgradient, or
    #: a sum or maximum with a Jacobian.
    SUBGRADIENT_TRUST_REGION = 5
    #: the prox-linear trust region, for a sum of losses or a maximum of rows, with bounds and
    #: constraints. It takes a dense or sparse Jacobian, or differences.
    PROX_LINEAR = 6


class Layout(IntEnum):
    #: entry (i, j) of a dense Jacobian is at i + m j.
    COLUMN_MAJOR = 0
    #: entry (i, j) of a dense Jacobian is at n i + j.
    ROW_MAJOR = 1


class Request(IntEnum):
    #: an iteration has ended, and there is nothing to tell.
    PROGRESS = 0
    #: tell the m values of F.
    RESIDUAL = 1
    #: tell the m n or nnz values of the Jacobian.
    JACOBIAN = 2
    #: the parameter is mu; tell the m values of the smoothing.
    SMOOTHING = 3
    #: the parameter is mu; tell the m n or nnz values of the smoothing's Jacobian.
    SMOOTHING_JACOBIAN = 4
    #: tell f, and no values.
    OBJECTIVE = 5
    #: tell f, and the n values of a subgradient.
    SUBGRADIENT = 6
    #: the parameter is lambda; tell f(p), and the n values of the proximal point p.
    PROX = 7


class Loss(IntEnum):
    #: Loss of a row with the value t: t^2 / 2.
    SQUARE = 1
    #: |t|.
    ABS = 2
    #: s max(t, 0) + (1 - s) max(-t, 0), for a parameter 0 <= s <= 1. With s = 1 it is the hinge.
    QUANTILE = 3
    #: t^2 / 2 up to |t| = s, and then s (|t| - s / 2), for a parameter s > 0.
    HUBER = 4
    #: s^2 (sqrt(1 + (t / s)^2) - 1), for a parameter s > 0.
    SOFT_L1 = 5
    #: s^2 log(1 + (t / s)^2) / 2, for a parameter s > 0.
    CAUCHY = 6


class Status(IntEnum):
    #: Success. From a solve: the method's convergence test holds, or `target` is met.
    OK = 0
    #: The run has not ended.
    RUNNING = 1
    #: Complementarity only: stuck at a minimum of the merit function that solves nothing.
    NOT_A_SOLUTION = 2
    #: No more progress, and the convergence test does not hold.
    STALLED = 3
    #: The function seems to have no lower bound.
    UNBOUNDED = 4
    #: The option `max_iterations` was reached.
    ITERATION_LIMIT = 5
    #: The option `max_evaluations` was reached.
    EVALUATION_LIMIT = 6
    #: The option `max_seconds` was reached.
    TIME_LIMIT = 7
    #: Stopped by a callback, the monitor or `nso_solver_cancel`.
    STOPPED = 8
    #: The run ended at a local minimum of the constraints' violation that is not feasible.
    INFEASIBLE = 9
    #: An argument is NULL, has the wrong length, or holds a value that is not allowed.
    ERROR_ARGUMENT = -1
    #: An unknown name (the message suggests the nearest), or a value out of range.
    ERROR_OPTION = -2
    #: The algorithm cannot take this problem. The message says what can.
    ERROR_UNSUPPORTED = -3
    #: The call is out of order, or the solver is busy in a callback.
    ERROR_STATE = -4
    #: The function is undefined at the starting point.
    ERROR_UNDEFINED = -5
    #: The workspace cannot fit. The message gives its size and a remedy.
    ERROR_MEMORY = -6
    #: A fault in the library was caught. The handle can still be read and freed.
    ERROR_INTERNAL = -7
    #: The option `check_derivatives` found a wrong entry.
    ERROR_DERIVATIVE = -8
    #: A file cannot be read or written, or is not a journal of this problem. The message has the
    #: path.
    ERROR_FILE = -9


@dataclass(kw_only=True, eq=False, repr=False)
class Counters:
    #: the objective at the best point
    objective: float
    #: what the convergence test bounds
    stationarity: float
    #: the iterations
    iterations: int
    #: every call but a Jacobian's
    evaluations: int
    #: the calls of a Jacobian
    jacobians: int
    #: the matrices factored
    factorizations: int
    #: the largest violation of a constraint
    violation: float
    #: the batches of calls
    rounds: int
    #: the evaluations that the journal answered
    replayed: int
    #: the runs that reached the best objective
    agreeing: int
    #: the factor of the inverse of J'J
    variance: float
    #: the time on the wall clock since the start
    seconds: float


COUNTERS: dict[str, type[int] | type[float]] = {
    "objective": float,
    "stationarity": float,
    "iterations": int,
    "evaluations": int,
    "jacobians": int,
    "factorizations": int,
    "violation": float,
    "rounds": int,
    "replayed": int,
    "agreeing": int,
    "variance": float,
    "seconds": float,
}

#: What a Python user types where a message speaks C.
WORDS = (
    b"set its sparsity=give jac_sparsity\n"
    b"with a sparsity=with jac_sparsity\n"
    b"to the sparsity=to jac_sparsity\n"
    b", or the layout=, or its transposition\n"
    b", or the order of the triplets=\n"
    b"describing the solver=nonsmooth.describe()\n"
    b"set or declare=give\n"
    b"NSO_AUTO='auto'\n"
    b"NSO_SMOOTHING_FILTER='smoothing_filter'\n"
    b"NSO_FISCHER_BURMEISTER='fischer_burmeister'\n"
    b"NSO_DIRECT_SEARCH='direct_search'\n"
    b"NSO_SCALED_CG='scaled_cg'\n"
    b"NSO_SUBGRADIENT_TRUST_REGION='subgradient_trust_region'\n"
    b"NSO_PROX_LINEAR='prox_linear'\n"
    b"NSO_LOSS_SQUARE='square'\n"
    b"NSO_LOSS_ABS='abs'\n"
    b"NSO_LOSS_QUANTILE='quantile'\n"
    b"NSO_LOSS_HUBER='huber'\n"
    b"NSO_LOSS_SOFT_L1='soft_l1'\n"
    b"NSO_LOSS_CAUCHY='cauchy'\n"
)
