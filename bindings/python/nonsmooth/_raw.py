# Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.
"""The C interface. The conventions at the top of nonsmooth.h hold here too.

Pass text as bytes, and for any other pointer an address or None.
"""

from collections.abc import Callable
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p

from ._library import declare

# fmt: off

#: The version of this header. `nso_version` gives the library's.
NSO_VERSION_MAJOR = 0

#: Rises when something is added.
NSO_VERSION_MINOR = 1

#: Rises when something is corrected.
NSO_VERSION_PATCH = 0

#: Kind: the objective is 0.5 |F(x)|^2, and F may have kinks.
NSO_LEAST_SQUARES = 1

#: Kind: m = n, and the objective is the largest |mid(x - upper, F(x), x - lower)|. The bounds are 0
#: and infinity until set.
NSO_COMPLEMENTARITY = 2

#: Kind: the objective is the sum of the |F_i(x)|.
NSO_SUM_ABS = 3

#: Kind: the objective is the largest |F_i(x)|.
NSO_MAX_ABS = 4

#: Kind: the objective is the largest F_i(x).
NSO_MAX = 5

#: Kind: m = 1, and the objective is f(x), any locally Lipschitz function.
NSO_MINIMIZE = 6

#: Loss of a row with the value t: t^2 / 2.
NSO_LOSS_SQUARE = 1

#: Loss: |t|.
NSO_LOSS_ABS = 2

#: Loss: s max(t, 0) + (1 - s) max(-t, 0), for a parameter 0 <= s <= 1. With s = 1 it is the hinge.
NSO_LOSS_QUANTILE = 3

#: Loss: t^2 / 2 up to |t| = s, and then s (|t| - s / 2), for a parameter s > 0.
NSO_LOSS_HUBER = 4

#: Loss: s^2 (sqrt(1 + (t / s)^2) - 1), for a parameter s > 0.
NSO_LOSS_SOFT_L1 = 5

#: Loss: s^2 log(1 + (t / s)^2) / 2, for a parameter s > 0.
NSO_LOSS_CAUCHY = 6

#: Layout: entry (i, j) of a dense Jacobian is at i + m j.
NSO_COLUMN_MAJOR = 0

#: Layout: entry (i, j) of a dense Jacobian is at n i + j.
NSO_ROW_MAJOR = 1

#: Algorithm: the best of the six for the problem's kind and functions.
NSO_AUTO = 0

#: Algorithm: the smoothing trust-region filter of Chen, Du and Zhou (2016). For least squares and
#: complementarity.
NSO_SMOOTHING_FILTER = 1

#: Algorithm: the generalised Fischer-Burmeister trust region of Wang, Ma and Li (2011). For
#: complementarity.
NSO_FISCHER_BURMEISTER = 2

#: Algorithm: the smoothing direct search of Garmanjani and Vicente (2012). For every kind but
#: complementarity; it needs no derivatives.
NSO_DIRECT_SEARCH = 3

#: Algorithm: the scaled conjugate gradient of Woldu, Zhang and Fissuh (2020). For a prox, a
#: subgradient, or a sum or maximum with a Jacobian; no bounds beside a prox.
NSO_SCALED_CG = 4

#: Algorithm: the subgradient trust region of Akbari, Peyghami and Yousefpour (2018). For a
#: subgradient, or a sum or maximum with a Jacobian.
NSO_SUBGRADIENT_TRUST_REGION = 5

#: Algorithm: the prox-linear trust region, for a sum of losses or a maximum of rows, with bounds
#: and constraints. It takes a dense or sparse Jacobian, or differences.
NSO_PROX_LINEAR = 6

#: Request: an iteration has ended, and there is nothing to tell.
NSO_ASK_PROGRESS = 0

#: Request: tell the m values of F.
NSO_ASK_RESIDUAL = 1

#: Request: tell the m n or nnz values of the Jacobian.
NSO_ASK_JACOBIAN = 2

#: Request: the parameter is mu; tell the m values of the smoothing.
NSO_ASK_SMOOTHING = 3

#: Request: the parameter is mu; tell the m n or nnz values of the smoothing's Jacobian.
NSO_ASK_SMOOTHING_JACOBIAN = 4

