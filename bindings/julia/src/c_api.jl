# Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.

"""
The C interface of nonsmooth. The conventions at the top of nonsmooth.h hold here too.
For a pointer, pass an array, a `Ref` or `C_NULL`.
"""
module CAPI

# The shared library's path. Nonsmooth sets it when it is loaded.
library = ""

function set_library(path::String)
    global library = path
    return nothing
end

"""
The version of this header. `nso_version` gives the library's.
"""
const NSO_VERSION_MAJOR = Int32(0)

"""
Rises when something is added.
"""
const NSO_VERSION_MINOR = Int32(1)

"""
Rises when something is corrected.
"""
const NSO_VERSION_PATCH = Int32(0)

"""
Kind: the objective is 0.5 |F(x)|^2, and F may have kinks.
"""
const NSO_LEAST_SQUARES = Int32(1)

"""
Kind: m = n, and the objective is the largest |mid(x - upper, F(x), x - lower)|.
The bounds are 0 and infinity until set.
"""
const NSO_COMPLEMENTARITY = Int32(2)

"""
Kind: the objective is the sum of the |F_i(x)|.
"""
const NSO_SUM_ABS = Int32(3)

"""
Kind: the objective is the largest |F_i(x)|.
"""
const NSO_MAX_ABS = Int32(4)

"""
Kind: the objective is the largest F_i(x).
"""
const NSO_MAX = Int32(5)

"""
Kind: m = 1, and the objective is f(x), any locally Lipschitz function.
"""
const NSO_MINIMIZE = Int32(6)

"""
Loss of a row with the value t: t^2 / 2.
"""
const NSO_LOSS_SQUARE = Int32(1)

"""
Loss: |t|.
"""
const NSO_LOSS_ABS = Int32(2)

"""
Loss: s max(t, 0) + (1 - s) max(-t, 0), for a parameter 0 <= s <= 1. With s = 1 it is the hinge.
"""
const NSO_LOSS_QUANTILE = Int32(3)

"""
Loss: t^2 / 2 up to |t| = s, and then s (|t| - s / 2), for a parameter s > 0.
"""
const NSO_LOSS_HUBER = Int32(4)

"""
Loss: s^2 (sqrt(1 + (t / s)^2) - 1), for a parameter s > 0.
"""
const NSO_LOSS_SOFT_L1 = Int32(5)

"""
Loss: s^2 log(1 + (t / s)^2) / 2, for a parameter s > 0.
"""
const NSO_LOSS_CAUCHY = Int32(6)

"""
Layout: entry (i, j) of a dense Jacobian is at i + m j.
"""
const NSO_COLUMN_MAJOR = Int32(0)

"""
Layout: entry (i, j) of a dense Jacobian is at n i + j.
"""
const NSO_ROW_MAJOR = Int32(1)

"""
Algorithm: the best of the six for the problem's kind and functions.
"""
const NSO_AUTO = Int32(0)

"""
Algorithm: the smoothing trust-region filter of Chen, Du and Zhou (2016).
For least squares and complementarity.
"""
const NSO_SMOOTHING_FILTER = Int32(1)

"""
Algorithm: the generalised Fischer-Burmeister trust region of Wang, Ma and Li (2011).
For complementarity.
"""
const NSO_FISCHER_BURMEISTER = Int32(2)

"""
Algorithm: the smoothing direct search of Garmanjani and Vicente (2012).
For every kind but complementarity; it needs no derivatives.
"""
const NSO_DIRECT_SEARCH = Int32(3)

"""
Algorithm: the scaled conjugate gradient of Woldu, Zhang and Fissuh (2020).
For a prox, a subgradient, or a sum or maximum with a Jacobian; no bounds beside a prox.
"""
const NSO_SCALED_CG = Int32(4)

"""
Algorithm: the subgradient trust region of Akbari, Peyghami and Yousefpour (2018).
For a subgradient, or a sum or maximum with a Jacobian.
"""
const NSO_SUBGRADIENT_TRUST_REGION = Int32(5)

"""
Algorithm: the prox-linear trust region, for a sum of losses or a maximum of rows, with bounds
and constraints. It takes a dense or sparse Jacobian, or differences.
"""
const NSO_PROX_LINEAR = Int32(6)

"""
Request: an iteration has ended, and there is nothing to tell.
"""
const NSO_ASK_PROGRESS = Int32(0)

"""
Request: tell the m values of F.
"""
const NSO_ASK_RESIDUAL = Int32(1)

"""
Request: tell the m n or nnz values of the Jacobian.
"""
const NSO_ASK_JACOBIAN = Int32(2)

"""
Request: the parameter is mu; tell the m values of the smoothing.
"""
const NSO_ASK_SMOOTHING = Int32(3)

