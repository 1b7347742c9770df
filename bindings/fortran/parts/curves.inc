! Part of nonsmooth.f90: a model fitted to data, with error bars.

!> Fits `curve` to the observations y at the points t, from the parameters p. With several
!> predictors, let t hold the rows' numbers. `weights` are 1 / sigma^2, and only their ratios count.
!> A row with a NaN or an infinity is an error, unless `omit_missing` leaves it out.
recursive subroutine solve_curve_fit(curve, t, y, p, result, jacobian, weights, omit_missing, &
        lower, upper, scale, options, monitor, stat, settings)
    procedure(nonsmooth_curve) :: curve
    real(dp), intent(in) :: t(:), y(:)
    real(dp), intent(inout) :: p(:)
    type(nonsmooth_result), intent(out) :: result
    procedure(nonsmooth_curve_jacobian), optional :: jacobian
    real(dp), intent(in), optional :: weights(:), lower(:), upper(:), scale(:)
    logical, intent(in), optional :: omit_missing
    type(nonsmooth_option), intent(in), optional :: options(:)
    procedure(nonsmooth_monitor), optional :: monitor
    integer, intent(out), optional :: stat
    type(nonsmooth_settings), intent(in), optional :: settings
    type(nonsmooth_solver) :: solver
    type(curve_model), target :: model

    call find_complete_rows(solver, t, y, model, weights, omit_missing)
    if (solver%error == NSO_OK) then
        model%curve => curve
        model%has_derivative = present(jacobian)
        if (present(jacobian)) model%slopes => jacobian
        call solver%create(NSO_LEAST_SQUARES, size(p), size(model%y), lower=lower, upper=upper, &
            scale=scale, monitor=monitor, stat=result%status, settings=settings, model=model)
        call set_option(solver, switch_option("statistics", .true.))
    end if
    call run_once(solver, p, result, options=options, stat=stat)
end subroutine solve_curve_fit

!> Prints how a run ended, and each of the parameters p with its standard error if it has one.
subroutine nonsmooth_print(result, p, unit)
    type(nonsmooth_result), intent(in) :: result
    real(dp), intent(in) :: p(:)
    integer, intent(in), optional :: unit
    character(len=*), parameter :: line = "(a, i0, a, es15.7, :, a, es10.3)"
    integer :: j, to, known

    to = output_unit
    if (present(unit)) to = unit
    known = 0
    if (allocated(result%standard_errors)) known = size(result%standard_errors)
    if (allocated(result%message)) write (to, "(a)") result%message
    do j = 1, size(p)
        if (j <= known) then
            write (to, line) "  p(", j, ") =", p(j), " +/-", result%standard_errors(j)
        else
            write (to, line) "  p(", j, ") =", p(j)
        end if
    end do
end subroutine nonsmooth_print

!> A failure is left in the solver.
subroutine find_complete_rows(solver, t, y, model, weights, omit_missing)
    type(nonsmooth_solver), intent(inout) :: solver
    real(dp), intent(in) :: t(:), y(:)
    type(curve_model), intent(inout) :: model
    real(dp), intent(in), optional :: weights(:)
    logical, intent(in), optional :: omit_missing
    real(dp), allocatable :: w(:)
    character(len=120) :: text
    logical :: omits
    integer :: i

    call check_length(solver, "t", size(t), size(y))
    if (present(weights)) call check_length(solver, "weights", size(weights), size(y))
    if (solver%error /= NSO_OK) return
    omits = .false.
    if (present(omit_missing)) omits = omit_missing
    allocate (w(size(y)), source=1.0_dp)
    if (present(weights)) w(:) = weights
    do i = 1, size(y)
        if (is_missing(t(i)) .or. is_missing(y(i)) .or. is_missing(w(i))) then
            w(i) = 0
            if (omits) cycle
            write (text, "(a, i0, a)") "row ", i, " of the data has a missing or infinite value; &
                &pass omit_missing=.true. to leave such rows out"
        else if (w(i) < 0) then
            write (text, "(a, i0, a, g0.6, a)") "weights(", i, ") is ", w(i), &
                "; give a positive number"
        else
            cycle
        end if
        call fail(solver, NSO_ERROR_ARGUMENT, trim(text))
        return
    end do
    if (.not. any(w > 0)) then
        call fail(solver, NSO_ERROR_ARGUMENT, "y has no complete row; give some data")
    end if
    model%t = pack(t, w > 0)
    model%y = pack(y, w > 0)
    model%root_of_weight = sqrt(pack(w, w > 0))
end subroutine find_complete_rows

!> By the exponent's bits, since comparing a NaN would spring a trap.
logical function is_missing(value)
    real(dp), intent(in) :: value
    is_missing = ibits(transfer(value, 0_c_int64_t), 52, 11) == 2047
end function is_missing

recursive subroutine curve_residual(self, x, r)
    class(curve_model), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(out) :: r(:)
    call self%curve(self%t, x, r)
    r = self%root_of_weight*(r - self%y)
end subroutine curve_residual

recursive subroutine curve_jacobian(self, x, jac)
    class(curve_model), intent(inout) :: self
    real(dp), intent(in) :: x(:)
    real(dp), intent(inout) :: jac(:, :)
    integer :: j
    call self%slopes(self%t, x, jac)
    do j = 1, size(x)
        jac(:, j) = self%root_of_weight*jac(:, j)
    end do
end subroutine curve_jacobian