#: Request: tell f, and no values.
NSO_ASK_OBJECTIVE = 5

#: Request: tell f, and the n values of a subgradient.
NSO_ASK_SUBGRADIENT = 6

#: Request: the parameter is lambda; tell f(p), and the n values of the proximal point p.
NSO_ASK_PROX = 7

#: Success. From a solve: the method's convergence test holds, or `target` is met.
NSO_OK = 0

#: The run has not ended.
NSO_RUNNING = 1

#: Complementarity only: stuck at a minimum of the merit function that solves nothing.
NSO_NOT_A_SOLUTION = 2

#: No more progress, and the convergence test does not hold.
NSO_STALLED = 3

#: The function seems to have no lower bound.
NSO_UNBOUNDED = 4

#: The option `max_iterations` was reached.
NSO_ITERATION_LIMIT = 5

#: The option `max_evaluations` was reached.
NSO_EVALUATION_LIMIT = 6

#: The option `max_seconds` was reached.
NSO_TIME_LIMIT = 7

#: Stopped by a callback, the monitor or `nso_solver_cancel`.
NSO_STOPPED = 8

#: The run ended at a local minimum of the constraints' violation that is not feasible.
NSO_INFEASIBLE = 9

#: An argument is NULL, has the wrong length, or holds a value that is not allowed.
NSO_ERROR_ARGUMENT = -1

#: An unknown name (the message suggests the nearest), or a value out of range.
NSO_ERROR_OPTION = -2

#: The algorithm cannot take this problem. The message says what can.
NSO_ERROR_UNSUPPORTED = -3

#: The call is out of order, or the solver is busy in a callback.
NSO_ERROR_STATE = -4

#: The function is undefined at the starting point.
NSO_ERROR_UNDEFINED = -5

#: The workspace cannot fit. The message gives its size and a remedy.
NSO_ERROR_MEMORY = -6

#: A fault in the library was caught. The handle can still be read and freed.
NSO_ERROR_INTERNAL = -7

#: The option `check_derivatives` found a wrong entry.
NSO_ERROR_DERIVATIVE = -8

#: A file cannot be read or written, or is not a journal of this problem. The message has the path.
NSO_ERROR_FILE = -9

#: The library's version, such as "0.1.0". The string lasts for ever.
nso_version: Callable[..., bytes] = declare(
    "nso_version", c_char_p,
)

#: The name of a status, such as "NSO_STALLED", or "unknown status". The string lasts for ever.
nso_status_name: Callable[..., bytes] = declare(
    "nso_status_name", c_char_p,
    c_int32,  # status
)

#: Why this thread's last failing call failed, or "" if none has. The string is valid until the
#: thread's next failing call.
nso_last_error: Callable[..., bytes] = declare(
    "nso_last_error", c_char_p,
)

#: Makes a problem of one of the six kinds, with n variables and m function values. On failure
#: `*problem` is NULL.
nso_problem_new: Callable[..., int] = declare(
    "nso_problem_new", c_int32,
    c_int32,  # kind
    c_int64,  # n
    c_int64,  # m
    c_void_p,  # problem
)

#: Frees a problem. NULL is allowed, and solvers made from the problem live on.
nso_problem_free: Callable[..., None] = declare(
    "nso_problem_free", None,
    c_void_p,  # problem
)

#: Sets F, for every kind but NSO_MINIMIZE. `user` is handed to the callback unchanged.
nso_problem_set_residual: Callable[..., int] = declare(
    "nso_problem_set_residual", c_int32,
    c_void_p,  # problem
    c_void_p,  # residual
    c_void_p,  # user
)

#: Optional: sets any element of F's generalised Jacobian. Without it, a method that needs one takes
#: finite differences, coloured when a sparsity is set.
nso_problem_set_jacobian: Callable[..., int] = declare(
    "nso_problem_set_jacobian", c_int32,
    c_void_p,  # problem
    c_void_p,  # jacobian
    c_void_p,  # user
)

#: Sets a smoothing, for NSO_LEAST_SQUARES or NSO_MINIMIZE. `jacobian` may be NULL. If no residual
#: or objective is set, the smoothing is called with mu = 0 for the exact values.
nso_problem_set_smoothing: Callable[..., int] = declare(
    "nso_problem_set_smoothing", c_int32,
    c_void_p,  # problem
    c_void_p,  # values
    c_void_p,  # jacobian
    c_void_p,  # user
)