"""
Request: the parameter is mu; tell the m n or nnz values of the smoothing's Jacobian.
"""
const NSO_ASK_SMOOTHING_JACOBIAN = Int32(4)

"""
Request: tell f, and no values.
"""
const NSO_ASK_OBJECTIVE = Int32(5)

"""
Request: tell f, and the n values of a subgradient.
"""
const NSO_ASK_SUBGRADIENT = Int32(6)

"""
Request: the parameter is lambda; tell f(p), and the n values of the proximal point p.
"""
const NSO_ASK_PROX = Int32(7)

"""
A problem: its kind, sizes, bounds and functions.
"""
mutable struct nso_problem end

"""
One method on one problem, with its options, its workspace and its current run.
"""
mutable struct nso_solver end

"""
Zero is success. A positive status says why a solve has not converged. A negative one says that
the call failed; `nso_last_error` then names the argument, its value and the remedy.
"""
const nso_status = Int32

"""
A residual (`len` is m) or a Jacobian (`len` is m n, or nnz with a sparsity).

Every callback returns 0 if it has written its outputs, a positive number if the function is
undefined at x (so does a NaN or infinite output: the solver steps back), and a negative number
to stop the solve. On entry, values hold NaN, and Jacobians and subgradients hold zeros.

Make one from `callback(user, n, x, len, out)` with
`@cfunction(callback, Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Int64, Ptr{Float64}))`.
"""
const nso_vector_fn = Ptr{Cvoid}

"""
A smoothing or its Jacobian. It is differentiable in x for mu > 0, and exact at mu = 0.

Make one from `callback(user, n, x, mu, len, out)` with
`@cfunction(callback, Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Float64, Int64, Ptr{Float64}))`.
"""
const nso_smoothing_fn = Ptr{Cvoid}

"""
Writes f(x).

Make one from `callback(user, n, x, f)` with
`@cfunction(callback, Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}))`.
"""
const nso_objective_fn = Ptr{Cvoid}

"""
Writes f(x), and the n entries of one subgradient g. See also `nso_problem_set_primal`.

Make one from `callback(user, n, x, f, g)` with
`@cfunction(callback, Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}))`.
"""
const nso_subgradient_fn = Ptr{Cvoid}

"""
Writes the n entries of p = argmin f(z) + |z - x|^2 / (2 lambda), and f(p).

Make one from `callback(user, n, x, lambda, f, p)` with
`@cfunction(callback, Int32, (Ptr{Cvoid}, Int64, Ptr{Float64}, Float64, Ptr{Float64}, Ptr{Float64}))`.
"""
const nso_prox_fn = Ptr{Cvoid}

"""
Called after each iteration. It may read the solver. Nonzero stops the solve.

Make one from `callback(user, solver)` with
`@cfunction(callback, Int32, (Ptr{Cvoid}, Ptr{nso_solver}))`.
"""
const nso_monitor_fn = Ptr{Cvoid}

"""
Answers any request for `nso_solver_drive`, as `nso_solver_tell` would. On entry, f and the
values hold what a callback's do. NSO_ASK_PROGRESS comes with n = 0 and len = 0.

It returns 0 to go on, a positive number if the function is undefined at x, and a negative number
to pause the run.

Make one from `callback(user, request, n, x, parameter, f, len, values)` with
`@cfunction(callback, Int32, (Ptr{Cvoid}, Int32, Int64, Ptr{Float64}, Float64, Ptr{Float64}, Int64, Ptr{Float64}))`.
"""
const nso_answer_fn = Ptr{Cvoid}

"""
Success. From a solve: the method's convergence test holds, or `target` is met.
"""
const NSO_OK = Int32(0)

"""
The run has not ended.
"""
const NSO_RUNNING = Int32(1)

"""
Complementarity only: stuck at a minimum of the merit function that solves nothing.
"""
const NSO_NOT_A_SOLUTION = Int32(2)

"""
No more progress, and the convergence test does not hold.
"""
const NSO_STALLED = Int32(3)

"""
The function seems to have no lower bound.
"""
const NSO_UNBOUNDED = Int32(4)

"""
The option `max_iterations` was reached.
"""
const NSO_ITERATION_LIMIT = Int32(5)

"""
The option `max_evaluations` was reached.
"""
const NSO_EVALUATION_LIMIT = Int32(6)

"""
The option `max_seconds` was reached.
"""
const NSO_TIME_LIMIT = Int32(7)

"""
Stopped by a callback, the monitor or `nso_solver_cancel`.
"""
const NSO_STOPPED = Int32(8)

"""
The run ended at a local minimum of the constraints' violation that is not feasible.
"""
const NSO_INFEASIBLE = Int32(9)

"""
An argument is NULL, has the wrong length, or holds a value that is not allowed.
"""
const NSO_ERROR_ARGUMENT = Int32(-1)

