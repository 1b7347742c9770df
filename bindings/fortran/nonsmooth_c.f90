! Generated from src/ by `cargo run -p nonsmooth-generator`. Do not edit.

!> The C interface of nonsmooth. The conventions at the top of nonsmooth.h hold here too.
!> Leave out an optional argument to pass NULL, and end text with c_null_char.
module nonsmooth_c
    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funptr, c_int32_t, c_int64_t, c_ptr
    implicit none
    private

    !> The version of this header. `nso_version` gives the library's.
    integer(c_int32_t), parameter, public :: NSO_VERSION_MAJOR = 0

    !> Rises when something is added.
    integer(c_int32_t), parameter, public :: NSO_VERSION_MINOR = 1

    !> Rises when something is corrected.
    integer(c_int32_t), parameter, public :: NSO_VERSION_PATCH = 0

    !> Kind: the objective is 0.5 |F(x)|^2, and F may have kinks.
    integer(c_int32_t), parameter, public :: NSO_LEAST_SQUARES = 1

    !> Kind: m = n, and the objective is the largest |mid(x - upper, F(x), x - lower)|.
    !> The bounds are 0 and infinity until set.
    integer(c_int32_t), parameter, public :: NSO_COMPLEMENTARITY = 2

    !> Kind: the objective is the sum of the |F_i(x)|.
    integer(c_int32_t), parameter, public :: NSO_SUM_ABS = 3

    !> Kind: the objective is the largest |F_i(x)|.
    integer(c_int32_t), parameter, public :: NSO_MAX_ABS = 4

    !> Kind: the objective is the largest F_i(x).
    integer(c_int32_t), parameter, public :: NSO_MAX = 5

    !> Kind: m = 1, and the objective is f(x), any locally Lipschitz function.
    integer(c_int32_t), parameter, public :: NSO_MINIMIZE = 6

    !> Loss of a row with the value t: t^2 / 2.
    integer(c_int32_t), parameter, public :: NSO_LOSS_SQUARE = 1

    !> Loss: |t|.
    integer(c_int32_t), parameter, public :: NSO_LOSS_ABS = 2

    !> Loss: s max(t, 0) + (1 - s) max(-t, 0), for a parameter 0 <= s <= 1. With s = 1 it is the
    !> hinge.
    integer(c_int32_t), parameter, public :: NSO_LOSS_QUANTILE = 3

    !> Loss: t^2 / 2 up to |t| = s, and then s (|t| - s / 2), for a parameter s > 0.
    integer(c_int32_t), parameter, public :: NSO_LOSS_HUBER = 4

    !> Loss: s^2 (sqrt(1 + (t / s)^2) - 1), for a parameter s > 0.
    integer(c_int32_t), parameter, public :: NSO_LOSS_SOFT_L1 = 5

    !> Loss: s^2 log(1 + (t / s)^2) / 2, for a parameter s > 0.
    integer(c_int32_t), parameter, public :: NSO_LOSS_CAUCHY = 6

    !> Layout: entry (i, j) of a dense Jacobian is at i + m j.
    integer(c_int32_t), parameter, public :: NSO_COLUMN_MAJOR = 0

    !> Layout: entry (i, j) of a dense Jacobian is at n i + j.
    integer(c_int32_t), parameter, public :: NSO_ROW_MAJOR = 1

    !> Algorithm: the best of the six for the problem's kind and functions.
    integer(c_int32_t), parameter, public :: NSO_AUTO = 0

    !> Algorithm: the smoothing trust-region filter of Chen, Du and Zhou (2016).
    !> For least squares and complementarity.
    integer(c_int32_t), parameter, public :: NSO_SMOOTHING_FILTER = 1

    !> Algorithm: the generalised Fischer-Burmeister trust region of Wang, Ma and Li (2011).
    !> For complementarity.
    integer(c_int32_t), parameter, public :: NSO_FISCHER_BURMEISTER = 2

    !> Algorithm: the smoothing direct search of Garmanjani and Vicente (2012).
    !> For every kind but complementarity; it needs no derivatives.
    integer(c_int32_t), parameter, public :: NSO_DIRECT_SEARCH = 3

    !> Algorithm: the scaled conjugate gradient of Woldu, Zhang and Fissuh (2020).
    !> For a prox, a subgradient, or a sum or maximum with a Jacobian; no bounds beside a prox.
    integer(c_int32_t), parameter, public :: NSO_SCALED_CG = 4

    !> Algorithm: the subgradient trust region of Akbari, Peyghami and Yousefpour (2018).
    !> For a subgradient, or a sum or maximum with a Jacobian.
    integer(c_int32_t), parameter, public :: NSO_SUBGRADIENT_TRUST_REGION = 5

    !> Algorithm: the prox-linear trust region, for a sum of losses or a maximum of rows, with
    !> bounds
    !> and constraints. It takes a dense or sparse Jacobian, or differences.
    integer(c_int32_t), parameter, public :: NSO_PROX_LINEAR = 6

    !> Request: an iteration has ended, and there is nothing to tell.
    integer(c_int32_t), parameter, public :: NSO_ASK_PROGRESS = 0

    !> Request: tell the m values of F.
    integer(c_int32_t), parameter, public :: NSO_ASK_RESIDUAL = 1

    !> Request: tell the m n or nnz values of the Jacobian.
    integer(c_int32_t), parameter, public :: NSO_ASK_JACOBIAN = 2

    !> Request: the parameter is mu; tell the m values of the smoothing.
    integer(c_int32_t), parameter, public :: NSO_ASK_SMOOTHING = 3

    !> Request: the parameter is mu; tell the m n or nnz values of the smoothing's Jacobian.
    integer(c_int32_t), parameter, public :: NSO_ASK_SMOOTHING_JACOBIAN = 4

    !> Request: tell f, and no values.
    integer(c_int32_t), parameter, public :: NSO_ASK_OBJECTIVE = 5

    !> Request: tell f, and the n values of a subgradient.
    integer(c_int32_t), parameter, public :: NSO_ASK_SUBGRADIENT = 6

    !> Request: the parameter is lambda; tell f(p), and the n values of the proximal point p.
    integer(c_int32_t), parameter, public :: NSO_ASK_PROX = 7

    ! nso_problem is held as a type(c_ptr).
    ! A problem: its kind, sizes, bounds and functions.

    ! nso_solver is held as a type(c_ptr).
    ! One method on one problem, with its options, its workspace and its current run.

    !> Zero is success. A positive status says why a solve has not converged. A negative one says
    !> that
    !> the call failed; `nso_last_error` then names the argument, its value and the remedy.
    integer, parameter, public :: nso_status = c_int32_t

    public :: nso_vector_fn
    abstract interface
        !> A residual (`len` is m) or a Jacobian (`len` is m n, or nnz with a sparsity).
        !>
        !> Every callback returns 0 if it has written its outputs, a positive number if the function
        !> is
        !> undefined at x (so does a NaN or infinite output: the solver steps back), and a negative
        !> number
        !> to stop the solve. On entry, values hold NaN, and Jacobians and subgradients hold zeros.
        function nso_vector_fn(user, n, x, len, out) bind(c)
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: user
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(*)
            integer(c_int64_t), value :: len
            real(c_double), intent(inout) :: out(*)
            integer(c_int32_t) :: nso_vector_fn
        end function nso_vector_fn
    end interface

    public :: nso_smoothing_fn
    abstract interface
        !> A smoothing or its Jacobian. It is differentiable in x for mu > 0, and exact at mu = 0.
        function nso_smoothing_fn(user, n, x, mu, len, out) bind(c)
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: user
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(*)
            real(c_double), value :: mu
            integer(c_int64_t), value :: len
            real(c_double), intent(inout) :: out(*)
            integer(c_int32_t) :: nso_smoothing_fn
        end function nso_smoothing_fn
    end interface

    public :: nso_objective_fn
    abstract interface
        !> Writes f(x).
        function nso_objective_fn(user, n, x, f) bind(c)
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: user
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: f
            integer(c_int32_t) :: nso_objective_fn
        end function nso_objective_fn
    end interface

    public :: nso_subgradient_fn
    abstract interface
        !> Writes f(x), and the n entries of one subgradient g. See also `nso_problem_set_primal`.
        function nso_subgradient_fn(user, n, x, f, g) bind(c)
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: user
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(*)
            real(c_double), intent(inout) :: f
            real(c_double), intent(inout) :: g(*)
            integer(c_int32_t) :: nso_subgradient_fn
        end function nso_subgradient_fn
    end interface

    public :: nso_prox_fn
    abstract interface
        !> Writes the n entries of p = argmin f(z) + |z - x|^2 / (2 lambda), and f(p).
        function nso_prox_fn(user, n, x, lambda, f, p) bind(c)
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: user
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(*)
            real(c_double), value :: lambda
            real(c_double), intent(inout) :: f
            real(c_double), intent(inout) :: p(*)
            integer(c_int32_t) :: nso_prox_fn
        end function nso_prox_fn
    end interface

    public :: nso_monitor_fn
    abstract interface
        !> Called after each iteration. It may read the solver. Nonzero stops the solve.
        function nso_monitor_fn(user, solver) bind(c)
            import :: c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: user
            type(c_ptr), value :: solver
            integer(c_int32_t) :: nso_monitor_fn
        end function nso_monitor_fn
    end interface

    public :: nso_answer_fn
    abstract interface
        !> Answers any request for `nso_solver_drive`, as `nso_solver_tell` would. On entry, f and
        !> the
        !> values hold what a callback's do. NSO_ASK_PROGRESS comes with n = 0 and len = 0.
        !>
        !> It returns 0 to go on, a positive number if the function is undefined at x, and a
        !> negative number
        !> to pause the run.
        function nso_answer_fn(user, request, n, x, parameter, f, len, values) bind(c)
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: user
            integer(c_int32_t), value :: request
            integer(c_int64_t), value :: n
            real(c_double), intent(in) :: x(*)
            real(c_double), value :: parameter
            real(c_double), intent(inout) :: f
            integer(c_int64_t), value :: len
            real(c_double), intent(inout) :: values(*)
            integer(c_int32_t) :: nso_answer_fn
        end function nso_answer_fn
    end interface

    !> Success. From a solve: the method's convergence test holds, or `target` is met.
    integer(c_int32_t), parameter, public :: NSO_OK = 0

    !> The run has not ended.
    integer(c_int32_t), parameter, public :: NSO_RUNNING = 1

    !> Complementarity only: stuck at a minimum of the merit function that solves nothing.
    integer(c_int32_t), parameter, public :: NSO_NOT_A_SOLUTION = 2

    !> No more progress, and the convergence test does not hold.
    integer(c_int32_t), parameter, public :: NSO_STALLED = 3

    !> The function seems to have no lower bound.
    integer(c_int32_t), parameter, public :: NSO_UNBOUNDED = 4

    !> The option `max_iterations` was reached.
    integer(c_int32_t), parameter, public :: NSO_ITERATION_LIMIT = 5

    !> The option `max_evaluations` was reached.
    integer(c_int32_t), parameter, public :: NSO_EVALUATION_LIMIT = 6

    !> The option `max_seconds` was reached.
    integer(c_int32_t), parameter, public :: NSO_TIME_LIMIT = 7

    !> Stopped by a callback, the monitor or `nso_solver_cancel`.
    integer(c_int32_t), parameter, public :: NSO_STOPPED = 8

    !> The run ended at a local minimum of the constraints' violation that is not feasible.
    integer(c_int32_t), parameter, public :: NSO_INFEASIBLE = 9

    !> An argument is NULL, has the wrong length, or holds a value that is not allowed.
    integer(c_int32_t), parameter, public :: NSO_ERROR_ARGUMENT = -1

    !> An unknown name (the message suggests the nearest), or a value out of range.
    integer(c_int32_t), parameter, public :: NSO_ERROR_OPTION = -2

    !> The algorithm cannot take this problem. The message says what can.
    integer(c_int32_t), parameter, public :: NSO_ERROR_UNSUPPORTED = -3

    !> The call is out of order, or the solver is busy in a callback.
    integer(c_int32_t), parameter, public :: NSO_ERROR_STATE = -4

    !> The function is undefined at the starting point.
    integer(c_int32_t), parameter, public :: NSO_ERROR_UNDEFINED = -5

    !> The workspace cannot fit. The message gives its size and a remedy.
    integer(c_int32_t), parameter, public :: NSO_ERROR_MEMORY = -6

    !> A fault in the library was caught. The handle can still be read and freed.
    integer(c_int32_t), parameter, public :: NSO_ERROR_INTERNAL = -7

    !> The option `check_derivatives` found a wrong entry.
    integer(c_int32_t), parameter, public :: NSO_ERROR_DERIVATIVE = -8

    !> A file cannot be read or written, or is not a journal of this problem. The message has the
    !> path.
    integer(c_int32_t), parameter, public :: NSO_ERROR_FILE = -9

    public :: nso_version
    interface
        !> The library's version, such as "0.1.0". The string lasts for ever.
        function nso_version() bind(c, name="nso_version")
            import :: c_ptr
            implicit none
            type(c_ptr) :: nso_version
        end function nso_version
    end interface

    public :: nso_status_name
    interface
        !> The name of a status, such as "NSO_STALLED", or "unknown status". The string lasts for
        !> ever.
        function nso_status_name(status) bind(c, name="nso_status_name")
            import :: c_int32_t, c_ptr
            implicit none
            integer(c_int32_t), value :: status
            type(c_ptr) :: nso_status_name
        end function nso_status_name
    end interface

    public :: nso_last_error
    interface
        !> Why this thread's last failing call failed, or "" if none has.
        !> The string is valid until the thread's next failing call.
        function nso_last_error() bind(c, name="nso_last_error")
            import :: c_ptr
            implicit none
            type(c_ptr) :: nso_last_error
        end function nso_last_error
    end interface

    public :: nso_problem_new
    interface
        !> Makes a problem of one of the six kinds, with n variables and m function values.
        !> On failure `*problem` is NULL.
        function nso_problem_new(kind, n, m, problem) bind(c, name="nso_problem_new")
            import :: c_int32_t, c_int64_t, c_ptr
            implicit none
            integer(c_int32_t), value :: kind
            integer(c_int64_t), value :: n
            integer(c_int64_t), value :: m
            type(c_ptr), intent(out) :: problem
            integer(c_int32_t) :: nso_problem_new
        end function nso_problem_new
    end interface

    public :: nso_problem_free
    interface
        !> Frees a problem. NULL is allowed, and solvers made from the problem live on.
        subroutine nso_problem_free(problem) bind(c, name="nso_problem_free")
            import :: c_ptr
            implicit none
            type(c_ptr), value :: problem
        end subroutine nso_problem_free
    end interface

    public :: nso_problem_set_residual
    interface
        !> Sets F, for every kind but NSO_MINIMIZE. `user` is handed to the callback unchanged.
        function nso_problem_set_residual(problem, residual, user) &
            bind(c, name="nso_problem_set_residual")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            type(c_funptr), value :: residual
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_problem_set_residual
        end function nso_problem_set_residual
    end interface

    public :: nso_problem_set_jacobian
    interface
        !> Optional: sets any element of F's generalised Jacobian. Without it, a method that needs
        !> one
        !> takes finite differences, coloured when a sparsity is set.
        function nso_problem_set_jacobian(problem, jacobian, user) &
            bind(c, name="nso_problem_set_jacobian")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            type(c_funptr), value :: jacobian
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_problem_set_jacobian
        end function nso_problem_set_jacobian
    end interface

    public :: nso_problem_set_smoothing
    interface
        !> Sets a smoothing, for NSO_LEAST_SQUARES or NSO_MINIMIZE. `jacobian` may be NULL. If no
        !> residual
        !> or objective is set, the smoothing is called with mu = 0 for the exact values.
        function nso_problem_set_smoothing(problem, values, jacobian, user) &
            bind(c, name="nso_problem_set_smoothing")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            type(c_funptr), value :: values
            type(c_funptr), value :: jacobian
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_problem_set_smoothing
        end function nso_problem_set_smoothing
    end interface

    public :: nso_problem_set_objective
    interface
        !> Sets f, for NSO_MINIMIZE with no derivatives.
        function nso_problem_set_objective(problem, objective, user) &
            bind(c, name="nso_problem_set_objective")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            type(c_funptr), value :: objective
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_problem_set_objective
        end function nso_problem_set_objective
    end interface

    public :: nso_problem_set_subgradient
    interface
        !> Sets f with a subgradient, for NSO_MINIMIZE.
        function nso_problem_set_subgradient(problem, subgradient, user) &
            bind(c, name="nso_problem_set_subgradient")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            type(c_funptr), value :: subgradient
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_problem_set_subgradient
        end function nso_problem_set_subgradient
    end interface

    public :: nso_problem_set_prox
    interface
        !> Sets the proximal operator of f, for NSO_MINIMIZE.
        function nso_problem_set_prox(problem, prox, user) &
            bind(c, name="nso_problem_set_prox")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            type(c_funptr), value :: prox
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_problem_set_prox
        end function nso_problem_set_prox
    end interface

    public :: nso_problem_set_bounds
    interface
        !> Sets the bounds. An infinite entry is no bound, and lower == upper fixes a variable. A
        !> NULL
        !> array is the kind's default: 0 below for complementarity, and otherwise no bound.
        function nso_problem_set_bounds(problem, n, lower, upper) &
            bind(c, name="nso_problem_set_bounds")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: lower(*)
            real(c_double), intent(in), optional :: upper(*)
            integer(c_int32_t) :: nso_problem_set_bounds
        end function nso_problem_set_bounds
    end interface

    public :: nso_problem_set_loss
    interface
        !> For NSO_LEAST_SQUARES and NSO_SUM_ABS, whose rows all begin with the square or the
        !> absolute
        !> value: gives rows first to first + count - 1, counted from 0, one of the NSO_LOSS_
        !> constants. The
        !> objective is the sum over all rows, and a later call wins. To weight a row, scale it.
        function nso_problem_set_loss(problem, first, count, loss, parameter) &
            bind(c, name="nso_problem_set_loss")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int64_t), value :: first
            integer(c_int64_t), value :: count
            integer(c_int32_t), value :: loss
            real(c_double), value :: parameter
            integer(c_int32_t) :: nso_problem_set_loss
        end function nso_problem_set_loss
    end interface

    public :: nso_problem_set_constraints
    interface
        !> Gives F `count` more rows after its m, and holds row m + i in [lower[i], upper[i]]. Equal
        !> limits
        !> make an equation, and a NULL array is no limit on that side. One call of the residual
        !> then gives
        !> all m + count rows, and so do the Jacobian, the sparsity (set it afterwards) and
        !> `nso_solver_residual`.
        !>
        !> Every kind but complementarity takes constraints. After this call NSO_MINIMIZE takes a
        !> residual,
        !> whose row 0 is f, and optionally a Jacobian of subgradients; any of its rows may have
        !> kinks. For
        !> a smooth f and smooth constraints, NSO_MAX with m = 1 is faster.
        !>
        !> Bounds on x are never crossed, but constraints may be, on the way. The best point is the
        !> one with
        !> the least objective among those within the option `feasibility_tolerance`, or else the
        !> least
        !> violated. The figure `violation` is its largest, and `target` counts only at a feasible
        !> point.
        function nso_problem_set_constraints(problem, count, lower, upper) &
            bind(c, name="nso_problem_set_constraints")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int64_t), value :: count
            real(c_double), intent(in), optional :: lower(*)
            real(c_double), intent(in), optional :: upper(*)
            integer(c_int32_t) :: nso_problem_set_constraints
        end function nso_problem_set_constraints
    end interface

    public :: nso_problem_set_primal
    interface
        !> For a Lagrangian dual. The subgradient callback then writes n + count values: g, followed
        !> by the
        !> solution of the subproblem that gave g. All hold zeros on entry. Under ask and tell, the
        !> request
        !> takes as many. `nso_solver_primal` combines these solutions. A count of 0 switches this
        !> off.
        function nso_problem_set_primal(problem, count) bind(c, name="nso_problem_set_primal")
            import :: c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int64_t), value :: count
            integer(c_int32_t) :: nso_problem_set_primal
        end function nso_problem_set_primal
    end interface

    public :: nso_problem_set_layout
    interface
        !> Sets the order of a dense Jacobian's entries. It is NSO_COLUMN_MAJOR until set otherwise.
        function nso_problem_set_layout(problem, layout) &
            bind(c, name="nso_problem_set_layout")
            import :: c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int32_t), value :: layout
            integer(c_int32_t) :: nso_problem_set_layout
        end function nso_problem_set_layout
    end interface

    public :: nso_problem_set_sparsity
    interface
        !> Makes the Jacobian sparse. Its callback then writes nnz values in the order of these
        !> triplets,
        !> which may come in any order; duplicates are summed. `index_base` is 0 or 1. List every
        !> entry
        !> that can ever be nonzero, not only those that are at the start.
        function nso_problem_set_sparsity(problem, nnz, rows, columns, index_base) &
            bind(c, name="nso_problem_set_sparsity")
            import :: c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int64_t), value :: nnz
            integer(c_int64_t), intent(in), optional :: rows(*)
            integer(c_int64_t), intent(in), optional :: columns(*)
            integer(c_int32_t), value :: index_base
            integer(c_int32_t) :: nso_problem_set_sparsity
        end function nso_problem_set_sparsity
    end interface

    public :: nso_problem_set_scale
    interface
        !> Optional: sets the typical size of each variable, for difference steps and trust regions.
        function nso_problem_set_scale(problem, n, scale) &
            bind(c, name="nso_problem_set_scale")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: scale(*)
            integer(c_int32_t) :: nso_problem_set_scale
        end function nso_problem_set_scale
    end interface

    public :: nso_problem_declare
    interface
        !> For ask and tell: promises to answer this NSO_ASK_ request yourself, in place of a
        !> callback.
        !> Declare each function that you can answer.
        function nso_problem_declare(problem, request) bind(c, name="nso_problem_declare")
            import :: c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int32_t), value :: request
            integer(c_int32_t) :: nso_problem_declare
        end function nso_problem_declare
    end interface

    public :: nso_solver_new
    interface
        !> Makes a solver from a snapshot of the problem: later changes to the problem do not reach
        !> it.
        !> `algorithm` is NSO_AUTO or one of the six methods. On failure `*solver` is NULL.
        function nso_solver_new(problem, algorithm, solver) bind(c, name="nso_solver_new")
            import :: c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: problem
            integer(c_int32_t), value :: algorithm
            type(c_ptr), intent(out) :: solver
            integer(c_int32_t) :: nso_solver_new
        end function nso_solver_new
    end interface

    public :: nso_solver_free
    interface
        !> Frees a solver. NULL is allowed. A callback must not free its own solver.
        subroutine nso_solver_free(solver) bind(c, name="nso_solver_free")
            import :: c_ptr
            implicit none
            type(c_ptr), value :: solver
        end subroutine nso_solver_free
    end interface

    public :: nso_solver_set_number
    interface
        !> Sets an option, from the next start on. Every algorithm has `tolerance`, `target`,
        !> `max_iterations`, `max_evaluations`, `max_seconds`, `seed`, `threads` (for linear
        !> algebra),
        !> `verbosity` (to standard error) and `check_derivatives`, and then its own, such as the
        !> Fischer-Burmeister exponent `p`. `nso_solver_describe` lists them.
        !>
        !> With `check_derivatives` = 1, a run first compares the derivatives with differences near
        !> x0,
        !> without blaming a kink. It ends with NSO_ERROR_DERIVATIVE, naming the worst entry and
        !> both
        !> values, or goes on with the same iterates as without the check. The check's calls are
        !> counted.
        function nso_solver_set_number(solver, name, value) &
            bind(c, name="nso_solver_set_number")
            import :: c_char, c_double, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in), optional :: name(*)
            real(c_double), value :: value
            integer(c_int32_t) :: nso_solver_set_number
        end function nso_solver_set_number
    end interface

    public :: nso_solver_set_text
    interface
        !> Sets an option from text, from the next start on. `preset` is "default", the tuned
        !> method, or
        !> "paper", the method as printed; options set by name win over it, in any order. Other
        !> options
        !> take a number, such as "1e-8", "1d-8" or "inf", or "on" or "off", in any case and any
        !> locale.
        function nso_solver_set_text(solver, name, value) bind(c, name="nso_solver_set_text")
            import :: c_char, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in), optional :: name(*)
            character(kind=c_char), intent(in), optional :: value(*)
            integer(c_int32_t) :: nso_solver_set_text
        end function nso_solver_set_text
    end interface

    public :: nso_solver_set_bounds
    interface
        !> New bounds, as in `nso_problem_set_bounds`, from the next start on: for a sequence of
        !> problems.
        function nso_solver_set_bounds(solver, n, lower, upper) &
            bind(c, name="nso_solver_set_bounds")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: lower(*)
            real(c_double), intent(in), optional :: upper(*)
            integer(c_int32_t) :: nso_solver_set_bounds
        end function nso_solver_set_bounds
    end interface

    public :: nso_solver_set_monitor
    interface
        !> Sets the function to call after each iteration, under ask and tell too. NULL removes it.
        function nso_solver_set_monitor(solver, monitor, user) &
            bind(c, name="nso_solver_set_monitor")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            type(c_funptr), value :: monitor
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_solver_set_monitor
        end function nso_solver_set_monitor
    end interface

    public :: nso_solver_set_journal
    interface
        !> From the next start on, each evaluation is appended to this file before the method sees
        !> it, and
        !> a request that the file already answers is not put to you again. So running the same
        !> program
        !> again resumes it, bit for bit. Such answers count as evaluations, and the figure
        !> `replayed` says
        !> how many there were. A run that takes another path still ends no worse than the file's
        !> best
        !> point within its bounds. The path is UTF-8, and NULL switches the journal off.
        !>
        !> `nso_solver_start` opens the file, and gives NSO_ERROR_FILE if it cannot be used.
        function nso_solver_set_journal(solver, path) bind(c, name="nso_solver_set_journal")
            import :: c_char, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int32_t) :: nso_solver_set_journal
        end function nso_solver_set_journal
    end interface

    public :: nso_solver_start
    interface
        !> Begins a run at x0, moved into the bounds. It calls no callback, and clears a cancel.
        !> (The
        !> Fischer-Burmeister "paper" preset alone starts and evaluates outside the bounds, as
        !> printed.)
        !>
        !> Starting again repeats a fresh solver's run exactly, but reuses the workspace and the
        !> sparse
        !> analysis, so a sequence of related problems is cheap. A workspace that cannot fit is
        !> refused
        !> here, with NSO_ERROR_MEMORY.
        function nso_solver_start(solver, n, x0) bind(c, name="nso_solver_start")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: n
            real(c_double), intent(in), optional :: x0(*)
            integer(c_int32_t) :: nso_solver_start
        end function nso_solver_start
    end interface

    public :: nso_solver_step
    interface
        !> Takes one iteration. Returns NSO_RUNNING, or how the run ended, then and on every later
        !> call.
        function nso_solver_step(solver) bind(c, name="nso_solver_step")
            import :: c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t) :: nso_solver_step
        end function nso_solver_step
    end interface

    public :: nso_solver_solve
    interface
        !> Steps until the run ends, and returns how it ended.
        function nso_solver_solve(solver) bind(c, name="nso_solver_solve")
            import :: c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t) :: nso_solver_solve
        end function nso_solver_solve
    end interface

    public :: nso_solver_cancel
    interface
        !> Ends the run with NSO_STOPPED before its next evaluation or factorisation.
        !> It is safe from any thread or a signal handler. NULL is allowed.
        subroutine nso_solver_cancel(solver) bind(c, name="nso_solver_cancel")
            import :: c_ptr
            implicit none
            type(c_ptr), value :: solver
        end subroutine nso_solver_cancel
    end interface

    public :: nso_solver_ask
    interface
        !> Ask and tell: the same run as `nso_solver_solve`, bit for bit, with you doing the
        !> evaluations.
        !> Returns NSO_RUNNING with a request, its point x and its parameter (mu, lambda or 0), or
        !> else how
        !> the run ended. The same request comes again until it is told. NSO_ASK_PROGRESS needs no
        !> answer,
        !> and its x is the current iterate.
        function nso_solver_ask(solver, request, n, x, parameter) &
            bind(c, name="nso_solver_ask")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t), intent(inout), optional :: request
            integer(c_int64_t), value :: n
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: parameter
            integer(c_int32_t) :: nso_solver_ask
        end function nso_solver_ask
    end interface

    public :: nso_solver_tell
    interface
        !> Answers the last request. Pass 0 for an f that the request lacks, and 0 and NULL for
        !> values that
        !> it lacks. A NaN or an infinity anywhere means "undefined". To stop, cancel.
        function nso_solver_tell(solver, f, len, values) bind(c, name="nso_solver_tell")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            real(c_double), value :: f
            integer(c_int64_t), value :: len
            real(c_double), intent(in), optional :: values(*)
            integer(c_int32_t) :: nso_solver_tell
        end function nso_solver_tell
    end interface

    public :: nso_solver_ask_batch
    interface
        !> Like `nso_solver_ask`, for `*count` points that share one request and one parameter, and
        !> can be
        !> evaluated side by side. x has room for `capacity` points of n values, which must be at
        !> least the
        !> option `batch_size`; point k is at x + k n. NSO_ASK_PROGRESS has one point.
        !>
        !> A run depends on `batch_size`, but not on who evaluates, in what order or how fast:
        !> `nso_solver_ask` and the callbacks hand out the same points one at a time.
        function nso_solver_ask_batch(solver, request, capacity, count, n, x, parameter) &
            bind(c, name="nso_solver_ask_batch")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t), intent(inout), optional :: request
            integer(c_int64_t), value :: capacity
            integer(c_int64_t), intent(inout), optional :: count
            integer(c_int64_t), value :: n
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: parameter
            integer(c_int32_t) :: nso_solver_ask_batch
        end function nso_solver_ask_batch
    end interface

    public :: nso_solver_tell_batch
    interface
        !> Answers the whole of the last batch. f has `count` entries, or is NULL if the request has
        !> no f,
        !> and point k's `len` values are at values + k len. A NaN makes only its own point
        !> undefined.
        function nso_solver_tell_batch(solver, count, f, len, values) &
            bind(c, name="nso_solver_tell_batch")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: count
            real(c_double), intent(in), optional :: f(*)
            integer(c_int64_t), value :: len
            real(c_double), intent(in), optional :: values(*)
            integer(c_int32_t) :: nso_solver_tell_batch
        end function nso_solver_tell_batch
    end interface

    public :: nso_solver_get
    interface
        !> Reads a numeric option, or a figure: `algorithm`, `objective`, `stationarity` (what the
        !> convergence test bounds; NaN until it is measured), `iterations`, `evaluations` (every
        !> call but
        !> a Jacobian's, differences included), `jacobians`, `factorizations`, `violation`, `rounds`
        !> (batches),
        !> `replayed` (from the journal), `agreeing` (the runs of `starts` that reached the best
        !> objective),
        !> `variance`, `seconds` (on the wall clock, since the start), and the algorithm's own, such
        !> as `mu` and `radius`.
        function nso_solver_get(solver, name, value) bind(c, name="nso_solver_get")
            import :: c_char, c_double, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            character(kind=c_char), intent(in), optional :: name(*)
            real(c_double), intent(inout), optional :: value
            integer(c_int32_t) :: nso_solver_get
        end function nso_solver_get
    end interface

    public :: nso_solver_solution
    interface
        !> Copies out the best point so far and its objective (which may be NULL), however the run
        !> ended.
        !> Until a point has been evaluated, they are the start and infinity.
        function nso_solver_solution(solver, n, x, objective) &
            bind(c, name="nso_solver_solution")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: n
            real(c_double), intent(inout), optional :: x(*)
            real(c_double), intent(inout), optional :: objective
            integer(c_int32_t) :: nso_solver_solution
        end function nso_solver_solution
    end interface

    public :: nso_solver_residual
    interface
        !> Copies out the m values of F at the best point. For NSO_MINIMIZE the one value is f.
        function nso_solver_residual(solver, m, values) bind(c, name="nso_solver_residual")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: m
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: nso_solver_residual
        end function nso_solver_residual
    end interface

    public :: nso_solver_multipliers
    interface
        !> Copies out the y for which objective + y'c is stationary at the answer, one for each
        !> constraint:
        !> y_i >= 0 on an upper limit, and y_i <= 0 on a lower one. NaN where the method has no
        !> estimate.
        function nso_solver_multipliers(solver, count, multipliers) &
            bind(c, name="nso_solver_multipliers")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: count
            real(c_double), intent(inout), optional :: multipliers(*)
            integer(c_int32_t) :: nso_solver_multipliers
        end function nso_solver_multipliers
    end interface

    public :: nso_solver_primal
    interface
        !> Copies out the subproblems' solutions (see `nso_problem_set_primal`), combined with the
        !> weights of
        !> the last aggregate subgradient, however the run ended. At the dual optimum this solves
        !> the
        !> convexified primal problem. NaN until a subgradient has been evaluated.
        function nso_solver_primal(solver, count, primal) bind(c, name="nso_solver_primal")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: count
            real(c_double), intent(inout), optional :: primal(*)
            integer(c_int32_t) :: nso_solver_primal
        end function nso_solver_primal
    end interface

    public :: nso_solver_jacobian
    interface
        !> Copies out the Jacobian at the best point, in the problem's own layout or order of
        !> triplets. Of
        !> repeated triplets, the first gets their sum. This and the next two need a fit that has
        !> ended with
        !> the option `statistics` = 1, which takes that Jacobian, by accurate differences if there
        !> is none,
        !> within the budget. Otherwise they give NSO_ERROR_STATE.
        function nso_solver_jacobian(solver, len, values) bind(c, name="nso_solver_jacobian")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: len
            real(c_double), intent(inout), optional :: values(*)
            integer(c_int32_t) :: nso_solver_jacobian
        end function nso_solver_jacobian
    end interface

    public :: nso_solver_covariance
    interface
        !> Writes the n by n inverse of J'J, times the figure `variance`. For squares that is
        !> |F|^2 / (m - rank), or NaN if m = rank; for other losses it is Huber's estimate. A
        !> variable that is
        !> fixed or on a bound counts as a constant, with a zero row and column. One that the data
        !> do not
        !> determine has an infinite variance and zero covariances, and the others keep theirs.
        function nso_solver_covariance(solver, n, covariance) &
            bind(c, name="nso_solver_covariance")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: n
            real(c_double), intent(inout), optional :: covariance(*)
            integer(c_int32_t) :: nso_solver_covariance
        end function nso_solver_covariance
    end interface

    public :: nso_solver_standard_errors
    interface
        !> Writes the square roots of that matrix's diagonal. A sparse problem forms no dense
        !> matrix.
        function nso_solver_standard_errors(solver, n, errors) &
            bind(c, name="nso_solver_standard_errors")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: n
            real(c_double), intent(inout), optional :: errors(*)
            integer(c_int32_t) :: nso_solver_standard_errors
        end function nso_solver_standard_errors
    end interface

    public :: nso_solver_iterate
    interface
        !> Copies out the method's current point, which need not be the best.
        function nso_solver_iterate(solver, n, x) bind(c, name="nso_solver_iterate")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int64_t), value :: n
            real(c_double), intent(inout), optional :: x(*)
            integer(c_int32_t) :: nso_solver_iterate
        end function nso_solver_iterate
    end interface

    public :: nso_solver_message
    interface
        !> One line: progress while running, then the test that ended the run, its value and its
        !> threshold.
        !> It is never NULL: a NULL solver gives "".
        function nso_solver_message(solver) bind(c, name="nso_solver_message")
            import :: c_ptr
            implicit none
            type(c_ptr), value :: solver
            type(c_ptr) :: nso_solver_message
        end function nso_solver_message
    end interface

    public :: nso_solver_describe
    interface
        !> Each option on a line: "name = value (range): meaning". It is never NULL: a NULL solver
        !> gives "".
        function nso_solver_describe(solver) bind(c, name="nso_solver_describe")
            import :: c_ptr
            implicit none
            type(c_ptr), value :: solver
            type(c_ptr) :: nso_solver_describe
        end function nso_solver_describe
    end interface

    public :: nso_smooth_abs
    interface
        !> |t|, smoothed on |t| < mu, and at most mu / 2 too high.
        !>
        !> Like every block for writing a smoothing callback, it is continuously differentiable for
        !> mu > 0,
        !> and is the exact function, with a subgradient, at mu = 0. Derivative pointers may be
        !> NULL.
        !> A NaN argument or a negative mu gives NaN.
        function nso_smooth_abs(t, mu, dt) bind(c, name="nso_smooth_abs")
            import :: c_double
            implicit none
            real(c_double), value :: t
            real(c_double), value :: mu
            real(c_double), intent(inout), optional :: dt
            real(c_double) :: nso_smooth_abs
        end function nso_smooth_abs
    end interface

    public :: nso_smooth_plus
    interface
        !> max(t, 0), which is (t + mu)^2 / (4 mu) on |t| < mu, and at most mu / 4 too high.
        function nso_smooth_plus(t, mu, dt) bind(c, name="nso_smooth_plus")
            import :: c_double
            implicit none
            real(c_double), value :: t
            real(c_double), value :: mu
            real(c_double), intent(inout), optional :: dt
            real(c_double) :: nso_smooth_plus
        end function nso_smooth_plus
    end interface

    public :: nso_smooth_max
    interface
        !> max(a, b), smoothed on |a - b| < mu, and at most mu / 4 too high.
        function nso_smooth_max(a, b, mu, da, db) bind(c, name="nso_smooth_max")
            import :: c_double
            implicit none
            real(c_double), value :: a
            real(c_double), value :: b
            real(c_double), value :: mu
            real(c_double), intent(inout), optional :: da
            real(c_double), intent(inout), optional :: db
            real(c_double) :: nso_smooth_max
        end function nso_smooth_max
    end interface

    public :: nso_smooth_min
    interface
        !> min(a, b), smoothed on |a - b| < mu, and at most mu / 4 too low.
        function nso_smooth_min(a, b, mu, da, db) bind(c, name="nso_smooth_min")
            import :: c_double
            implicit none
            real(c_double), value :: a
            real(c_double), value :: b
            real(c_double), value :: mu
            real(c_double), intent(inout), optional :: da
            real(c_double), intent(inout), optional :: db
            real(c_double) :: nso_smooth_min
        end function nso_smooth_min
    end interface

    public :: nso_smooth_mid
    interface
        !> t clipped to [lower, upper], as t - plus(t - upper) + plus(lower - t). It holds however
        !> narrow
        !> the interval is beside mu, and either bound may be infinite. Crossed bounds give NaN.
        function nso_smooth_mid(lower, t, upper, mu, dt) bind(c, name="nso_smooth_mid")
            import :: c_double
            implicit none
            real(c_double), value :: lower
            real(c_double), value :: t
            real(c_double), value :: upper
            real(c_double), value :: mu
            real(c_double), intent(inout), optional :: dt
            real(c_double) :: nso_smooth_mid
        end function nso_smooth_mid
    end interface

    public :: nso_smooth_fischer_burmeister
    interface
        !> The p-norm of (a, b, mu), less a and b, for a finite p > 1. At mu = 0 it vanishes exactly
        !> when
        !> a >= 0, b >= 0 and a b = 0. It neither overflows for a large p nor cancels for a large a
        !> or b.
        function nso_smooth_fischer_burmeister(a, b, p, mu, da, db) &
            bind(c, name="nso_smooth_fischer_burmeister")
            import :: c_double
            implicit none
            real(c_double), value :: a
            real(c_double), value :: b
            real(c_double), value :: p
            real(c_double), value :: mu
            real(c_double), intent(inout), optional :: da
            real(c_double), intent(inout), optional :: db
            real(c_double) :: nso_smooth_fischer_burmeister
        end function nso_smooth_fischer_burmeister
    end interface

    public :: nso_smooth_each
    interface
        !> For wrappers: the block of this name, such as "abs", on whole arrays. `arguments` holds
        !> an array
        !> for each argument, one after another, and `results` gets the values and then each
        !> derivative.
        function nso_smooth_each(name, arguments_len, arguments, results_len, results) &
            bind(c, name="nso_smooth_each")
            import :: c_char, c_double, c_int32_t, c_int64_t
            implicit none
            character(kind=c_char), intent(in), optional :: name(*)
            integer(c_int64_t), value :: arguments_len
            real(c_double), intent(in), optional :: arguments(*)
            integer(c_int64_t), value :: results_len
            real(c_double), intent(inout), optional :: results(*)
            integer(c_int32_t) :: nso_smooth_each
        end function nso_smooth_each
    end interface

    public :: nso_solver_drive
    interface
        !> For wrappers: the run of `nso_solver_solve`, with every request put to `answer`. Returns
        !> how the
        !> run ended, or NSO_RUNNING once `answer` has paused it. A request that paused it, other
        !> than
        !> progress, comes again. So a wrapper can carry an exception out, and go on afterwards.
        function nso_solver_drive(solver, answer, user) bind(c, name="nso_solver_drive")
            import :: c_funptr, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            type(c_funptr), value :: answer
            type(c_ptr), value :: user
            integer(c_int32_t) :: nso_solver_drive
        end function nso_solver_drive
    end interface

    public :: nso_solver_request_shape
    interface
        !> For wrappers: what answers a request. `*len` is its count of values, `*has_f` is 1 if it
        !> takes f
        !> too, and `*blank` is what the values should hold before the user's function writes them.
        function nso_solver_request_shape(solver, request, len, has_f, blank) &
            bind(c, name="nso_solver_request_shape")
            import :: c_double, c_int32_t, c_int64_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t), value :: request
            integer(c_int64_t), intent(inout), optional :: len
            integer(c_int32_t), intent(inout), optional :: has_f
            real(c_double), intent(inout), optional :: blank
            integer(c_int32_t) :: nso_solver_request_shape
        end function nso_solver_request_shape
    end interface

    public :: nso_last_error_worded
    interface
        !> For wrappers: `nso_last_error` in a language's own words. Indices count from
        !> `index_base`, which
        !> is 0 or 1. `words` may be NULL. Each of its lines is "phrase=replacement", and the line
        !> "[]=()"
        !> puts an index in round brackets. The string is valid until the thread's next call of
        !> this.
        function nso_last_error_worded(index_base, words) &
            bind(c, name="nso_last_error_worded")
            import :: c_char, c_int32_t, c_ptr
            implicit none
            integer(c_int32_t), value :: index_base
            character(kind=c_char), intent(in), optional :: words(*)
            type(c_ptr) :: nso_last_error_worded
        end function nso_last_error_worded
    end interface

    public :: nso_solver_message_worded
    interface
        !> For wrappers: `nso_solver_message`, in the words of `nso_last_error_worded`.
        function nso_solver_message_worded(solver, index_base, words) &
            bind(c, name="nso_solver_message_worded")
            import :: c_char, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t), value :: index_base
            character(kind=c_char), intent(in), optional :: words(*)
            type(c_ptr) :: nso_solver_message_worded
        end function nso_solver_message_worded
    end interface

    public :: nso_solver_keep_log
    interface
        !> For wrappers: if `keep` is not 0, the lines of `verbosity` wait for
        !> `nso_solver_take_log`, and do
        !> not go to standard error.
        function nso_solver_keep_log(solver, keep) bind(c, name="nso_solver_keep_log")
            import :: c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t), value :: keep
            integer(c_int32_t) :: nso_solver_keep_log
        end function nso_solver_keep_log
    end interface

    public :: nso_solver_take_log
    interface
        !> For wrappers: the lines kept since the last call, in the words of
        !> `nso_last_error_worded`. Each
        !> ends in a line break. It is never NULL.
        function nso_solver_take_log(solver, index_base, words) &
            bind(c, name="nso_solver_take_log")
            import :: c_char, c_int32_t, c_ptr
            implicit none
            type(c_ptr), value :: solver
            integer(c_int32_t), value :: index_base
            character(kind=c_char), intent(in), optional :: words(*)
            type(c_ptr) :: nso_solver_take_log
        end function nso_solver_take_log
    end interface

    public :: nso_journal_sizes
    interface
        !> For wrappers that learn m by calling the user's function, which a resumed run should not
        !> repeat:
        !> the m of a journal's problem, and 1 if its Jacobian is sparse. Both are 0 if the file
        !> cannot be
        !> read or is no journal, which a start then reports.
        function nso_journal_sizes(path, m, is_sparse) bind(c, name="nso_journal_sizes")
            import :: c_char, c_int32_t, c_int64_t
            implicit none
            character(kind=c_char), intent(in), optional :: path(*)
            integer(c_int64_t), intent(inout), optional :: m
            integer(c_int32_t), intent(inout), optional :: is_sparse
            integer(c_int32_t) :: nso_journal_sizes
        end function nso_journal_sizes
    end interface
end module nonsmooth_c