#: Sets f, for NSO_MINIMIZE with no derivatives.
nso_problem_set_objective: Callable[..., int] = declare(
    "nso_problem_set_objective", c_int32,
    c_void_p,  # problem
    c_void_p,  # objective
    c_void_p,  # user
)

#: Sets f with a subgradient, for NSO_MINIMIZE.
nso_problem_set_subgradient: Callable[..., int] = declare(
    "nso_problem_set_subgradient", c_int32,
    c_void_p,  # problem
    c_void_p,  # subgradient
    c_void_p,  # user
)

#: Sets the proximal operator of f, for NSO_MINIMIZE.
nso_problem_set_prox: Callable[..., int] = declare(
    "nso_problem_set_prox", c_int32,
    c_void_p,  # problem
    c_void_p,  # prox
    c_void_p,  # user
)

#: Sets the bounds. An infinite entry is no bound, and lower == upper fixes a variable. A NULL array
#: is the kind's default: 0 below for complementarity, and otherwise no bound.
nso_problem_set_bounds: Callable[..., int] = declare(
    "nso_problem_set_bounds", c_int32,
    c_void_p,  # problem
    c_int64,  # n
    c_void_p,  # lower
    c_void_p,  # upper
)

#: For NSO_LEAST_SQUARES and NSO_SUM_ABS, whose rows all begin with the square or the absolute
#: value: gives rows first to first + count - 1, counted from 0, one of the NSO_LOSS_ constants. The
#: objective is the sum over all rows, and a later call wins. To weight a row, scale it.
nso_problem_set_loss: Callable[..., int] = declare(
    "nso_problem_set_loss", c_int32,
    c_void_p,  # problem
    c_int64,  # first
    c_int64,  # count
    c_int32,  # loss
    c_double,  # parameter
)

#: Gives F `count` more rows after its m, and holds row m + i in [lower[i], upper[i]]. Equal limits
#: make an equation, and a NULL array is no limit on that side. One call of the residual then gives
#: all m + count rows, and so do the Jacobian, the sparsity (set it afterwards) and
#: `nso_solver_residual`. Every kind but complementarity takes constraints. After this call
#: NSO_MINIMIZE takes a residual, whose row 0 is f, and optionally a Jacobian of subgradients; any
#: of its rows may have kinks. For a smooth f and smooth constraints, NSO_MAX with m = 1 is faster.
#: Bounds on x are never crossed, but constraints may be, on the way. The best point is the one with
#: the least objective among those within the option `feasibility_tolerance`, or else the least
#: violated. The figure `violation` is its largest, and `target` counts only at a feasible point.
nso_problem_set_constraints: Callable[..., int] = declare(
    "nso_problem_set_constraints", c_int32,
    c_void_p,  # problem
    c_int64,  # count
    c_void_p,  # lower
    c_void_p,  # upper
)

#: For a Lagrangian dual. The subgradient callback then writes n + count values: g, followed by the
#: solution of the subproblem that gave g. All hold zeros on entry. Under ask and tell, the request
#: takes as many. `nso_solver_primal` combines these solutions. A count of 0 switches this off.
nso_problem_set_primal: Callable[..., int] = declare(
    "nso_problem_set_primal", c_int32,
    c_void_p,  # problem
    c_int64,  # count
)

#: Sets the order of a dense Jacobian's entries. It is NSO_COLUMN_MAJOR until set otherwise.
nso_problem_set_layout: Callable[..., int] = declare(
    "nso_problem_set_layout", c_int32,
    c_void_p,  # problem
    c_int32,  # layout
)

#: Makes the Jacobian sparse. Its callback then writes nnz values in the order of these triplets,
#: which may come in any order; duplicates are summed. `index_base` is 0 or 1. List every entry that
#: can ever be nonzero, not only those that are at the start.
nso_problem_set_sparsity: Callable[..., int] = declare(
    "nso_problem_set_sparsity", c_int32,
    c_void_p,  # problem
    c_int64,  # nnz
    c_void_p,  # rows
    c_void_p,  # columns
    c_int32,  # index_base
)