"""
An unknown name (the message suggests the nearest), or a value out of range.
"""
const NSO_ERROR_OPTION = Int32(-2)

"""
The algorithm cannot take this problem. The message says what can.
"""
const NSO_ERROR_UNSUPPORTED = Int32(-3)

"""
The call is out of order, or the solver is busy in a callback.
"""
const NSO_ERROR_STATE = Int32(-4)

"""
The function is undefined at the starting point.
"""
const NSO_ERROR_UNDEFINED = Int32(-5)

"""
The workspace cannot fit. The message gives its size and a remedy.
"""
const NSO_ERROR_MEMORY = Int32(-6)

"""
A fault in the library was caught. The handle can still be read and freed.
"""
const NSO_ERROR_INTERNAL = Int32(-7)

"""
The option `check_derivatives` found a wrong entry.
"""
const NSO_ERROR_DERIVATIVE = Int32(-8)

"""
A file cannot be read or written, or is not a journal of this problem. The message has the path.
"""
const NSO_ERROR_FILE = Int32(-9)

"""
    nso_version()

The library's version, such as "0.1.0". The string lasts for ever.
"""
function nso_version()
    return ccall(
        (:nso_version, library),
        Cstring,
        (),
    )
end

"""
    nso_status_name(status)

The name of a status, such as "NSO_STALLED", or "unknown status". The string lasts for ever.
"""
function nso_status_name(status)
    return ccall(
        (:nso_status_name, library),
        Cstring,
        (Int32,),
        status,
    )
end

"""
    nso_last_error()

Why this thread's last failing call failed, or "" if none has.
The string is valid until the thread's next failing call.
"""
function nso_last_error()
    return ccall(
        (:nso_last_error, library),
        Cstring,
        (),
    )
end

"""
    nso_problem_new(kind, n, m, problem)

Makes a problem of one of the six kinds, with n variables and m function values.
On failure `*problem` is NULL.
"""
function nso_problem_new(kind, n, m, problem)
    return ccall(
        (:nso_problem_new, library),
        Int32,
        (Int32, Int64, Int64, Ref{Ptr{nso_problem}}),
        kind, n, m, problem,
    )
end

"""
    nso_problem_free(problem)

Frees a problem. NULL is allowed, and solvers made from the problem live on.
"""
function nso_problem_free(problem)
    return ccall(
        (:nso_problem_free, library),
        Cvoid,
        (Ptr{nso_problem},),
        problem,
    )
end

"""
    nso_problem_set_residual(problem, residual, user)

Sets F, for every kind but NSO_MINIMIZE. `user` is handed to the callback unchanged.
"""
function nso_problem_set_residual(problem, residual, user)
    return ccall(
        (:nso_problem_set_residual, library),
        Int32,
        (Ptr{nso_problem}, nso_vector_fn, Ptr{Cvoid}),
        problem, residual, user,
    )
end

"""
    nso_problem_set_jacobian(problem, jacobian, user)

Optional: sets any element of F's generalised Jacobian. Without it, a method that needs one
takes finite differences, coloured when a sparsity is set.
"""
function nso_problem_set_jacobian(problem, jacobian, user)
    return ccall(
        (:nso_problem_set_jacobian, library),
        Int32,
        (Ptr{nso_problem}, nso_vector_fn, Ptr{Cvoid}),
        problem, jacobian, user,
    )
end

"""
    nso_problem_set_smoothing(problem, values, jacobian, user)

Sets a smoothing, for NSO_LEAST_SQUARES or NSO_MINIMIZE. `jacobian` may be NULL. If no residual
or objective is set, the smoothing is called with mu = 0 for the exact values.
"""
function nso_problem_set_smoothing(problem, values, jacobian, user)
    return ccall(
        (:nso_problem_set_smoothing, library),
        Int32,
        (Ptr{nso_problem}, nso_smoothing_fn, nso_smoothing_fn, Ptr{Cvoid}),
        problem, values, jacobian, user,
    )
end

"""
    nso_problem_set_objective(problem, objective, user)

Sets f, for NSO_MINIMIZE with no derivatives.
"""
function nso_problem_set_objective(problem, objective, user)
    return ccall(
        (:nso_problem_set_objective, library),
        Int32,
        (Ptr{nso_problem}, nso_objective_fn, Ptr{Cvoid}),
        problem, objective, user,
    )
end

"""
    nso_problem_set_subgradient(problem, subgradient, user)

Sets f with a subgradient, for NSO_MINIMIZE.
"""
function nso_problem_set_subgradient(problem, subgradient, user)
    return ccall(
        (:nso_problem_set_subgradient, library),
        Int32,
        (Ptr{nso_problem}, nso_subgradient_fn, Ptr{Cvoid}),
        problem, subgradient, user,
    )
end

