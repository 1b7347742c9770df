!> What the Fortran layer adds to the C interface. With an argument, it takes that way to stop.
module checks
    use, intrinsic :: iso_fortran_env, only: dp => real64, int32, int64
    ! allow(use-all)
    use nonsmooth
    implicit none
    private
    public :: run_checks, stop_by

    !> Gives up at a chosen call, as an exception would.
    type, extends(nonsmooth_solver) :: quitter
        integer :: calls = 0, last = 0, reentry = 0
    contains
        procedure :: evaluate => count_and_quit
    end type quitter

    real(dp), parameter :: x0(2) = [-1.2_dp, 1.0_dp]
    real(dp) :: lone_inner(1)
contains
    subroutine run_checks()
        call no_call_follows_a_stop()
        call a_sparse_entry_may_be_zero_at_the_start()
        call solves_nest()
        call misuse_is_named()
        call a_stale_solver_is_an_error()
        call stepping_and_solving_agree()
        call the_monitor_stops_and_progress_is_printed()
    end subroutine run_checks

    subroutine stop_by(way)
        character(len=*), intent(in) :: way
        type(nonsmooth_solver) :: a, b
        type(nonsmooth_result) :: result
        real(dp) :: x(2)
        x = x0
        call a%create(NSO_LEAST_SQUARES, 2, 2, rosenbrock)
        if (way == "copy") b = a
        if (way == "misuse") call solve_least_squares(rosenbrock, 2, x, result, preset="fast")
        if (way == "user") call solve_least_squares(failing, 2, x, result)
    end subroutine stop_by

    subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(len=*), intent(in) :: what
        if (.not. holds) error stop "failed: "//what
    end subroutine expect

    subroutine refused(stat, text, wanted, words)
        integer, intent(in) :: stat
        integer(int32), intent(in) :: wanted
        character(len=*), intent(in) :: text, words
        call expect(stat == wanted .and. index(text, words) > 0, words//" in: "//trim(text))
    end subroutine refused

    logical function same(a, b)
        real(dp), intent(in) :: a(:), b(:)
        same = all(transfer(a, [0_int64]) == transfer(b, [0_int64]))
    end function same

    subroutine rosenbrock(x, r)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        r = [10*(x(2) - x(1)**2), 1 - x(1)]
    end subroutine rosenbrock

    subroutine failing(x, r)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        r = x
        error stop 42
    end subroutine failing

    subroutine half_written(x, r)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        r(1) = x(1)
    end subroutine half_written

    subroutine identity(x, jac)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: jac(:, :)
        jac = reshape([1, 0, 0, 1], [2, size(x)])
    end subroutine identity

    subroutine count_and_quit(self, request, x, parameter, f, values)
        class(quitter), intent(inout) :: self
        integer, intent(in) :: request
        real(dp), intent(in) :: x(:), parameter
        real(dp), intent(inout) :: f, values(:)
        self%calls = self%calls + 1
        values = (x(:2) - [5, -5])**3 ! Slow to converge.
        call self%start(x, self%reentry)
        if (self%calls == self%last) call self%cancel()
    end subroutine count_and_quit

    subroutine no_call_follows_a_stop()
        type(quitter) :: solver
        type(nonsmooth_result) :: result
        real(dp) :: x(3)
        integer :: k
        do k = 1, 20
            solver%calls = 0
            solver%last = k
            call solver%create(NSO_LEAST_SQUARES, 3, 2, declare=[NSO_ASK_RESIDUAL], &
                lower=real([-9, -9, 1], dp), upper=real([9, 9, 1], dp))
            call solver%start([x0, 1.0_dp])
            call solver%solve(x, result)
            call expect(result%status == NSO_STOPPED .and. solver%calls == k, "a stop at call k")
            call expect(result%objective <= (6.2_dp**6 + 6**6)/2 + 1e-6_dp, "the best is kept")
            call expect(solver%reentry == NSO_ERROR_STATE, "a busy solver")
        end do
    end subroutine no_call_follows_a_stop

    subroutine product_residual(x, r)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        r = [x(1) - 1, x(1)*x(2) - 2]
    end subroutine product_residual

    subroutine product_jacobian(x, values)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: values(:)
        values = [1.0_dp, x(2), x(1)]
    end subroutine product_jacobian

    subroutine a_sparse_entry_may_be_zero_at_the_start()
        type(nonsmooth_result) :: result
        real(dp) :: table(2, 2)
        table = 0
        call solve_least_squares(product_residual, 2, table(1, :), result, rows=[1, 2, 2], &
            columns=[1, 1, 2], sparse_jacobian=product_jacobian)
        call expect(norm2(table - reshape([1, 0, 2, 0], [2, 2])) < 1e-7_dp, "(1, 2) in a strided x")
    end subroutine a_sparse_entry_may_be_zero_at_the_start

    subroutine square(x, f)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: f
        f = x(1)**2
    end subroutine square

    subroutine shifted(x, f)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: f
        f = (x(1) - 1)**2
    end subroutine shifted

    subroutine nesting(x, f)
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: f
        type(nonsmooth_result) :: result
        real(dp) :: inner(1)
        inner = 3
        call solve_minimize(shifted, inner, result)
        call expect(same(inner, lone_inner), "the inner solve")
        call square(x, f)
    end subroutine nesting

    subroutine solves_nest()
        type(nonsmooth_result) :: lone, nested
        real(dp) :: x(1), y(1)
        lone_inner = 3
        x = 3
        y = 3
        call solve_minimize(shifted, lone_inner, lone)
        call solve_minimize(square, x, lone)
        call solve_minimize(nesting, y, nested)
        call expect(same(x, y) .and. lone%evaluations == nested%evaluations, "the outer solve")
    end subroutine solves_nest

    subroutine misuse_is_named()
        type(nonsmooth_result) :: r
        real(dp) :: x(2)
        integer :: stat
        x = x0
        call solve_least_squares(rosenbrock, 2, x, r, options=[nonsmooth_option("tolerence", 1)], &
            stat=stat)
        call refused(stat, r%message, NSO_ERROR_OPTION, "tolerence")
        call solve_least_squares(rosenbrock, 2, x, r, upper=[x0, x0], stat=stat)
        call refused(r%status, r%message, NSO_ERROR_ARGUMENT, "upper is 4")
        call solve_least_squares(rosenbrock, 2, x, r, scale=[x0, x0], stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "scale is 4")
        call solve_least_squares(rosenbrock, -2, x, r, stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "-2")
        call solve_least_squares(m=2, x=x, result=r, stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "no function")
        call solve_sum_abs(rosenbrock, 2, x, r, algorithm=NSO_FISCHER_BURMEISTER, stat=stat)
        call refused(stat, r%message, NSO_ERROR_UNSUPPORTED, "NSO_DIRECT_SEARCH")
        call solve_least_squares(rosenbrock, 2, x, r, sparse_jacobian=rosenbrock, stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "rows and columns")
        call solve_least_squares(rosenbrock, 2, x, r, rows=[1], stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "pass both")
        call solve_least_squares(rosenbrock, 2, x, r, identity, rows=[1], columns=[1], stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "sparse_jacobian")
        call solve_least_squares(rosenbrock, 2, x, r, rows=[1, 2], columns=[1], stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "columns is 1")
        call solve_least_squares(rosenbrock, 2, x, r, rows=[0], columns=[1], stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "rows(1) is 0, outside 1 to 2; count")
        call solve_least_squares(rosenbrock, 2, x, r, lower=[0d0, 2d0], upper=[1d0], stat=stat)
        call refused(stat, r%message, NSO_ERROR_ARGUMENT, "lower(2) = 2 is above upper(2) = 1;")
        call solve_least_squares(half_written, 2, x, r, stat=stat)
        call refused(stat, r%message, NSO_ERROR_UNDEFINED, "undefined")
        call expect(same(x, x0), "x is kept")
        call solve_least_squares(rosenbrock, 2, x, r, identity, stat=stat, &
            options=[nonsmooth_option("check_derivatives", .true.)])
        call refused(stat, r%message, NSO_ERROR_DERIVATIVE, "Jacobian")
        call solve_least_squares(rosenbrock, 2, x, r, max_iterations=1, stat=stat)
        call expect(stat == 0 .and. r%status == NSO_ITERATION_LIMIT, "a limit is no error")
    end subroutine misuse_is_named

    subroutine a_stale_solver_is_an_error()
        type(nonsmooth_solver) :: solver
        type(nonsmooth_solver), allocatable :: copy
        character(len=200) :: text
        integer :: status, stat
        real(dp) :: value
        call solver%start(x0, stat, text)
        call refused(stat, text, NSO_ERROR_STATE, "create")
        call solver%create(NSO_LEAST_SQUARES, 2, 2, declare=[NSO_ASK_RESIDUAL])
        call solver%start(x0)
        call solver%step(status, stat, text)
        call refused(status, text, NSO_ERROR_STATE, "ask and tell")
        allocate (copy, source=solver)
        call copy%start(x0, stat, text)
        call refused(stat, text, NSO_ERROR_STATE, "copied")
        deallocate (copy)
        call solver%start([x0, x0], stat, text)
        call refused(stat, text, NSO_ERROR_ARGUMENT, "x0 is 4")
        call solver%free()
        call solver%free()
        call solver%step(status, stat, text)
        call refused(stat, text, NSO_ERROR_STATE, "freed")
        value = solver%get("objective", stat, text)
        call refused(stat, text, NSO_ERROR_ARGUMENT, "solver")
    end subroutine a_stale_solver_is_an_error

    subroutine stepping_and_solving_agree()
        type(nonsmooth_solver) :: solver
        type(nonsmooth_result) :: whole, stepped
        real(dp) :: x(2), y(2)
        integer :: status
        x = x0
        call solve_least_squares(rosenbrock, 2, x, whole, upper=[0.5_dp, 9.0_dp], tolerance=1e-9_dp)
        call solver%create(NSO_LEAST_SQUARES, 2, 2, rosenbrock)
        call solver%set("tolerance   ", "1d-9   ")
        call solver%set_bounds(upper=[0.5_dp, 9.0_dp])
        call solver%start(x0)
        status = NSO_RUNNING
        do while (status == NSO_RUNNING)
            call solver%step(status)
            call solver%iterate(y)
            call expect(y(1) <= 0.5_dp, "the iterate is inside")
        end do
        call solver%result(y, stepped)
        call expect(same(x, y) .and. stepped%status == NSO_OK, "stepping")
        call expect(norm2(whole%residual - [0.0_dp, 0.5_dp]) < 1e-6_dp, "the residual")
        call expect(index(solver%describe(), "tolerance = 1e-9") > 0, "describe")
        call expect(solver%message() == whole%message, "the message")
    end subroutine stepping_and_solving_agree

    logical function at_the_third(solver)
        class(nonsmooth_solver), intent(in) :: solver
        at_the_third = solver%get("iterations") >= 3
    end function at_the_third

    subroutine the_monitor_stops_and_progress_is_printed()
        type(nonsmooth_result) :: result
        real(dp) :: x(2)
        x = x0
        print "(a)", "before"
        call solve_least_squares(rosenbrock, 2, x, result, monitor=at_the_third, verbosity=2)
        call expect(result%status == NSO_STOPPED .and. result%iterations == 3, "the monitor")
    end subroutine the_monitor_stops_and_progress_is_printed
end module checks

program interface_test
    use checks, only: run_checks, stop_by
    implicit none
    character(len=16) :: way

    call get_command_argument(1, way)
    if (way == "") then
        call run_checks()
    else
        call stop_by(way)
    end if
end program interface_test