#: Optional: sets the typical size of each variable, for difference steps and trust regions.
nso_problem_set_scale: Callable[..., int] = declare(
    "nso_problem_set_scale", c_int32,
    c_void_p,  # problem
    c_int64,  # n
    c_void_p,  # scale
)

#: For ask and tell: promises to answer this NSO_ASK_ request yourself, in place of a callback.
#: Declare each function that you can answer.
nso_problem_declare: Callable[..., int] = declare(
    "nso_problem_declare", c_int32,
    c_void_p,  # problem
    c_int32,  # request
)

#: Makes a solver from a snapshot of the problem: later changes to the problem do not reach it.
#: `algorithm` is NSO_AUTO or one of the six methods. On failure `*solver` is NULL.
nso_solver_new: Callable[..., int] = declare(
    "nso_solver_new", c_int32,
    c_void_p,  # problem
    c_int32,  # algorithm
    c_void_p,  # solver
)

#: Frees a solver. NULL is allowed. A callback must not free its own solver.
nso_solver_free: Callable[..., None] = declare(
    "nso_solver_free", None,
    c_void_p,  # solver
)

#: Sets an option, from the next start on. Every algorithm has `tolerance`, `target`,
#: `max_iterations`, `max_evaluations`, `max_seconds`, `seed`, `threads` (for linear algebra),
#: `verbosity` (to standard error) and `check_derivatives`, and then its own, such as the
#: Fischer-Burmeister exponent `p`. `nso_solver_describe` lists them. With `check_derivatives` = 1,
#: a run first compares the derivatives with differences near x0, without blaming a kink. It ends
#: with NSO_ERROR_DERIVATIVE, naming the worst entry and both values, or goes on with the same
#: iterates as without the check. The check's calls are counted.
nso_solver_set_number: Callable[..., int] = declare(
    "nso_solver_set_number", c_int32,
    c_void_p,  # solver
    c_char_p,  # name
    c_double,  # value
)

#: Sets an option from text, from the next start on. `preset` is "default", the tuned method, or
#: "paper", the method as printed; options set by name win over it, in any order. Other options take
#: a number, such as "1e-8", "1d-8" or "inf", or "on" or "off", in any case and any locale.
nso_solver_set_text: Callable[..., int] = declare(
    "nso_solver_set_text", c_int32,
    c_void_p,  # solver
    c_char_p,  # name
    c_char_p,  # value
)

#: New bounds, as in `nso_problem_set_bounds`, from the next start on: for a sequence of problems.
nso_solver_set_bounds: Callable[..., int] = declare(
    "nso_solver_set_bounds", c_int32,
    c_void_p,  # solver
    c_int64,  # n
    c_void_p,  # lower
    c_void_p,  # upper
)

#: Sets the function to call after each iteration, under ask and tell too. NULL removes it.
nso_solver_set_monitor: Callable[..., int] = declare(
    "nso_solver_set_monitor", c_int32,
    c_void_p,  # solver
    c_void_p,  # monitor
    c_void_p,  # user
)

#: From the next start on, each evaluation is appended to this file before the method sees it, and a
#: request that the file already answers is not put to you again. So running the same program again
#: resumes it, bit for bit. Such answers count as evaluations, and the figure `replayed` says how
#: many there were. A run that takes another path still ends no worse than the file's best point
#: within its bounds. The path is UTF-8, and NULL switches the journal off. `nso_solver_start` opens
#: the file, and gives NSO_ERROR_FILE if it cannot be used.
nso_solver_set_journal: Callable[..., int] = declare(
    "nso_solver_set_journal", c_int32,
    c_void_p,  # solver
    c_char_p,  # path
)

#: Begins a run at x0, moved into the bounds. It calls no callback, and clears a cancel. (The
#: Fischer-Burmeister "paper" preset alone starts and evaluates outside the bounds, as printed.)
#: Starting again repeats a fresh solver's run exactly, but reuses the workspace and the sparse
#: analysis, so a sequence of related problems is cheap. A workspace that cannot fit is refused
#: here, with NSO_ERROR_MEMORY.
nso_solver_start: Callable[..., int] = declare(
    "nso_solver_start", c_int32,
    c_void_p,  # solver
    c_int64,  # n
    c_void_p,  # x0
)