"""
    nso_problem_set_prox(problem, prox, user)

Sets the proximal operator of f, for NSO_MINIMIZE.
"""
function nso_problem_set_prox(problem, prox, user)
    return ccall(
        (:nso_problem_set_prox, library),
        Int32,
        (Ptr{nso_problem}, nso_prox_fn, Ptr{Cvoid}),
        problem, prox, user,
    )
end

"""
    nso_problem_set_bounds(problem, n, lower, upper)

Sets the bounds. An infinite entry is no bound, and lower == upper fixes a variable. A NULL
array is the kind's default: 0 below for complementarity, and otherwise no bound.
"""
function nso_problem_set_bounds(problem, n, lower, upper)
    return ccall(
        (:nso_problem_set_bounds, library),
        Int32,
        (Ptr{nso_problem}, Int64, Ptr{Float64}, Ptr{Float64}),
        problem, n, lower, upper,
    )
end

"""
    nso_problem_set_loss(problem, first, count, loss, parameter)

For NSO_LEAST_SQUARES and NSO_SUM_ABS, whose rows all begin with the square or the absolute
value: gives rows first to first + count - 1, counted from 0, one of the NSO_LOSS_ constants. The
objective is the sum over all rows, and a later call wins. To weight a row, scale it.
"""
function nso_problem_set_loss(problem, first, count, loss, parameter)
    return ccall(
        (:nso_problem_set_loss, library),
        Int32,
        (Ptr{nso_problem}, Int64, Int64, Int32, Float64),
        problem, first, count, loss, parameter,
    )
end

"""
    nso_problem_set_constraints(problem, count, lower, upper)

Gives F `count` more rows after its m, and holds row m + i in [lower[i], upper[i]]. Equal limits
make an equation, and a NULL array is no limit on that side. One call of the residual then gives
all m + count rows, and so do the Jacobian, the sparsity (set it afterwards) and
`nso_solver_residual`.

Every kind but complementarity takes constraints. After this call NSO_MINIMIZE takes a residual,
whose row 0 is f, and optionally a Jacobian of subgradients; any of its rows may have kinks. For
a smooth f and smooth constraints, NSO_MAX with m = 1 is faster.

Bounds on x are never crossed, but constraints may be, on the way. The best point is the one with
the least objective among those within the option `feasibility_tolerance`, or else the least
violated. The figure `violation` is its largest, and `target` counts only at a feasible point.
"""
function nso_problem_set_constraints(problem, count, lower, upper)
    return ccall(
        (:nso_problem_set_constraints, library),
        Int32,
        (Ptr{nso_problem}, Int64, Ptr{Float64}, Ptr{Float64}),
        problem, count, lower, upper,
    )
end

"""
    nso_problem_set_primal(problem, count)

For a Lagrangian dual. The subgradient callback then writes n + count values: g, followed by the
solution of the subproblem that gave g. All hold zeros on entry. Under ask and tell, the request
takes as many. `nso_solver_primal` combines these solutions. A count of 0 switches this off.
"""
function nso_problem_set_primal(problem, count)
    return ccall(
        (:nso_problem_set_primal, library),
        Int32,
        (Ptr{nso_problem}, Int64),
        problem, count,
    )
end

"""
    nso_problem_set_layout(problem, layout)

Sets the order of a dense Jacobian's entries. It is NSO_COLUMN_MAJOR until set otherwise.
"""
function nso_problem_set_layout(problem, layout)
    return ccall(
        (:nso_problem_set_layout, library),
        Int32,
        (Ptr{nso_problem}, Int32),
        problem, layout,
    )
end

"""
    nso_problem_set_sparsity(problem, nnz, rows, columns, index_base)

Makes the Jacobian sparse. Its callback then writes nnz values in the order of these triplets,
which may come in any order; duplicates are summed. `index_base` is 0 or 1. List every entry
that can ever be nonzero, not only those that are at the start.
"""
function nso_problem_set_sparsity(problem, nnz, rows, columns, index_base)
    return ccall(
        (:nso_problem_set_sparsity, library),
        Int32,
        (Ptr{nso_problem}, Int64, Ptr{Int64}, Ptr{Int64}, Int32),
        problem, nnz, rows, columns, index_base,
    )
end

"""
    nso_problem_set_scale(problem, n, scale)

Optional: sets the typical size of each variable, for difference steps and trust regions.
"""
function nso_problem_set_scale(problem, n, scale)
    return ccall(
        (:nso_problem_set_scale, library),
        Int32,
        (Ptr{nso_problem}, Int64, Ptr{Float64}),
        problem, n, scale,
    )
end

"""
    nso_problem_declare(problem, request)

For ask and tell: promises to answer this NSO_ASK_ request yourself, in place of a callback.
Declare each function that you can answer.
"""
function nso_problem_declare(problem, request)
    return ccall(
        (:nso_problem_declare, library),
        Int32,
        (Ptr{nso_problem}, Int32),
        problem, request,
    )
