!> The Fortran layer with a user's data, one number as a bound, batches and a journal.
module additions
    use, intrinsic :: iso_fortran_env, only: dp => real64
    use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
    ! allow(use-all)
    use nonsmooth
    implicit none
    private
    public :: run_checks

    !> x less a centre, which stops the run at call number `last`.
    type, extends(nonsmooth_model) :: offset
        real(dp) :: centre(2) = [1, 2]
        integer :: calls = 0, last = 0
    contains
        procedure :: residual, jacobian, subgradient
    end type offset
contains
    subroutine run_checks()
        call a_model_carries_data_and_can_stop()
        call a_bound_may_be_one_number_or_a_section()
        call batches_give_the_run_of_solve()
        call a_finished_run_replays_with_no_call()
        call a_curve_fit_has_standard_errors()
        call a_dual_gives_the_primal_solution()
    end subroutine run_checks

    !> The dual of: minimise x, for x in {0, 1} and 4 x >= 1.
    subroutine dual(u, f, g)
        real(dp), intent(in) :: u(:)
        real(dp), intent(out) :: f, g(:)
        g(2) = merge(1, 0, 4*u(1) > 1)
        g(1) = 4*g(2) - 1
        f = u(1)*g(1) - g(2)
    end subroutine dual

    subroutine a_dual_gives_the_primal_solution()
        type(nonsmooth_result) :: result
        real(dp) :: u(1)
        u = 0
        call solve_minimize(x=u, result=result, subgradient=dual, lower=[0.0_dp], &
            settings=nonsmooth_settings(primal=1))
        call expect(result%status == NSO_OK .and. near(result%primal, [0.25_dp]), "the primal")
    end subroutine a_dual_gives_the_primal_solution

    subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(len=*), intent(in) :: what
        if (.not. holds) error stop "failed: "//what
    end subroutine expect

    logical function near(x, wanted)
        real(dp), intent(in) :: x(:), wanted(:)
        near = norm2(x - wanted) < 1e-5_dp
    end function near

    subroutine residual(self, x, r)
        class(offset), intent(inout) :: self
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: r(:)
        r = x - self%centre
        self%calls = self%calls + 1
        if (self%calls == self%last) call self%stop()
    end subroutine residual

    subroutine jacobian(self, x, jac)
        class(offset), intent(inout) :: self
        real(dp), intent(in) :: x(:)
        real(dp), intent(inout) :: jac(:, :)
        jac(1, 1) = 1
        jac(2, 2) = 1
    end subroutine jacobian

    subroutine subgradient(self, x, f, g)
        class(offset), intent(inout) :: self
        real(dp), intent(in) :: x(:)
        real(dp), intent(out) :: f, g(:)
        f = sum(abs(x - self%centre))
        g = sign(1.0_dp, x - self%centre)
    end subroutine subgradient

    subroutine a_model_carries_data_and_can_stop()
        type(offset) :: model
        type(nonsmooth_result) :: result
        real(dp) :: x(2)
        integer :: stat
        x = 0
        call solve_minimize(x=x, result=result, model=model, stat=stat)
        call expect(stat == NSO_ERROR_STATE .and. index(result%message, "no objective") > 0, "lack")
        model%last = 2
        call solve_least_squares(m=2, x=x, result=result, model=model)
        call expect(result%status == NSO_STOPPED .and. model%calls == 2, "a stop")
        model%has_derivative = .true.
        call solve_least_squares(m=2, x=x, result=result, model=model)
        call expect(near(x, model%centre) .and. result%jacobians > 0, "a model's Jacobian")
        model%centre = [5, 6]
        call solve_minimize(x=x, result=result, model=model)
        call expect(near(x, model%centre), "a model's subgradient")
    end subroutine a_model_carries_data_and_can_stop

    subroutine a_bound_may_be_one_number_or_a_section()
        type(offset) :: model
        type(nonsmooth_result) :: result
        real(dp) :: x(2), table(2, 2)
        table = reshape([0.5_dp, -9.0_dp, 9.0_dp, -9.0_dp], [2, 2])
        x = 0
        call solve_least_squares(m=2, x=x, result=result, model=model, lower=[1.5_dp])
        call expect(near(x, [1.5_dp, 2.0_dp]), "one number")
        call solve_least_squares(m=2, x=x, result=result, model=model, upper=table(1, :))
        call expect(near(x, [0.5_dp, 2.0_dp]), "a row of a matrix")
    end subroutine a_bound_may_be_one_number_or_a_section

    subroutine batches_give_the_run_of_solve()
        type(offset) :: model
        type(nonsmooth_solver) :: solver
        type(nonsmooth_result) :: whole, batched
        real(dp) :: x(2), points(2, 4), values(2, 4)
        integer :: status, request, count, k
        x = 0
        call solver%create(NSO_LEAST_SQUARES, 2, 2, declare=[NSO_ASK_RESIDUAL])
        call solver%set("batch_size", 4)
        call solver%start(x)
        call solve_least_squares(m=2, x=x, result=whole, model=model, &
            options=[nonsmooth_option("batch_size", 4)])
        do
            call solver%ask_batch(status, request, count, points)
            if (status /= NSO_RUNNING) exit
            do k = 1, count
                call model%residual(points(:, k), values(:, k))
            end do
            call solver%tell_batch(values(:, :count))
        end do
        call solver%result(x, batched)
        call expect(near(x, model%centre) .and. batched%evaluations == whole%evaluations, "batches")
        call expect(batched%rounds < batched%evaluations, "rounds")
    end subroutine batches_give_the_run_of_solve

    subroutine a_finished_run_replays_with_no_call()
        type(offset) :: model
        type(nonsmooth_result) :: result
        real(dp) :: x(2)
        integer :: k, unit
        do k = 1, 2
            x = 0
            model%calls = 0
            call solve_least_squares(m=2, x=x, result=result, model=model, &
                settings=nonsmooth_settings(journal="journal.csv  "))
            call expect(near(x, model%centre) .and. (model%calls == 0 .eqv. k == 2), "the journal")
        end do
        open (newunit=unit, file="journal.csv", action="read")
        close (unit, status="delete")
    end subroutine a_finished_run_replays_with_no_call

    subroutine line(t, p, y)
        real(dp), intent(in) :: t(:), p(:)
        real(dp), intent(out) :: y(:)
        y = p(1) + p(2)*t
    end subroutine line

    subroutine slopes(t, p, jac)
        real(dp), intent(in) :: t(:), p(:)
        real(dp), intent(out) :: jac(:, :)
        jac(:, 1) = 1
        jac(:, 2) = t
    end subroutine slopes

    !> The line through (0, 0), (1, 1), (2, 2) and (3, 4), whose variance is 0.15.
    subroutine a_curve_fit_has_standard_errors()
        real(dp), parameter :: t(6) = [0, 1, 9, 2, 3, 7], w(6) = [4, 4, 4, 4, 4, 0]
        type(nonsmooth_result) :: result
        real(dp) :: p(2), y(6)
        integer :: stat
        p = 1
        y = [0, 1, 0, 2, 4, 99]
        y(3) = ieee_value(y(3), ieee_quiet_nan)
        call solve_curve_fit(line, t, y, p, result, stat=stat)
        call expect(stat == NSO_ERROR_ARGUMENT .and. index(result%message, "row 3") > 0, "a gap")
        call solve_curve_fit(line, t, y, p, result, weights=w, omit_missing=.true.)
        call expect(near(p, [-0.2_dp, 1.3_dp]), "the parameters")
        call expect(near(result%standard_errors, sqrt([0.105_dp, 0.03_dp])), "the errors")
        call solve_curve_fit(line, t, y, p, result, slopes, w, .true.)
        call expect(near(result%covariance(:, 2), [-0.045_dp, 0.03_dp]), "the covariance")
        call expect(near(result%jacobian(4, :), [2.0_dp, 6.0_dp]), "the Jacobian")
    end subroutine a_curve_fit_has_standard_errors
end module additions

program additions_test
    use additions, only: run_checks
    implicit none
    call run_checks()
end program additions_test