#: Takes one iteration. Returns NSO_RUNNING, or how the run ended, then and on every later call.
nso_solver_step: Callable[..., int] = declare(
    "nso_solver_step", c_int32,
    c_void_p,  # solver
)

#: Steps until the run ends, and returns how it ended.
nso_solver_solve: Callable[..., int] = declare(
    "nso_solver_solve", c_int32,
    c_void_p,  # solver
)

#: Ends the run with NSO_STOPPED before its next evaluation or factorisation. It is safe from any
#: thread or a signal handler. NULL is allowed.
nso_solver_cancel: Callable[..., None] = declare(
    "nso_solver_cancel", None,
    c_void_p,  # solver
)

#: Ask and tell: the same run as `nso_solver_solve`, bit for bit, with you doing the evaluations.
#: Returns NSO_RUNNING with a request, its point x and its parameter (mu, lambda or 0), or else how
#: the run ended. The same request comes again until it is told. NSO_ASK_PROGRESS needs no answer,
#: and its x is the current iterate.
nso_solver_ask: Callable[..., int] = declare(
    "nso_solver_ask", c_int32,
    c_void_p,  # solver
    c_void_p,  # request
    c_int64,  # n
    c_void_p,  # x
    c_void_p,  # parameter
)

#: Answers the last request. Pass 0 for an f that the request lacks, and 0 and NULL for values that
#: it lacks. A NaN or an infinity anywhere means "undefined". To stop, cancel.
nso_solver_tell: Callable[..., int] = declare(
    "nso_solver_tell", c_int32,
    c_void_p,  # solver
    c_double,  # f
    c_int64,  # len
    c_void_p,  # values
)

#: Like `nso_solver_ask`, for `*count` points that share one request and one parameter, and can be
#: evaluated side by side. x has room for `capacity` points of n values, which must be at least the
#: option `batch_size`; point k is at x + k n. NSO_ASK_PROGRESS has one point. A run depends on
#: `batch_size`, but not on who evaluates, in what order or how fast: `nso_solver_ask` and the
#: callbacks hand out the same points one at a time.
nso_solver_ask_batch: Callable[..., int] = declare(
    "nso_solver_ask_batch", c_int32,
    c_void_p,  # solver
    c_void_p,  # request
    c_int64,  # capacity
    c_void_p,  # count
    c_int64,  # n
    c_void_p,  # x
    c_void_p,  # parameter
)

#: Answers the whole of the last batch. f has `count` entries, or is NULL if the request has no f,
#: and point k's `len` values are at values + k len. A NaN makes only its own point undefined.
nso_solver_tell_batch: Callable[..., int] = declare(
    "nso_solver_tell_batch", c_int32,
    c_void_p,  # solver
    c_int64,  # count
    c_void_p,  # f
    c_int64,  # len
    c_void_p,  # values
)

#: Reads a numeric option, or a figure: `algorithm`, `objective`, `stationarity` (what the
#: convergence test bounds; NaN until it is measured), `iterations`, `evaluations` (every call but a
#: Jacobian's, differences included), `jacobians`, `factorizations`, `violation`, `rounds`
#: (batches), `replayed` (from the journal), `agreeing` (the runs of `starts` that reached the best
#: objective), `variance`, `seconds` (on the wall clock, since the start), and the algorithm's own,
#: such as `mu` and `radius`.
nso_solver_get: Callable[..., int] = declare(
    "nso_solver_get", c_int32,
    c_void_p,  # solver
    c_char_p,  # name
    c_void_p,  # value
)

#: Copies out the best point so far and its objective (which may be NULL), however the run ended.
#: Until a point has been evaluated, they are the start and infinity.
nso_solver_solution: Callable[..., int] = declare(
    "nso_solver_solution", c_int32,
    c_void_p,  # solver
    c_int64,  # n
    c_void_p,  # x
    c_void_p,  # objective
)

#: Copies out the m values of F at the best point. For NSO_MINIMIZE the one value is f.
nso_solver_residual: Callable[..., int] = declare(
    "nso_solver_residual", c_int32,
    c_void_p,  # solver
    c_int64,  # m
    c_void_p,  # values
)