end

"""
    nso_solver_new(problem, algorithm, solver)

Makes a solver from a snapshot of the problem: later changes to the problem do not reach it.
`algorithm` is NSO_AUTO or one of the six methods. On failure `*solver` is NULL.
"""
function nso_solver_new(problem, algorithm, solver)
    return ccall(
        (:nso_solver_new, library),
        Int32,
        (Ptr{nso_problem}, Int32, Ref{Ptr{nso_solver}}),
        problem, algorithm, solver,
    )
end

"""
    nso_solver_free(solver)

Frees a solver. NULL is allowed. A callback must not free its own solver.
"""
function nso_solver_free(solver)
    return ccall(
        (:nso_solver_free, library),
        Cvoid,
        (Ptr{nso_solver},),
        solver,
    )
end

"""
    nso_solver_set_number(solver, name, value)

Sets an option, from the next start on. Every algorithm has `tolerance`, `target`,
`max_iterations`, `max_evaluations`, `max_seconds`, `seed`, `threads` (for linear algebra),
`verbosity` (to standard error) and `check_derivatives`, and then its own, such as the
Fischer-Burmeister exponent `p`. `nso_solver_describe` lists them.

With `check_derivatives` = 1, a run first compares the derivatives with differences near x0,
without blaming a kink. It ends with NSO_ERROR_DERIVATIVE, naming the worst entry and both
values, or goes on with the same iterates as without the check. The check's calls are counted.
"""
function nso_solver_set_number(solver, name, value)
    return ccall(
        (:nso_solver_set_number, library),
        Int32,
        (Ptr{nso_solver}, Cstring, Float64),
        solver, name, value,
    )
end

"""
    nso_solver_set_text(solver, name, value)

Sets an option from text, from the next start on. `preset` is "default", the tuned method, or
"paper", the method as printed; options set by name win over it, in any order. Other options
take a number, such as "1e-8", "1d-8" or "inf", or "on" or "off", in any case and any locale.
"""
function nso_solver_set_text(solver, name, value)
    return ccall(
        (:nso_solver_set_text, library),
        Int32,
        (Ptr{nso_solver}, Cstring, Cstring),
        solver, name, value,
    )
end

"""
    nso_solver_set_bounds(solver, n, lower, upper)

New bounds, as in `nso_problem_set_bounds`, from the next start on: for a sequence of problems.
"""
function nso_solver_set_bounds(solver, n, lower, upper)
    return ccall(
        (:nso_solver_set_bounds, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}, Ptr{Float64}),
        solver, n, lower, upper,
    )
end

"""
    nso_solver_set_monitor(solver, monitor, user)

Sets the function to call after each iteration, under ask and tell too. NULL removes it.
"""
function nso_solver_set_monitor(solver, monitor, user)
    return ccall(
        (:nso_solver_set_monitor, library),
        Int32,
        (Ptr{nso_solver}, nso_monitor_fn, Ptr{Cvoid}),
        solver, monitor, user,
    )
end

"""
    nso_solver_set_journal(solver, path)

From the next start on, each evaluation is appended to this file before the method sees it, and
a request that the file already answers is not put to you again. So running the same program
again resumes it, bit for bit. Such answers count as evaluations, and the figure `replayed` says
how many there were. A run that takes another path still ends no worse than the file's best
point within its bounds. The path is UTF-8, and NULL switches the journal off.

`nso_solver_start` opens the file, and gives NSO_ERROR_FILE if it cannot be used.
"""
function nso_solver_set_journal(solver, path)
    return ccall(
        (:nso_solver_set_journal, library),
        Int32,
        (Ptr{nso_solver}, Cstring),
        solver, path,
    )
end

