! SPDX-License-Identifier: MIT OR Apache-2.0

!> nonsmooth for Fortran 2018. Compile nonsmooth_c.f90 first, and link with -lnonsmooth. This
!> file has the types, and includes the procedures from the folder `parts` beside it.
!>
!>     call solve_least_squares(residual, m, x, result, jacobian=jac, lower=lb, tolerance=1d-8)
!>
!> x is the start on entry, and the best point on return. Not converging is a result. Misuse stops
!> the program, unless `stat` is present: it is then a negative NSO_ERROR_ status, and otherwise 0.
module nonsmooth
    use, intrinsic :: iso_c_binding, only: c_char, c_f_pointer, c_funloc, c_int32_t, c_int64_t, &
        c_intptr_t, c_loc, c_null_char, c_null_ptr, c_ptr, c_size_t, dp => c_double
    use, intrinsic :: iso_fortran_env, only: output_unit
    ! Everything in the generated layer is passed on, so a new constant needs no edit here.
    ! allow(use-all)
    use nonsmooth_c
    implicit none
    public
    private :: c_char, c_f_pointer, c_funloc, c_int32_t, c_int64_t, c_intptr_t, c_loc, c_null_char
    private :: c_null_ptr, c_ptr, c_size_t, dp, output_unit
    private :: run_once, read_counters
    private :: create, state_settings, state_functions, state_sparsity, spread_over, free
    private :: finalize, forbid_copy
    private :: number_option, integer_option, switch_option, text_option, set_number, set_integer
    private :: set_switch, set_text, set_option, open_journal, set_bounds
    private :: start, step, solve, cancel, note, print_log, consult_monitor, drive, answer
    private :: evaluate, give_up, call_dense
    private :: ask, tell, ask_batch, tell_batch, is_progress
    private :: call_model, stop_run, no_residual, no_jacobian, no_sparse_jacobian, no_objective
    private :: no_subgradient
    private :: find_complete_rows, is_missing, curve_residual, curve_jacobian, read_statistics
    private :: get, iterate, read_result, message, describe, figure, undefined
    private :: is_live, address_of, live, is_ready, check, fail, check_length, report
    private :: report_reading, copy_text, wide

    include "parts/names.inc"

    integer(c_int32_t), parameter, private :: index_base = 1

    !> How a run ended, and its counters. The best point is in the caller's x. For least squares,
    !> `objective` is half the sum of squares. What was not asked for is not allocated.
    type, extends(nonsmooth_counters) :: nonsmooth_result
        !> NSO_OK if it converged, positive if it did not, and negative after an error.
        integer :: status = NSO_RUNNING
        character(len=:), allocatable :: message
        !> F at the best point, without the constraints.
        real(dp), allocatable :: residual(:)
        integer :: algorithm = NSO_AUTO
        !> The constraints' values, and the y for which objective + y'c is stationary.
        real(dp), allocatable :: constraints(:), multipliers(:)
        !> With the option `statistics`. A sparse problem has the values of its Jacobian in one
        !> column, and no covariance.
        real(dp), allocatable :: jacobian(:, :), covariance(:, :), standard_errors(:)
        !> With the setting `primal`: the subproblems' solutions, combined.
        real(dp), allocatable :: primal(:)
    end type nonsmooth_result

    !> An NSO_LOSS_ constant, for rows `first` to `last`, or for all. `parameter` is the quantile,
    !> or the size of residual at which outliers begin.
    type :: nonsmooth_loss
        integer(c_int32_t) :: loss
        real(dp) :: parameter = 1
        integer :: first = 1, last = huge(1)
    end type nonsmooth_loss

    !> The rarer parts of a problem, such as nonsmooth_settings(journal="run.csv").
    type :: nonsmooth_settings
        type(nonsmooth_loss), allocatable :: loss(:)
        !> F gains a row for each entry, which must lie within these limits.
        real(dp), allocatable :: constraint_lower(:), constraint_upper(:)
        !> A file that keeps each evaluation, from which the same program resumes.
        character(len=:), allocatable :: journal
        !> For a Lagrangian dual: g gains this many entries, for the subproblem's solution.
        integer :: primal = 0
    end type nonsmooth_settings

    !> To carry your own data, extend this type, bind the procedures that your problem has, and
    !> pass it as `model`. With `has_derivative`, the Jacobian or the subgradient is used.
    type :: nonsmooth_model
        logical :: has_derivative = .false.
        logical, private :: is_stopped = .false.
        character(len=16), private :: lacking = ""
    contains
        procedure :: residual => no_residual
        procedure :: jacobian => no_jacobian
        procedure :: sparse_jacobian => no_sparse_jacobian
        procedure :: objective => no_objective
        procedure :: subgradient => no_subgradient
        procedure, non_overridable :: stop => stop_run
    end type nonsmooth_model

    !> The complete rows of a curve fit.
    type, extends(nonsmooth_model), private :: curve_model
        real(dp), allocatable :: t(:), y(:), root_of_weight(:)
        procedure(nonsmooth_curve), pointer, nopass :: curve => null()
        procedure(nonsmooth_curve_jacobian), pointer, nopass :: slopes => null()
    contains
        procedure :: residual => curve_residual
        procedure :: jacobian => curve_jacobian
    end type curve_model

    !> Any option that solver%describe() lists, such as nonsmooth_option("p", 5).
    type :: nonsmooth_option
        private
        character(len=64) :: name = "", text = ""
        real(dp) :: number = 0
        logical :: is_text = .false.
    end type nonsmooth_option

    interface nonsmooth_option
        module procedure number_option, integer_option, switch_option, text_option
    end interface nonsmooth_option

    !> One method on one problem, for stepping and for ask and tell. It cannot be copied.
    !> An extension may override `evaluate`, to answer every request itself.
    type :: nonsmooth_solver
        private
        type(c_ptr) :: handle = c_null_ptr
        !> A copy made by allocate(source=) has its anchor elsewhere than `home`, and is refused.
        integer(c_int32_t), allocatable :: anchor
        integer(c_intptr_t) :: home = 0
        integer :: kind = 0, n = 0, m = 0, constraints = 0, status = NSO_RUNNING
        integer :: triplets = 0, primal = 0
        logical :: busy = .false., has_options = .false., is_verbose = .false., is_sparse = .false.
        !> The failure of the call under way.
        integer :: error = NSO_OK
        character(len=:), allocatable :: error_text
        class(nonsmooth_model), pointer :: model => null()
        procedure(nonsmooth_residual), pointer, nopass :: residual => null()
        procedure(nonsmooth_jacobian), pointer, nopass :: jacobian => null()
        procedure(nonsmooth_residual), pointer, nopass :: sparse_jacobian => null()
        procedure(nonsmooth_smoothing), pointer, nopass :: smoothing => null()
        procedure(nonsmooth_smoothing_jacobian), pointer, nopass :: smoothing_jacobian => null()
        procedure(nonsmooth_smoothing), pointer, nopass :: sparse_smoothing_jacobian => null()
        procedure(nonsmooth_objective), pointer, nopass :: objective => null()
        procedure(nonsmooth_subgradient), pointer, nopass :: subgradient => null()
        procedure(nonsmooth_prox), pointer, nopass :: prox => null()
        procedure(nonsmooth_monitor), pointer, nopass :: monitor => null()
    contains
        procedure :: create, free, set_bounds, start, step, solve, ask, tell, cancel, evaluate
        procedure :: ask_batch, tell_batch, get, iterate, message, describe
        procedure :: result => read_result
        generic :: set => set_number, set_integer, set_switch, set_text
        generic :: assignment(=) => forbid_copy
        procedure, private :: set_number, set_integer, set_switch, set_text, forbid_copy
        final :: finalize
    end type nonsmooth_solver

    !> What `drive` hands to `answer`.
    type, private :: drive_call
        class(nonsmooth_solver), pointer :: solver => null()
        logical :: is_one_step = .false.
    end type drive_call

    ! Each of these writes every entry of its outputs. Where it is undefined, it gives a NaN.
    abstract interface
        !> Writes F(x), or a sparse Jacobian's values in the order of `rows` and `columns`.
        subroutine nonsmooth_residual(x, r)
            import :: dp
            implicit none
            real(dp), intent(in) :: x(:)
            real(dp), intent(out) :: r(:)
        end subroutine nonsmooth_residual

        !> Writes any element of F's generalised Jacobian into jac(m, n).
        subroutine nonsmooth_jacobian(x, jac)
            import :: dp
            implicit none
            real(dp), intent(in) :: x(:)
            real(dp), intent(out) :: jac(:, :)
        end subroutine nonsmooth_jacobian

        !> Writes a smooth approximation that is exact at mu = 0, or its sparse Jacobian's values.
        subroutine nonsmooth_smoothing(x, mu, r)
            import :: dp
            implicit none
            real(dp), intent(in) :: x(:), mu
            real(dp), intent(out) :: r(:)
        end subroutine nonsmooth_smoothing

        !> Writes the smoothing's Jacobian into jac(m, n).
        subroutine nonsmooth_smoothing_jacobian(x, mu, jac)
            import :: dp
            implicit none
            real(dp), intent(in) :: x(:), mu
            real(dp), intent(out) :: jac(:, :)
        end subroutine nonsmooth_smoothing_jacobian

        !> Writes f(x).
        subroutine nonsmooth_objective(x, f)
            import :: dp
            implicit none
            real(dp), intent(in) :: x(:)
            real(dp), intent(out) :: f
        end subroutine nonsmooth_objective

        !> Writes f(x) and one subgradient.
        subroutine nonsmooth_subgradient(x, f, g)
            import :: dp
            implicit none
            real(dp), intent(in) :: x(:)
            real(dp), intent(out) :: f, g(:)
        end subroutine nonsmooth_subgradient

        !> Writes p = argmin f(z) + |z - x|^2 / (2 lambda), and f(p).
        subroutine nonsmooth_prox(x, lambda, f, p)
            import :: dp
            implicit none
            real(dp), intent(in) :: x(:), lambda
            real(dp), intent(out) :: f, p(:)
        end subroutine nonsmooth_prox

        !> Writes a model's value at each t, for the parameters p.
        subroutine nonsmooth_curve(t, p, y)
            import :: dp
            implicit none
            real(dp), intent(in) :: t(:), p(:)
            real(dp), intent(out) :: y(:)
        end subroutine nonsmooth_curve

        !> Writes that model's derivatives into jac(size(t), size(p)).
        subroutine nonsmooth_curve_jacobian(t, p, jac)
            import :: dp
            implicit none
            real(dp), intent(in) :: t(:), p(:)
            real(dp), intent(out) :: jac(:, :)
        end subroutine nonsmooth_curve_jacobian

        !> Called after each iteration. It may read the solver, and returns .true. to stop the run.
        logical function nonsmooth_monitor(solver)
            import :: nonsmooth_solver
            implicit none
            class(nonsmooth_solver), intent(in) :: solver
        end function nonsmooth_monitor
    end interface

contains
    include "parts/calls.inc"
    include "parts/curves.inc"
    include "parts/statement.inc"
    include "parts/options.inc"
    include "parts/running.inc"
    include "parts/asking.inc"
    include "parts/model.inc"
    include "parts/reading.inc"
    include "parts/counters.inc"
    include "parts/errors.inc"
end module nonsmooth