#: Copies out the y for which objective + y'c is stationary at the answer, one for each constraint:
#: y_i >= 0 on an upper limit, and y_i <= 0 on a lower one. NaN where the method has no estimate.
nso_solver_multipliers: Callable[..., int] = declare(
    "nso_solver_multipliers", c_int32,
    c_void_p,  # solver
    c_int64,  # count
    c_void_p,  # multipliers
)

#: Copies out the subproblems' solutions (see `nso_problem_set_primal`), combined with the weights
#: of the last aggregate subgradient, however the run ended. At the dual optimum this solves the
#: convexified primal problem. NaN until a subgradient has been evaluated.
nso_solver_primal: Callable[..., int] = declare(
    "nso_solver_primal", c_int32,
    c_void_p,  # solver
    c_int64,  # count
    c_void_p,  # primal
)

#: Copies out the Jacobian at the best point, in the problem's own layout or order of triplets. Of
#: repeated triplets, the first gets their sum. This and the next two need a fit that has ended with
#: the option `statistics` = 1, which takes that Jacobian, by accurate differences if there is none,
#: within the budget. Otherwise they give NSO_ERROR_STATE.
nso_solver_jacobian: Callable[..., int] = declare(
    "nso_solver_jacobian", c_int32,
    c_void_p,  # solver
    c_int64,  # len
    c_void_p,  # values
)

#: Writes the n by n inverse of J'J, times the figure `variance`. For squares that is |F|^2 / (m -
#: rank), or NaN if m = rank; for other losses it is Huber's estimate. A variable that is fixed or
#: on a bound counts as a constant, with a zero row and column. One that the data do not determine
#: has an infinite variance and zero covariances, and the others keep theirs.
nso_solver_covariance: Callable[..., int] = declare(
    "nso_solver_covariance", c_int32,
    c_void_p,  # solver
    c_int64,  # n
    c_void_p,  # covariance
)

#: Writes the square roots of that matrix's diagonal. A sparse problem forms no dense matrix.
nso_solver_standard_errors: Callable[..., int] = declare(
    "nso_solver_standard_errors", c_int32,
    c_void_p,  # solver
    c_int64,  # n
    c_void_p,  # errors
)

#: Copies out the method's current point, which need not be the best.
nso_solver_iterate: Callable[..., int] = declare(
    "nso_solver_iterate", c_int32,
    c_void_p,  # solver
    c_int64,  # n
    c_void_p,  # x
)

#: One line: progress while running, then the test that ended the run, its value and its threshold.
#: It is never NULL: a NULL solver gives "".
nso_solver_message: Callable[..., bytes] = declare(
    "nso_solver_message", c_char_p,
    c_void_p,  # solver
)

#: Each option on a line: "name = value (range): meaning". It is never NULL: a NULL solver gives "".
nso_solver_describe: Callable[..., bytes] = declare(
    "nso_solver_describe", c_char_p,
    c_void_p,  # solver
)

#: |t|, smoothed on |t| < mu, and at most mu / 2 too high. Like every block for writing a smoothing
#: callback, it is continuously differentiable for mu > 0, and is the exact function, with a
#: subgradient, at mu = 0. Derivative pointers may be NULL. A NaN argument or a negative mu gives
#: NaN.
nso_smooth_abs: Callable[..., float] = declare(
    "nso_smooth_abs", c_double,
    c_double,  # t
    c_double,  # mu
    c_void_p,  # dt
)

#: max(t, 0), which is (t + mu)^2 / (4 mu) on |t| < mu, and at most mu / 4 too high.
nso_smooth_plus: Callable[..., float] = declare(
    "nso_smooth_plus", c_double,
    c_double,  # t
    c_double,  # mu
    c_void_p,  # dt
)

#: max(a, b), smoothed on |a - b| < mu, and at most mu / 4 too high.
nso_smooth_max: Callable[..., float] = declare(
    "nso_smooth_max", c_double,
    c_double,  # a
    c_double,  # b
    c_double,  # mu
    c_void_p,  # da
    c_void_p,  # db
)

#: min(a, b), smoothed on |a - b| < mu, and at most mu / 4 too low.
nso_smooth_min: Callable[..., float] = declare(
    "nso_smooth_min", c_double,
    c_double,  # a
    c_double,  # b
    c_double,  # mu
    c_void_p,  # da
    c_void_p,  # db
)