"""
    nso_solver_start(solver, n, x0)

Begins a run at x0, moved into the bounds. It calls no callback, and clears a cancel. (The
Fischer-Burmeister "paper" preset alone starts and evaluates outside the bounds, as printed.)

Starting again repeats a fresh solver's run exactly, but reuses the workspace and the sparse
analysis, so a sequence of related problems is cheap. A workspace that cannot fit is refused
here, with NSO_ERROR_MEMORY.
"""
function nso_solver_start(solver, n, x0)
    return ccall(
        (:nso_solver_start, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, n, x0,
    )
end

"""
    nso_solver_step(solver)

Takes one iteration. Returns NSO_RUNNING, or how the run ended, then and on every later call.
"""
function nso_solver_step(solver)
    return ccall(
        (:nso_solver_step, library),
        Int32,
        (Ptr{nso_solver},),
        solver,
    )
end

"""
    nso_solver_solve(solver)

Steps until the run ends, and returns how it ended.
"""
function nso_solver_solve(solver)
    return ccall(
        (:nso_solver_solve, library),
        Int32,
        (Ptr{nso_solver},),
        solver,
    )
end

"""
    nso_solver_cancel(solver)

Ends the run with NSO_STOPPED before its next evaluation or factorisation.
It is safe from any thread or a signal handler. NULL is allowed.
"""
function nso_solver_cancel(solver)
    return ccall(
        (:nso_solver_cancel, library),
        Cvoid,
        (Ptr{nso_solver},),
        solver,
    )
end

"""
    nso_solver_ask(solver, request, n, x, parameter)

Ask and tell: the same run as `nso_solver_solve`, bit for bit, with you doing the evaluations.
Returns NSO_RUNNING with a request, its point x and its parameter (mu, lambda or 0), or else how
the run ended. The same request comes again until it is told. NSO_ASK_PROGRESS needs no answer,
and its x is the current iterate.
"""
function nso_solver_ask(solver, request, n, x, parameter)
    return ccall(
        (:nso_solver_ask, library),
        Int32,
        (Ptr{nso_solver}, Ptr{Int32}, Int64, Ptr{Float64}, Ptr{Float64}),
        solver, request, n, x, parameter,
    )
end

"""
    nso_solver_tell(solver, f, len, values)

Answers the last request. Pass 0 for an f that the request lacks, and 0 and NULL for values that
it lacks. A NaN or an infinity anywhere means "undefined". To stop, cancel.
"""
function nso_solver_tell(solver, f, len, values)
    return ccall(
        (:nso_solver_tell, library),
        Int32,
        (Ptr{nso_solver}, Float64, Int64, Ptr{Float64}),
        solver, f, len, values,
    )
end

"""
    nso_solver_ask_batch(solver, request, capacity, count, n, x, parameter)

Like `nso_solver_ask`, for `*count` points that share one request and one parameter, and can be
evaluated side by side. x has room for `capacity` points of n values, which must be at least the
option `batch_size`; point k is at x + k n. NSO_ASK_PROGRESS has one point.

A run depends on `batch_size`, but not on who evaluates, in what order or how fast:
`nso_solver_ask` and the callbacks hand out the same points one at a time.
"""
function nso_solver_ask_batch(solver, request, capacity, count, n, x, parameter)
    return ccall(
        (:nso_solver_ask_batch, library),
        Int32,
        (Ptr{nso_solver}, Ptr{Int32}, Int64, Ptr{Int64}, Int64, Ptr{Float64}, Ptr{Float64}),
        solver, request, capacity, count, n, x, parameter,
    )
end

"""
    nso_solver_tell_batch(solver, count, f, len, values)

Answers the whole of the last batch. f has `count` entries, or is NULL if the request has no f,
and point k's `len` values are at values + k len. A NaN makes only its own point undefined.
"""
function nso_solver_tell_batch(solver, count, f, len, values)
    return ccall(
        (:nso_solver_tell_batch, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}, Int64, Ptr{Float64}),
        solver, count, f, len, values,
    )
end

"""
    nso_solver_get(solver, name, value)

Reads a numeric option, or a figure: `algorithm`, `objective`, `stationarity` (what the
convergence test bounds; NaN until it is measured), `iterations`, `evaluations` (every call but
a Jacobian's, differences included), `jacobians`, `factorizations`, `violation`, `rounds` (batches),
`replayed` (from the journal), `agreeing` (the runs of `starts` that reached the best objective),
`variance`, `seconds` (on the wall clock, since the start), and the algorithm's own, such as `mu` and `radius`.
"""
function nso_solver_get(solver, name, value)
    return ccall(
        (:nso_solver_get, library),
        Int32,
        (Ptr{nso_solver}, Cstring, Ptr{Float64}),
        solver, name, value,
    )
end

"""
    nso_solver_solution(solver, n, x, objective)

Copies out the best point so far and its objective (which may be NULL), however the run ended.
Until a point has been evaluated, they are the start and infinity.
"""
function nso_solver_solution(solver, n, x, objective)
    return ccall(
        (:nso_solver_solution, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}, Ptr{Float64}),
        solver, n, x, objective,
    )
end

"""
    nso_solver_residual(solver, m, values)

Copies out the m values of F at the best point. For NSO_MINIMIZE the one value is f.
"""
function nso_solver_residual(solver, m, values)
    return ccall(
        (:nso_solver_residual, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, m, values,
    )
end

"""
    nso_solver_multipliers(solver, count, multipliers)

Copies out the y for which objective + y'c is stationary at the answer, one for each constraint:
y_i >= 0 on an upper limit, and y_i <= 0 on a lower one. NaN where the method has no estimate.
"""
function nso_solver_multipliers(solver, count, multipliers)
    return ccall(
        (:nso_solver_multipliers, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, count, multipliers,
    )
end

"""
    nso_solver_primal(solver, count, primal)

Copies out the subproblems' solutions (see `nso_problem_set_primal`), combined with the weights of
the last aggregate subgradient, however the run ended. At the dual optimum this solves the
convexified primal problem. NaN until a subgradient has been evaluated.
"""
function nso_solver_primal(solver, count, primal)
    return ccall(
        (:nso_solver_primal, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, count, primal,
    )
end

"""
    nso_solver_jacobian(solver, len, values)

Copies out the Jacobian at the best point, in the problem's own layout or order of triplets. Of
repeated triplets, the first gets their sum. This and the next two need a fit that has ended with
the option `statistics` = 1, which takes that Jacobian, by accurate differences if there is none,
within the budget. Otherwise they give NSO_ERROR_STATE.
"""
function nso_solver_jacobian(solver, len, values)
    return ccall(
        (:nso_solver_jacobian, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, len, values,
    )
end

"""
    nso_solver_covariance(solver, n, covariance)

Writes the n by n inverse of J'J, times the figure `variance`. For squares that is
|F|^2 / (m - rank), or NaN if m = rank; for other losses it is Huber's estimate. A variable that is
fixed or on a bound counts as a constant, with a zero row and column. One that the data do not
determine has an infinite variance and zero covariances, and the others keep theirs.
"""
function nso_solver_covariance(solver, n, covariance)
    return ccall(
        (:nso_solver_covariance, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, n, covariance,
    )
end

"""
    nso_solver_standard_errors(solver, n, errors)

Writes the square roots of that matrix's diagonal. A sparse problem forms no dense matrix.
"""
function nso_solver_standard_errors(solver, n, errors)
    return ccall(
        (:nso_solver_standard_errors, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, n, errors,
    )
end

"""
    nso_solver_iterate(solver, n, x)

Copies out the method's current point, which need not be the best.
"""
function nso_solver_iterate(solver, n, x)
    return ccall(
        (:nso_solver_iterate, library),
        Int32,
        (Ptr{nso_solver}, Int64, Ptr{Float64}),
        solver, n, x,
    )
end

"""
    nso_solver_message(solver)

One line: progress while running, then the test that ended the run, its value and its threshold.
It is never NULL: a NULL solver gives "".
"""
function nso_solver_message(solver)
    return ccall(
        (:nso_solver_message, library),
        Cstring,
        (Ptr{nso_solver},),
        solver,
    )
end

"""
    nso_solver_describe(solver)

Each option on a line: "name = value (range): meaning". It is never NULL: a NULL solver gives "".
"""
function nso_solver_describe(solver)
    return ccall(
        (:nso_solver_describe, library),
        Cstring,
        (Ptr{nso_solver},),
        solver,
    )
end

"""
    nso_smooth_abs(t, mu, dt)

|t|, smoothed on |t| < mu, and at most mu / 2 too high.

Like every block for writing a smoothing callback, it is continuously differentiable for mu > 0,
and is the exact function, with a subgradient, at mu = 0. Derivative pointers may be NULL.
A NaN argument or a negative mu gives NaN.
"""
function nso_smooth_abs(t, mu, dt)
    return ccall(
        (:nso_smooth_abs, library),
        Float64,
        (Float64, Float64, Ptr{Float64}),
        t, mu, dt,
    )
end

"""
    nso_smooth_plus(t, mu, dt)

max(t, 0), which is (t + mu)^2 / (4 mu) on |t| < mu, and at most mu / 4 too high.
"""
function nso_smooth_plus(t, mu, dt)
    return ccall(
        (:nso_smooth_plus, library),
        Float64,
        (Float64, Float64, Ptr{Float64}),
        t, mu, dt,
    )
end

"""
    nso_smooth_max(a, b, mu, da, db)

max(a, b), smoothed on |a - b| < mu, and at most mu / 4 too high.
"""
function nso_smooth_max(a, b, mu, da, db)
    return ccall(
        (:nso_smooth_max, library),
        Float64,
        (Float64, Float64, Float64, Ptr{Float64}, Ptr{Float64}),
        a, b, mu, da, db,
    )
end

"""
    nso_smooth_min(a, b, mu, da, db)

min(a, b), smoothed on |a - b| < mu, and at most mu / 4 too low.
"""
function nso_smooth_min(a, b, mu, da, db)
    return ccall(
        (:nso_smooth_min, library),
        Float64,
        (Float64, Float64, Float64, Ptr{Float64}, Ptr{Float64}),
        a, b, mu, da, db,
    )
end

"""
    nso_smooth_mid(lower, t, upper, mu, dt)

t clipped to [lower, upper], as t - plus(t - upper) + plus(lower - t). It holds however narrow
the interval is beside mu, and either bound may be infinite. Crossed bounds give NaN.
"""
function nso_smooth_mid(lower, t, upper, mu, dt)
    return ccall(
        (:nso_smooth_mid, library),
        Float64,
        (Float64, Float64, Float64, Float64, Ptr{Float64}),
        lower, t, upper, mu, dt,
    )
end

"""
    nso_smooth_fischer_burmeister(a, b, p, mu, da, db)

The p-norm of (a, b, mu), less a and b, for a finite p > 1. At mu = 0 it vanishes exactly when
a >= 0, b >= 0 and a b = 0. It neither overflows for a large p nor cancels for a large a or b.
"""
function nso_smooth_fischer_burmeister(a, b, p, mu, da, db)
    return ccall(
        (:nso_smooth_fischer_burmeister, library),
        Float64,
        (Float64, Float64, Float64, Float64, Ptr{Float64}, Ptr{Float64}),
        a, b, p, mu, da, db,
    )
end

"""
    nso_smooth_each(name, arguments_len, arguments, results_len, results)

For wrappers: the block of this name, such as "abs", on whole arrays. `arguments` holds an array
for each argument, one after another, and `results` gets the values and then each derivative.
"""
function nso_smooth_each(name, arguments_len, arguments, results_len, results)
    return ccall(
        (:nso_smooth_each, library),
        Int32,
        (Cstring, Int64, Ptr{Float64}, Int64, Ptr{Float64}),
        name, arguments_len, arguments, results_len, results,
    )
end

"""
    nso_solver_drive(solver, answer, user)

For wrappers: the run of `nso_solver_solve`, with every request put to `answer`. Returns how the
run ended, or NSO_RUNNING once `answer` has paused it. A request that paused it, other than
progress, comes again. So a wrapper can carry an exception out, and go on afterwards.
"""
function nso_solver_drive(solver, answer, user)
    return ccall(
        (:nso_solver_drive, library),
        Int32,
        (Ptr{nso_solver}, nso_answer_fn, Ptr{Cvoid}),
        solver, answer, user,
    )
end

"""
    nso_solver_request_shape(solver, request, len, has_f, blank)

For wrappers: what answers a request. `*len` is its count of values, `*has_f` is 1 if it takes f
too, and `*blank` is what the values should hold before the user's function writes them.
"""
function nso_solver_request_shape(solver, request, len, has_f, blank)
    return ccall(
        (:nso_solver_request_shape, library),
        Int32,
        (Ptr{nso_solver}, Int32, Ptr{Int64}, Ptr{Int32}, Ptr{Float64}),
        solver, request, len, has_f, blank,
    )
end

"""
    nso_last_error_worded(index_base, words)

For wrappers: `nso_last_error` in a language's own words. Indices count from `index_base`, which
is 0 or 1. `words` may be NULL. Each of its lines is "phrase=replacement", and the line "[]=()"
puts an index in round brackets. The string is valid until the thread's next call of this.
"""
function nso_last_error_worded(index_base, words)
    return ccall(
        (:nso_last_error_worded, library),
        Cstring,
        (Int32, Cstring),
        index_base, words,
    )
end

"""
    nso_solver_message_worded(solver, index_base, words)

For wrappers: `nso_solver_message`, in the words of `nso_last_error_worded`.
"""
function nso_solver_message_worded(solver, index_base, words)
    return ccall(
        (:nso_solver_message_worded, library),
        Cstring,
        (Ptr{nso_solver}, Int32, Cstring),
        solver, index_base, words,
    )
end

"""
    nso_solver_keep_log(solver, keep)

For wrappers: if `keep` is not 0, the lines of `verbosity` wait for `nso_solver_take_log`, and do
not go to standard error.
"""
function nso_solver_keep_log(solver, keep)
    return ccall(
        (:nso_solver_keep_log, library),
        Int32,
        (Ptr{nso_solver}, Int32),
        solver, keep,
    )
end

"""
    nso_solver_take_log(solver, index_base, words)

For wrappers: the lines kept since the last call, in the words of `nso_last_error_worded`. Each
ends in a line break. It is never NULL.
"""
function nso_solver_take_log(solver, index_base, words)
    return ccall(
        (:nso_solver_take_log, library),
        Cstring,
        (Ptr{nso_solver}, Int32, Cstring),
        solver, index_base, words,
    )
end

"""
    nso_journal_sizes(path, m, is_sparse)

For wrappers that learn m by calling the user's function, which a resumed run should not repeat:
the m of a journal's problem, and 1 if its Jacobian is sparse. Both are 0 if the file cannot be
read or is no journal, which a start then reports.
"""
function nso_journal_sizes(path, m, is_sparse)
    return ccall(
        (:nso_journal_sizes, library),
        Int32,
        (Cstring, Ptr{Int64}, Ptr{Int32}),
        path, m, is_sparse,
    )
end

end