#: t clipped to [lower, upper], as t - plus(t - upper) + plus(lower - t). It holds however narrow
#: the interval is beside mu, and either bound may be infinite. Crossed bounds give NaN.
nso_smooth_mid: Callable[..., float] = declare(
    "nso_smooth_mid", c_double,
    c_double,  # lower
    c_double,  # t
    c_double,  # upper
    c_double,  # mu
    c_void_p,  # dt
)

#: The p-norm of (a, b, mu), less a and b, for a finite p > 1. At mu = 0 it vanishes exactly when a
#: >= 0, b >= 0 and a b = 0. It neither overflows for a large p nor cancels for a large a or b.
nso_smooth_fischer_burmeister: Callable[..., float] = declare(
    "nso_smooth_fischer_burmeister", c_double,
    c_double,  # a
    c_double,  # b
    c_double,  # p
    c_double,  # mu
    c_void_p,  # da
    c_void_p,  # db
)

#: For wrappers: the block of this name, such as "abs", on whole arrays. `arguments` holds an array
#: for each argument, one after another, and `results` gets the values and then each derivative.
nso_smooth_each: Callable[..., int] = declare(
    "nso_smooth_each", c_int32,
    c_char_p,  # name
    c_int64,  # arguments_len
    c_void_p,  # arguments
    c_int64,  # results_len
    c_void_p,  # results
)

#: For wrappers: the run of `nso_solver_solve`, with every request put to `answer`. Returns how the
#: run ended, or NSO_RUNNING once `answer` has paused it. A request that paused it, other than
#: progress, comes again. So a wrapper can carry an exception out, and go on afterwards.
nso_solver_drive: Callable[..., int] = declare(
    "nso_solver_drive", c_int32,
    c_void_p,  # solver
    c_void_p,  # answer
    c_void_p,  # user
)

#: For wrappers: what answers a request. `*len` is its count of values, `*has_f` is 1 if it takes f
#: too, and `*blank` is what the values should hold before the user's function writes them.
nso_solver_request_shape: Callable[..., int] = declare(
    "nso_solver_request_shape", c_int32,
    c_void_p,  # solver
    c_int32,  # request
    c_void_p,  # len
    c_void_p,  # has_f
    c_void_p,  # blank
)

#: For wrappers: `nso_last_error` in a language's own words. Indices count from `index_base`, which
#: is 0 or 1. `words` may be NULL. Each of its lines is "phrase=replacement", and the line "[]=()"
#: puts an index in round brackets. The string is valid until the thread's next call of this.
nso_last_error_worded: Callable[..., bytes] = declare(
    "nso_last_error_worded", c_char_p,
    c_int32,  # index_base
    c_char_p,  # words
)

#: For wrappers: `nso_solver_message`, in the words of `nso_last_error_worded`.
nso_solver_message_worded: Callable[..., bytes] = declare(
    "nso_solver_message_worded", c_char_p,
    c_void_p,  # solver
    c_int32,  # index_base
    c_char_p,  # words
)

#: For wrappers: if `keep` is not 0, the lines of `verbosity` wait for `nso_solver_take_log`, and do
#: not go to standard error.
nso_solver_keep_log: Callable[..., int] = declare(
    "nso_solver_keep_log", c_int32,
    c_void_p,  # solver
    c_int32,  # keep
)

#: For wrappers: the lines kept since the last call, in the words of `nso_last_error_worded`. Each
#: ends in a line break. It is never NULL.
nso_solver_take_log: Callable[..., bytes] = declare(
    "nso_solver_take_log", c_char_p,
    c_void_p,  # solver
    c_int32,  # index_base
    c_char_p,  # words
)

#: For wrappers that learn m by calling the user's function, which a resumed run should not repeat:
#: the m of a journal's problem, and 1 if its Jacobian is sparse. Both are 0 if the file cannot be
#: read or is no journal, which a start then reports.
nso_journal_sizes: Callable[..., int] = declare(
    "nso_journal_sizes", c_int32,
    c_char_p,  # path
    c_void_p,  # m
    c_void_p,  # is_sparse
)
